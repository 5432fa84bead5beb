"""Which contract is cheapest for these orders? Needs Dask: pip install distributed."""

from dataclasses import replace

from distributed import Client, LocalCluster

import tousched as ts

plant = ts.generate(15)
tariffs = {
    "flat": ts.Tariff(ends=[1440], prices=[0.80]),
    "cheap nights": ts.Tariff(ends=[840, 1320, 1440], prices=[1.00, 0.40, 1.00]),
    "three levels": plant.tariff,
    "spot market": ts.generate(prices="market").tariff,
}

if __name__ == "__main__":
    instances = [replace(plant, tariff=tariff) for tariff in tariffs.values()]
    # For a cluster of your own, give Client its scheduler's address.
    cluster = LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        outcomes = ts.optimize_many(instances, executor=client.get_executor(), time_limit=0.5)
    for name, outcome in zip(tariffs, outcomes, strict=True):
        if isinstance(outcome, Exception):
            raise outcome
        print(f"{name:<14}{outcome.cost.total:10,.2f}")
