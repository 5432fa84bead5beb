"""Every method on a set with references: its rows of the main table, and its targets."""

from collections import Counter
from pathlib import Path
from statistics import mean

from benchmarks.measure import Measurement, measure
from benchmarks.peers.models import PEERS
from benchmarks.sets import TARGETS, Case, Entry
from benchmarks.tables import Target, header, row

Runs = dict[Entry, list[list[Measurement]]]  # By instance, then by seed.
TIE = 1e-6  # Costs that differ by less than this share are the same.


def label(entry: Entry) -> str:
    method, seconds = entry
    return method if seconds is None else f"{method} {seconds:g} s"


def repeats(entry: Entry, seeds: int) -> int:
    return 1 if entry[0] in (*PEERS, "exact", "bound") else seeds


def gaps(cases: list[Case], runs: list[list[Measurement]]) -> list[float]:
    return [
        100 * (run.cost - case.reference) / abs(case.reference)
        for case, seeds in zip(cases, runs, strict=True)
        for run in seeds
        if run.cost is not None
    ]


def proved(runs: list[list[Measurement]]) -> list[float]:
    return [100 * run.proved_gap for seeds in runs for run in seeds if run.proved_gap is not None]


def wins(cases: list[Case], runs: Runs, peer: Entry) -> list[str]:
    """Where a peer is cheaper than our longest search that had no more time than it."""
    ours = max(entry for entry in runs if entry[0] == "avns" and entry[1] <= peer[1])
    found = []
    for case, (theirs,), seeds in zip(cases, runs[peer], runs[ours], strict=True):
        costs = [run.cost for run in seeds if run.cost is not None]
        if theirs.cost is None:
            continue
        if not costs:
            found.append(f"{case.instance.name} (we found nothing)")
        elif (lead := (mean(costs) - theirs.cost) / abs(case.reference)) > TIE:
            found.append(f"{case.instance.name} by {100 * lead:.2g} %")
    return found


def print_header() -> None:
    figures = "mean gap %", "worst gap %", "proved %", "mean s", "peak MB"
    header("set", "method", "plans", *figures, "remarks")


def run_set(name: str, cases: list[Case], entries: list[Entry], seeds: int) -> Runs:
    runs: Runs = {}
    for entry in entries:
        runs[entry] = [
            [measure(case.instance, *entry, seed + 1) for seed in range(repeats(entry, seeds))]
            for case in cases
        ]
        every = [run for each in runs[entry] for run in each]
        ran = [run for run in every if run.seconds is not None]
        found = gaps(cases, runs[entry])
        failures = Counter(run.failure for run in every if run.failure)
        remarks = [
            why if count == len(every) else f"{why} on {count}" for why, count in failures.items()
        ]
        if entry[0] in PEERS and (won := wins(cases, runs, entry)):
            remarks.insert(0, f"**beats us on {len(won)}**: {', '.join(won)}")
        columns = [
            (mean, found, "z.3f"),
            (min if entry[0] == "bound" else max, found, "z.3f"),
            (mean, proved(runs[entry]), ".2f"),
            (mean, [run.seconds for run in ran], ".2f"),
            (max, [run.megabytes for run in ran], ".0f"),
        ]
        row(
            f"`{Path(name).name}`" if entry == entries[0] else "",
            label(entry),
            f"{len(found)}/{len(every)}",
            *(format(pick(values), style) if values else "" for pick, values, style in columns),
            "; ".join(remarks),
        )
    return runs


def targets(name: str, cases: list[Case], runs: Runs) -> list[Target]:
    """Those of the set's first entry. One missing plan misses them all."""
    entry, ours = next(iter(runs.items()))
    complete = all(run.cost is not None for seeds in ours for run in seeds)
    figures = [
        ("mean gap", mean, gaps(cases, ours)),
        ("worst gap", max, gaps(cases, ours)),
        ("mean proved gap", mean, proved(ours)),
        ("worst proved gap", max, proved(ours)),
    ]
    return [
        Target(name, f"{what} at {entry[1]:g} s, %", most, pick(values) if complete else None)
        for (what, pick, values), most in zip(figures, TARGETS.get(name, ()), strict=False)
    ]
