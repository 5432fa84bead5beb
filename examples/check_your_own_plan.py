"""Price a plan of your own, see the rules it breaks, and let the search improve on it."""

import tousched as ts

instance = ts.Instance(
    jobs=[ts.Job("A", duration=60, power_kw=100), ts.Job("B", duration=60, power_kw=20, due=90)],
    tariff=ts.Tariff(ends=[120, 240], prices=[0.30, 0.10]),
)
mine = ts.Plan([ts.Operation("A", "machine", 0, 60), ts.Operation("B", "machine", 60, 120)])

evaluation = ts.evaluate(instance, mine)
print(f"My plan costs {evaluation.cost.total:.2f}.", *evaluation.violations, sep="\n  ")
print(f"The best costs {ts.optimize(instance, initial=mine).cost.total:.2f}.")
