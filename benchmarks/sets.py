"""The instance sets, and who runs on each for how long."""

import csv
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

import tousched as ts
from benchmarks.measure import PEERS

OWN_SETS = Path(__file__).parent / "instances"

Entry = tuple[str, float | None]  # A method and its time limit.


def peers(*limits: float) -> list[Entry]:
    return [(peer, seconds) for peer in PEERS for seconds in limits]


PUBLISHED: list[Entry] = [("paper", None), ("two-stage", None)]
ENTRIES: dict[str, list[Entry]] = {
    "tiny": [("avns", 0.5), ("exact", None), *PUBLISHED, *peers(2)],
    "paper": [
        *(("avns", seconds) for seconds in (0.01, 0.1, 1, 2)),
        *PUBLISHED,
        *peers(1, 5),
        ("bound", 0),
        ("bound", 2),
    ],
    "odd": [("avns", 0.1), ("exact", None)],
    "tight": [("avns", 1), *peers(1)],
    "uneven": [("avns", 0.1), ("avns", 1), ("paper", None), ("bound", 2)],
    "plant": [("avns", 1), *peers(5)],
    "week": [("avns", 5), ("paper", 5), ("two-stage", 5), *peers(5)],
    "quarter": [("avns", 10), ("two-stage", 10)],
}
OTHER_ENTRIES: list[Entry] = [("avns", 2), *peers(2)]


@dataclass(frozen=True)
class Case:
    instance: ts.Instance
    reference: float  # The best known cost or, where there is none, a lower bound.


def uneven_instances() -> list[ts.Instance]:
    """After the same design as `paper`, but with no round duration or weight."""
    random, instances = Random(1), []
    for power in ("high", "low", "mixed"):
        for weight in ("heavy", "light", "mixed"):
            for size in (20, 40):
                instance = ts.generate(size, seed=500 + len(instances), power=power, weight=weight)
                jobs = [
                    replace(
                        job,
                        duration=job.duration + random.random() - 0.5,
                        weight_kg=job.weight_kg + 100 * random.random() - 50,
                    )
                    for job in instance.jobs
                ]
                instances.append(replace(instance, jobs=jobs))
    return instances


def load(name: str) -> list[Case]:
    """One of our own sets, or any folder of instance files with a reference.csv."""
    folder = OWN_SETS / name if name in ENTRIES else Path(name)
    generated = {each.name: each for each in uneven_instances()} if name == "uneven" else {}
    with (folder / "reference.csv").open(encoding="utf-8") as file:
        return [
            Case(
                generated.get(row["instance"]) or ts.read(folder / f"{row['instance']}.json"),
                float(row["best_known"] or row["lower_bound"]),
            )
            for row in csv.DictReader(file)
        ]
