"""Write a sheet for the shop floor and a report for a manager, and read the sheet back.

Needs the extras excel, pandas and plot.
"""

import tousched as ts

instance = ts.generate(10, machines=2, customers=2)
result = ts.optimize(instance)
result.write("plan.xlsx")
result.write("plan.html")

jobs, trucks = result.to_frames()
print(jobs.groupby("machine")["electricity_cost"].sum())

# Someone may have edited plan.xlsx by now.
evaluation = ts.evaluate(instance, ts.read_plan("plan.xlsx", instance))
print("Valid" if evaluation.feasible else evaluation.violations)
