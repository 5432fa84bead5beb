"""Long price sheets take a quicker reader, which must read what the usual one does."""

from datetime import datetime, timedelta

import pytest

import tousched as ts

QUARTERS = 80 * 96
TIMES = [datetime(2026, 4, 1) + timedelta(minutes=15 * k) for k in range(QUARTERS)]
PRICES = [k % 97 - 20.5 * (k % 2) for k in range(QUARTERS)]
LAYOUTS = {
    "one time column": [["Time", "Price (EUR/MWh)"], *zip(TIMES, PRICES, strict=True)],
    "date and time apart, below a title": [
        [],
        ["Prices"],
        ["Date", "Time", "Price (EUR/MWh)"],
        *([t.date(), t.time(), price] for t, price in zip(TIMES, PRICES, strict=True)),
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("stray_cells", [[], [("XFD3", "0.00")]])
def test_long_price_sheet(workbook, layout, stray_cells):
    path = workbook(stray_cells, prices=LAYOUTS[layout])
    tariff = ts.read_tariff(path, start="2026-04-01 00:00", timezone="Europe/Berlin")
    assert tariff.ends[-1] == 15 * QUARTERS
    assert tariff.prices == pytest.approx([price / 1000 for price in PRICES])


def test_heading_far_out_is_refused_at_once(workbook):
    header, *rows = LAYOUTS["one time column"]
    path = workbook(prices=[[*header, *[None] * 16_000, "note"], *rows])
    with pytest.raises(ts.InputError, match="more cells than the limit"):
        ts.read_tariff(path, start="2026-04-01 00:00", timezone="Europe/Berlin")
