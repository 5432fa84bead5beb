"""Give times as dates: two ovens, a night tariff, maintenance and a due date. No delivery."""

from datetime import datetime, timedelta

import tousched as ts

start, zone = datetime(2026, 3, 2, 6), "Europe/Berlin"
night_rate = {"default": 0.21, "windows": [{"hours": "22:00-06:00", "price": 0.12}]}
maintenance = (datetime(2026, 3, 2, 22), datetime(2026, 3, 3, 2))

instance = ts.Instance(
    jobs=[
        ts.Job("rush", timedelta(hours=2), power_kw=300, due=datetime(2026, 3, 2, 12)),
        ts.Job("anneal", timedelta(hours=7), power_kw=450, machines=["new oven"]),
        ts.Job("temper", timedelta(hours=3), power_kw=200),
    ],
    tariff=ts.read_tariff(night_rate, start=start, timezone=zone, days=1),
    machines=[
        ts.Machine("new oven"),
        ts.Machine("old oven", power_factor=1.2, downtime=[maintenance]),
    ],
    start=start,
    timezone=zone,
)
for run in ts.optimize(instance).plan.operations:
    print(f"{run.start_time:%a %H:%M}  {run.job} on the {run.machine}")
