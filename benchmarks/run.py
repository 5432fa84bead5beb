"""Run our methods beside CP-SAT and HiGHS, verify each plan, and print gaps and times."""

import argparse
from pathlib import Path
from statistics import mean

from benchmarks import sets
from benchmarks.measure import PEERS, Measurement, measure
from benchmarks.sets import Case, Entry

Runs = dict[Entry, list[list[Measurement]]]  # By instance, then by seed.


def label(entry: Entry) -> str:
    method, seconds = entry
    return method if seconds is None else f"{method} {seconds:g} s"


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def gaps(cases: list[Case], runs: list[list[Measurement]]) -> list[float]:
    return [
        100 * (run.cost - case.reference) / abs(case.reference)
        for case, seeds in zip(cases, runs, strict=True)
        for run in seeds
        if run.cost is not None
    ]


def run_set(name: str, cases: list[Case], entries: list[Entry], seeds: int) -> Runs:
    header(
        f"`{Path(name).name}`",
        "plans",
        "mean gap %",
        "worst gap %",
        "proved %",
        "mean s",
        "peak MB",
    )
    runs: Runs = {}
    for entry in entries:
        repeats = 1 if entry[0] in (*PEERS, "exact", "bound") else seeds
        runs[entry] = [
            [measure(case.instance, *entry, seed + 1) for seed in range(repeats)] for case in cases
        ]
        every = [run for each in runs[entry] for run in each]
        found = gaps(cases, runs[entry])
        worst = min if entry[0] == "bound" else max
        figures = [f"{pick(found):z.3f}" if found else "" for pick in (mean, worst)]
        proved = [100 * run.proved_gap for run in every if run.proved_gap is not None]
        figures.append(f"{mean(proved):.2f}" if proved else "")
        seconds, peak = mean(run.seconds for run in every), max(run.megabytes for run in every)
        row(label(entry), f"{len(found)}/{len(every)}", *figures, f"{seconds:.2f}", f"{peak:.0f}")
    return runs


def print_savings(cases: list[Case], runs: Runs) -> None:
    """Each method's cost and time by instance, and what joint planning saves over two-stage."""
    entries: list[Entry] = [("two-stage", None), ("paper", None), ("avns", 1)]
    header("instance", *(f"{label(e)}: cost, s" for e in entries), "paper saves %", "avns saves %")
    savings = []
    for k, case in enumerate(cases):
        costs = [mean(run.cost for run in runs[entry][k]) for entry in entries]
        times = [mean(run.seconds for run in runs[entry][k]) for entry in entries]
        savings.append([100 * (1 - cost / costs[0]) for cost in costs[1:]])
        cells = (f"{cost:.2f}, {time:.2f}" for cost, time in zip(costs, times, strict=True))
        row(case.instance.name, *cells, *(f"{saving:.2f}" for saving in savings[-1]))
    print()
    for (method, _), each in zip(entries[1:], zip(*savings, strict=True), strict=True):
        print(f"{method} saves {min(each):.2f} % to {max(each):.2f} %, mean {mean(each):.2f} %")
    print("published: 4.85 % to 18.47 %, on the paper's own instances")


def plot(cases: list[Case], runs: Runs, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for method in dict.fromkeys(method for method, _ in runs if method != "bound"):
        points = [
            (mean(run.seconds for seeds in each for run in seeds), mean(gaps(cases, each)))
            for (name, _), each in runs.items()
            if name == method
        ]
        axes.plot(*zip(*points, strict=True), marker="o", label=method)
    axes.set(xscale="log", xlabel="seconds", ylabel="mean cost above the best known, %")
    axes.set_yscale("symlog", linthresh=0.1)
    axes.set_ylim(-0.05, 30)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=120)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.run", description=__doc__)
    parser.add_argument("sets", nargs="*", default=list(sets.ENTRIES), help="names or folders")
    parser.add_argument("--seeds", type=int, default=3, help="for our own searches")
    parser.add_argument("--no-peers", action="store_true", help="leave out CP-SAT and HiGHS")
    parser.add_argument("--plot", type=Path, help="draw cost against time on `paper` to this file")
    args = parser.parse_args()
    for name in args.sets:
        cases, entries = sets.load(name), sets.ENTRIES.get(name, sets.OTHER_ENTRIES)
        entries = [entry for entry in entries if not (args.no_peers and entry[0] in PEERS)]
        runs = run_set(name, cases, entries, args.seeds)
        if name == "paper":
            print_savings(cases, runs)
            if args.plot:
                plot(cases, runs, args.plot)


if __name__ == "__main__":
    main()
