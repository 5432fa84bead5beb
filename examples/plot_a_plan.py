"""Draw the plan in the README, its cost split, and the search's progress. Needs the extra plot."""

from dataclasses import replace

import tousched as ts

day = ts.generate(18, seed=1, prices="market", machines=2, customers=2)
day = replace(
    day,
    name="A day at spot prices",
    start="2026-06-01 08:00",
    timezone="Europe/Berlin",
    jobs=[replace(job, due=24 * 60) for job in day.jobs],
)
result = ts.optimize(day)

ts.plot.gantt(result).savefig("plan.png", dpi=120)
ts.plot.cost_split(result).savefig("cost.png")
ts.plot.progress(result).savefig("progress.png")
print("Wrote plan.png, cost.png and progress.png.")
