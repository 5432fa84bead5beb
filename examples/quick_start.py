"""Plan three orders under a time-of-use tariff, with a truck to one customer."""

import tousched as ts

instance = ts.Instance(
    jobs=[
        ts.Job("A", duration=45, power_kw=120, weight_kg=6000),
        ts.Job("B", duration=90, power_kw=40, weight_kg=9000),
        ts.Job("C", duration=60, power_kw=150, weight_kg=8000),
    ],
    tariff=ts.Tariff(ends=[210, 630, 1440], prices=[1.25, 0.85, 0.44]),
    customers=[ts.Customer("Depot", 100, ts.Traffic(ends=[180, 1440], speeds_kmh=[40, 60]))],
    truck=ts.Truck(capacity_kg=20_000, fuel_price=6),
)
print(ts.optimize(instance))
