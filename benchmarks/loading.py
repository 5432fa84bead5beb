"""Time the reading of quarter-hourly prices and meter files, beside pandas on the same files.

pandas is given the delimiter, decimal mark, column and date format, and is timed on reading the
cells and the dates. tousched finds all of those itself, resolves the clock changes, and checks
for gaps. Run as: python -m benchmarks.loading
"""

import gzip
import json
import random
import tempfile
import time
import timeit
import tracemalloc
import zipfile
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import groupby, pairwise
from pathlib import Path
from zoneinfo import ZoneInfo

import openpyxl
import pandas as pd

import tousched as ts

ZONE = "Europe/Berlin"
QUARTERS = 365 * 96
FIRST = datetime(2024, 12, 31, 23, tzinfo=UTC)
RANDOM = random.Random(1)


def edges_of(quarters: int) -> list[datetime]:
    instants = (FIRST + timedelta(minutes=15 * k) for k in range(quarters + 1))
    return [instant.astimezone(ZoneInfo(ZONE)) for instant in instants]


EDGES = edges_of(QUARTERS)


def price() -> str:
    return f"{RANDOM.gauss(90, 50):.2f}"


def plain(path: Path) -> Callable[[], object]:
    rows = (f"{begin:%Y-%m-%d %H:%M},{price()}" for begin in EDGES[:-1])
    path.write_text("\n".join(["Time,Price (EUR/MWh)", *rows]), encoding="utf-8")
    return partial(pd.read_csv, path, parse_dates=["Time"], date_format="%Y-%m-%d %H:%M")


def entso_e(path: Path) -> Callable[[], object]:
    rows = (
        f"{begin:%d/%m/%Y %H:%M:%S} - {end:%d/%m/%Y %H:%M:%S},BZN|XX,Without Sequence,{price()}"
        for begin, end in pairwise(EDGES)
    )
    header = "MTU (CET/CEST),Area,Sequence,Day-ahead Price (EUR/MWh)"
    path.write_text("\n".join([header, *rows]), encoding="utf-8")
    return lambda: pd.to_datetime(pd.read_csv(path).iloc[:, 0].str[:19], format="%d/%m/%Y %H:%M:%S")


def smard(path: Path) -> Callable[[], object]:
    zones = ";".join(f"Zone {k} [€/MWh] Originalauflösungen" for k in range(17))
    rows = (
        f"{begin:%d.%m.%Y %H:%M};{end:%d.%m.%Y %H:%M};"
        + ";".join(price() for _ in range(17)).replace(".", ",")
        for begin, end in pairwise(EDGES)
    )
    path.write_text("\n".join([f"Datum von;Datum bis;{zones}", *rows]), encoding="utf-8-sig")
    dates = {"parse_dates": ["Datum von"], "date_format": "%d.%m.%Y %H:%M"}
    return partial(pd.read_csv, path, sep=";", decimal=",", **dates)


def days() -> list[list[datetime]]:
    return [list(edges) for _, edges in groupby(EDGES[:-1], datetime.date)]


def numbered(path: Path) -> Callable[[], object]:
    rows = (f"{day[0]:%Y-%m-%d},{k + 1},{price()}" for day in days() for k in range(len(day)))
    path.write_text("\n".join(["Date,Period,Price (EUR/MWh)", *rows]), encoding="utf-8")
    return partial(pd.read_csv, path, parse_dates=["Date"], date_format="%Y-%m-%d")


def row_per_day(path: Path) -> Callable[[], object]:
    header = ",".join(["Date", *map(str, range(1, 101))])
    rows = (",".join([f"{day[0]:%Y-%m-%d}", *(price() for _ in day)]) for day in days())
    path.write_text("\n".join(["Prices in EUR/MWh", header, *rows]), encoding="utf-8")
    return lambda: pd.read_csv(path, skiprows=1, parse_dates=["Date"]).melt("Date")


def nested_json(path: Path) -> Callable[[], object]:
    values = [{"start": begin.isoformat(), "price": float(price())} for begin in EDGES[:-1]]
    path.write_text(json.dumps({"unit": "EUR/MWh", "data": {"values": values}}), encoding="utf-8")

    def peer() -> object:
        frame = pd.DataFrame(json.loads(path.read_bytes())["data"]["values"])
        return pd.to_datetime(frame["start"], format="ISO8601", utc=True)

    return peer


def entso_e_xml(path: Path) -> Callable[[], object]:
    def series(day: list[datetime]) -> str:
        begin = day[0].astimezone(UTC)
        end = begin + timedelta(minutes=15 * len(day))
        points = "".join(
            f"<Point><position>{k + 1}</position><price.amount>{price()}</price.amount></Point>"
            for k in range(len(day))
        )
        return (
            "<TimeSeries><price_Measure_Unit.name>MWH</price_Measure_Unit.name>"
            f"<curveType>A03</curveType><Period><timeInterval><start>{begin:%Y-%m-%dT%H:%MZ}"
            f"</start><end>{end:%Y-%m-%dT%H:%MZ}</end></timeInterval>"
            f"<resolution>PT15M</resolution>{points}</Period></TimeSeries>"
        )

    path.write_text(f"<Document>{''.join(map(series, days()))}</Document>", encoding="utf-8")
    return partial(pd.read_xml, path, xpath=".//Point", parser="etree")


def workbook(path: Path) -> Callable[[], object]:
    book = openpyxl.Workbook()
    book.active.append(["Time", "Price (EUR/MWh)"])
    for begin in EDGES[:-1]:
        book.active.append([begin.replace(tzinfo=None), float(price())])
    book.save(path)
    return partial(pd.read_excel, path)


def kwh() -> str:
    return f"{RANDOM.uniform(0, 90):.3f}".replace(".", ",")


def meter(path: Path, edges: list[datetime]) -> Callable[[], object]:
    rows = (f"{end:%d.%m.%Y %H:%M};{kwh()};{kwh()}" for end in edges[1:])
    path.write_text("\n".join(["Ende;Bezug (kWh);Einspeisung (kWh)", *rows]), encoding="utf-8")
    dates = {"parse_dates": ["Ende"], "date_format": "%d.%m.%Y %H:%M"}
    return partial(pd.read_csv, path, sep=";", decimal=",", **dates)


def registers(path: Path, edges: list[datetime]) -> Callable[[], object]:
    rows = (
        f'{begin:%d-%m-%Y;%H:%M:%S};{end:%d-%m-%Y;%H:%M:%S};="5414";'
        f"{way} {'Dag' if 7 <= begin.hour < 22 else 'Nacht'};{kwh()};kWh"
        for begin, end in pairwise(edges)
        for way in ("Afname", "Injectie")
    )
    header = "Van datum;Van tijdstip;Tot datum;Tot tijdstip;EAN;Register;Volume;Eenheid"
    path.write_text("\n".join([header, *rows]), encoding="utf-8")

    def peer() -> object:
        frame = pd.read_csv(path, sep=";", decimal=",")
        frame = frame[frame["Register"].str.startswith("Afname")]
        return pd.to_datetime(frame.iloc[:, 0] + frame.iloc[:, 1], format="%d-%m-%Y%H:%M:%S")

    return peer


def base_load(path: Path, quarters: int) -> ts.PowerProfile:
    calendar = {"start": FIRST, "timezone": ZONE, "horizon": 15 * quarters}
    site = {"site": {"base_load": {"file": path}}, "jobs": [], "tariff": {"default": 0.1}}
    return ts.Instance.from_dict(calendar | site).site.base_load


def least_seconds(read: Callable[[], object], repeat: int) -> float:
    timer = timeit.Timer(read, "import gc; gc.enable()", time.process_time)
    return min(timer.repeat(repeat, number=1))


def compare(name: str, path: Path, *readers: Callable[[], object], repeat: int = 5) -> None:
    ours, peer = (least_seconds(read, repeat) for read in readers)
    print(f"{name:<24} {path.stat().st_size / 1e6:>5.1f} {ours:>9.2f} {peer:>7.2f}")


def meters(folder: Path) -> None:
    for years in (1, 10):
        edges = edges_of(years * QUARTERS)
        for write in (meter, registers):
            path = folder / f"{write.__name__}.csv"
            peer, ours = write(path, edges), partial(base_load, path, years * QUARTERS)
            assert len(ours().kw) == years * QUARTERS
            compare(f"{path.name}, {years} years", path, ours, peer, repeat=5 if years == 1 else 2)


def oversized(folder: Path) -> None:
    """Packed files of a gigabyte, ten times the limit."""
    megabyte = b"0" * 10**6
    (folder / "large.gz").write_bytes(gzip.compress(megabyte) * 1000)
    archive = zipfile.ZipFile(folder / "large.zip", "w", zipfile.ZIP_DEFLATED)
    with archive, archive.open("large.csv", "w") as member:
        member.writelines([megabyte] * 1000)

    def refused(path: Path) -> None:
        with suppress(ts.InputError):
            ts.read_tariff(path, start=FIRST, timezone=ZONE)
            raise AssertionError(f"{path} was read")

    for path in (folder / "large.gz", folder / "large.zip"):
        seconds = least_seconds(partial(refused, path), 3)
        tracemalloc.start()
        refused(path)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"{path.name} is refused in {seconds:.3f} s and {peak:.1f} MB")


def main() -> None:
    layouts = [
        ("plain.csv", plain, None),
        ("entso-e.csv", entso_e, None),
        ("smard.csv", smard, "Zone 3"),
        ("periods.csv", numbered, None),
        ("days.csv", row_per_day, None),
        ("nested.json", nested_json, None),
        ("entso-e.xml", entso_e_xml, None),
        ("plain.xlsx", workbook, None),
    ]
    print(f"{QUARTERS:,} quarter hours a year; CPU seconds, the least of several runs")
    print(f"{'file':<24} {'MB':>5} {'tousched':>9} {'pandas':>7}")
    with tempfile.TemporaryDirectory() as folder:
        for name, write, select in layouts:
            path = Path(folder, name)
            peer = write(path)
            ours = partial(ts.read_tariff, path, start=FIRST, timezone=ZONE, select=select)
            assert len(ours().prices) == QUARTERS
            compare(name, path, ours, peer)
        meters(Path(folder))
        oversized(Path(folder))


if __name__ == "__main__":
    main()
