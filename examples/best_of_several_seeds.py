"""Run one instance with several seeds on threads, and keep the cheapest plan."""

from concurrent.futures import ThreadPoolExecutor

import tousched as ts

with ThreadPoolExecutor() as pool:
    outcomes = ts.optimize_many(ts.generate(30), seeds=range(4), executor=pool, time_limit=0.5)

results = [outcome for outcome in outcomes if isinstance(outcome, ts.Result)]
print(min(results, key=lambda result: result.cost.total))
