"""Time the reading of a year of 15-minute prices, beside pandas on the same files.

pandas is given the delimiter, decimal mark, column and date format, and is timed on reading the
cells and the dates. tousched finds all of those itself, resolves the clock changes, and checks
for gaps. Run as: python benchmarks/loading.py
"""

import json
import random
import tempfile
import timeit
from collections.abc import Callable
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
EDGES = [
    (FIRST + timedelta(minutes=15 * k)).astimezone(ZoneInfo(ZONE)) for k in range(QUARTERS + 1)
]
RANDOM = random.Random(1)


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


def best_of_five(read: Callable[[], object]) -> float:
    return min(timeit.repeat(read, "import gc; gc.enable()", number=1, repeat=5))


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
    print(f"{QUARTERS:,} rows; seconds, best of five")
    print(f"{'file':<12} {'MB':>5} {'tousched':>9} {'pandas':>7}")
    with tempfile.TemporaryDirectory() as folder:
        for name, write, select in layouts:
            path = Path(folder, name)
            peer = write(path)
            ours = partial(ts.read_tariff, path, start=FIRST, timezone=ZONE, select=select)
            assert len(ours().prices) == QUARTERS
            size = path.stat().st_size / 1e6
            print(f"{name:<12} {size:>5.1f} {best_of_five(ours):>9.2f} {best_of_five(peer):>7.2f}")


if __name__ == "__main__":
    main()
