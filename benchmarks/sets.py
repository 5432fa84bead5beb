"""The instance sets, and who runs on each for how long."""

import csv
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

import tousched as ts

OWN_SETS = Path(__file__).parent / "instances"

Entry = tuple[str, float | None]  # A method and its time limit.


def peers(*limits: float) -> list[Entry]:
    return [(peer, seconds) for peer in ("cpsat", "highs") for seconds in limits]


def against(seconds: float, *rivals: str) -> list[Entry]:
    return [(method, seconds) for method in ("avns", *rivals)]


PUBLISHED: list[Entry] = [("paper", None), ("two-stage", None)]
ENTRIES: dict[str, list[Entry]] = {
    "tiny": [("avns", 0.5), ("exact", None), *PUBLISHED, *peers(2)],
    "paper": [
        *(("avns", seconds) for seconds in (0.01, 0.1, 1, 2)),
        *PUBLISHED,
        *peers(1, 2),
        ("bound", 0),
        ("bound", 2),
    ],
    "odd": [("avns", 0.1), ("exact", None)],
    "tight": [("avns", 1), *peers(1)],
    "uneven": [("avns", 0.1), ("avns", 1), ("paper", None), ("bound", 2)],
    "plant": [("avns", 1), *peers(5)],
    "week": [("avns", 5), ("paper", 5), ("two-stage", 5), *peers(5)],
    "quarter": [("avns", 10), ("two-stage", 10)],
    "parallel": [("avns", 2), *peers(2)],
    "shop": against(1, "cpsat"),
    "setups": against(5, "cpsat"),
    "jobshop": against(5, "cpsat"),
    "standby": against(2, "highs"),
    "solar": against(5, "highs"),
    "site": against(2, "highs"),
    "routes": against(1, "cpsat", "highs", "pyvrp"),
    "multitrip": against(5, "pyvrp"),
    "fleet": against(5, "pyvrp"),
    "whole": against(2, "cpsat", "highs", "pyvrp"),
    "works": against(10),
    "factory": against(10),
    "projects": against(5, "cpsat"),
    "limits": against(5),
    "bigshop": against(10, "cpsat"),
    "city": against(10, "pyvrp"),
    "toushop": against(5),
    "kilns": against(2),
    "batches": against(10, "cpsat"),
    "nowait": against(5, "cpsat"),
}
# In per cent, the most for the mean and the worst gap and, where given, for the proved gap.
TARGETS = {
    "shop": (0.1, 1),
    "setups": (1.5, 10),
    "jobshop": (2, 6),
    "standby": (0.05, 0.3, 0.5),
    "solar": (0.1, 1),
    "site": (0.1, 1.5),
    "routes": (0.1, 1),
    "multitrip": (2, 4),
    "fleet": (1, 2.5),
    "whole": (0.3, 1.5),
    "works": (0.5, 1.5, 20, 35),
    "factory": (2, 4),
    "projects": (2, 4),
    "limits": (0.5, 2),
    "bigshop": (2.5, 8),
    "city": (2.5, 5),
    "toushop": (-1.7, 0),
    "kilns": (0.3, 1.5),
    "batches": (1.5, 6),
    "nowait": (2, 5),
}
OTHER_ENTRIES: list[Entry] = against(2, "cpsat", "highs", "pyvrp")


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


def find(name: str, data: Path | None) -> Path | None:
    """The folder of one of our sets, of a third party's under `data`, or that the name is."""
    folders = [OWN_SETS / name, *([data / "instances" / name] if data else [])]
    folders = folders if name in ENTRIES else [Path(name)]
    return next((folder for folder in folders if (folder / "reference.csv").is_file()), None)


def load(folder: Path) -> list[Case]:
    uneven = folder == OWN_SETS / "uneven"
    generated = {each.name: each for each in uneven_instances()} if uneven else {}
    with (folder / "reference.csv").open(encoding="utf-8") as file:
        return [
            Case(
                generated.get(row["instance"]) or ts.read(folder / f"{row['instance']}.json"),
                float(row["best_known"] or row["lower_bound"]),
            )
            for row in csv.DictReader(file)
        ]
