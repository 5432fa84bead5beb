"""Set the default search beside the published method, its baseline, and a lower bound."""

import tousched as ts

instance = ts.generate(12)
for method in ("two-stage", "paper", "avns"):
    print(f"{method:<12}{ts.optimize(instance, method=method).cost.total:10,.2f}")
print(f"{'lower bound':<12}{ts.lower_bound(instance, time_limit=1):10,.2f}")
