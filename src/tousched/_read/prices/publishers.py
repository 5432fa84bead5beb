"""What is special to each publisher's table: all that its headings and cells do not say."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from tousched._tables.cells import key
from tousched._tables.dates import DAY_FIRST, MONTH_FIRST

_CENTRAL_EUROPE = "Europe/Brussels"
_EASTERN_STANDARD = "Etc/GMT+5"  # UTC-5 all year; these names have the sign reversed.
_HALF_HOUR = 1800.0


@dataclass(frozen=True, kw_only=True)
class Publisher:
    """Headings and labels are given as their `key`."""

    name: str = ""
    # It is known by any one of these sets of patterns, each found in a heading or in the title.
    signatures: tuple[str, ...] = ()
    # For a file that has none.
    headings: tuple[str, ...] = ()
    # The pattern of the price's heading.
    price: str | None = None
    # Columns that tell one series of prices from another.
    series: tuple[str, ...] = ()
    # The label of the rows that hold the price, where others hold its parts or old versions.
    usual_rows: str | None = None
    unit: str | None = None
    timezone: str | None = None
    date_order: str | None = None
    # The seconds in a numbered period.
    period: float | None = None
    # Rows that lie at most this many seconds apart are stamped at their end.
    end_stamped_up_to: float = 0.0
    trust_ends: bool = True
    # An hourly price stands on the full hour, with dashes on the other three quarters.
    dashes_fill_hours: bool = False

    def is_price(self, heading: str) -> bool:
        return self.price is not None and bool(re.fullmatch(self.price, key(heading)))


_PER_MWH = Publisher(unit="per MWh")
_EUROPEAN = replace(_PER_MWH, timezone=_CENTRAL_EUROPE, date_order=DAY_FIRST)
_AMERICAN = replace(_PER_MWH, date_order=MONTH_FIRST)
_HOUR_ENDING = replace(_AMERICAN, end_stamped_up_to=math.inf)
_NORD_POOL = replace(_EUROPEAN, name="Nord Pool")
_OMIE = replace(_EUROPEAN, name="OMIE", timezone="Europe/Madrid", end_stamped_up_to=math.inf)

PUBLISHERS = (
    Publisher(
        name="ENTSO-E",
        signatures=("mtu dayahead",),
        price=".*dayahead.*",
        series=("area", "sequence"),
        date_order=DAY_FIRST,
    ),
    replace(
        _PER_MWH,
        name="ENTSO-E",
        signatures=("^priceamount$ ^pricemeasureunitname$",),
        price="priceamount",
        series=("area", "sequence"),
    ),
    Publisher(
        name="SMARD",
        signatures=(
            "datum auflösungen",
            "datum deutschlandluxemburg",
            "date resolutions",
            "date germanyluxembourg",
        ),
        timezone="Europe/Berlin",
        trust_ends=False,
        dashes_fill_hours=True,
    ),
    replace(_NORD_POOL, signatures=("elspotprices ^hours$", "^hours$ ^sys$"), unit=None),
    replace(_NORD_POOL, signatures=("^entryperarea",), price="entryperarea.*"),
    replace(_NORD_POOL, signatures=("^deliverystartcet$ price",)),
    replace(_EUROPEAN, name="EPEX SPOT", signatures=("pricesepexspot",)),
    replace(_OMIE, signatures=("omiemercado",), unit=None),
    replace(
        _OMIE,
        signatures=("^marginalpdbc(pt)?$",),
        headings=("year", "month", "day", "period", "Portugal", "Spain"),
    ),
    replace(
        _EUROPEAN,
        name="GME",
        signatures=("^data ^(ora|periodo)$ ^pun",),
        timezone="Europe/Rome",
        end_stamped_up_to=math.inf,
    ),
    Publisher(
        name="OTE",
        signatures=("^periodresolution$ ^periodindex$ ^price$",),
        price="price",
        timezone="Europe/Prague",
    ),
    Publisher(
        name="PSE",
        signatures=("^dtime ^(rce|csdac)pln$",),
        price="(rce|csdac)pln",
        unit="per MWh",
        timezone="Europe/Warsaw",
        end_stamped_up_to=math.inf,
    ),
    replace(
        _EUROPEAN,
        name="Energinet",
        signatures=("^(hour|time)(dk|utc)$ ^pricearea$",),
        series=("pricearea",),
        timezone="Europe/Copenhagen",
    ),
    replace(
        _PER_MWH,
        name="Elexon",
        signatures=("settlementdate settlementperiod gbp|system(sell|buy)price|dataprovider",),
        timezone="Europe/London",
        date_order=DAY_FIRST,
        period=_HALF_HOUR,
    ),
    Publisher(name="Octopus", signatures=("^value(exc|inc)vat$ ^validfrom$",), unit="p/kWh"),
    replace(
        _AMERICAN,
        name="NYISO",
        signatures=("timestamp name lbmp",),
        price=".*lbmp.*",
        series=("name",),
        timezone="America/New_York",
        end_stamped_up_to=1800,  # Real-time files; the hourly ones are stamped at the start.
    ),
    replace(
        _AMERICAN,
        name="PJM",
        signatures=("^datetimebeginning(utc|ept)$ lmp",),
        price="totallmp.*",
        usual_rows="true",
    ),
    replace(
        _HOUR_ENDING,
        name="ISO New England",
        signatures=("^hourending$ ^locationid$ ^locationalmarginalprice$",),
        price="locationalmarginalprice",
        timezone="America/New_York",
    ),
    replace(
        _HOUR_ENDING,
        name="MISO",
        signatures=("^node$ ^type$ ^value$ ^he1$",),
        usual_rows="lmp",
        timezone=_EASTERN_STANDARD,
    ),
    replace(
        _HOUR_ENDING,
        name="SPP",
        signatures=("^gmtintervalend$ ^lmp$",),
        price="lmp",
        timezone="America/Chicago",
    ),
    replace(
        _HOUR_ENDING,
        name="ERCOT",
        signatures=("^deliverydate$ ^settlementpointprice$",),
        price="settlementpointprice",
        timezone="America/Chicago",
    ),
    replace(
        _AMERICAN,
        name="CAISO",
        signatures=("^intervalstarttimegmt$ ^lmptype$",),
        price="mw|value|prc",
        usual_rows="lmp",
    ),
    replace(
        _HOUR_ENDING,
        name="IESO",
        signatures=(
            "^hour$ ^hoep$",
            "^pricinghour$ ^zonalprice$",
            "^deliveryhour$ ^pricinglocation$",
        ),
        price="hoep|zonalprice|lmp",
        timezone=_EASTERN_STANDARD,
        date_order=None,
    ),
    replace(
        _HOUR_ENDING,
        name="AESO",
        signatures=("^datehe$ ^30ravg",),
        price="price",
        timezone="America/Edmonton",
    ),
    replace(
        _PER_MWH,
        name="AEMO",
        signatures=("settlementdate rrp",),
        price="rrp",
        series=("region",),
        timezone="Australia/Brisbane",  # The market keeps UTC+10 all year.
        end_stamped_up_to=math.inf,
    ),
    Publisher(
        name="EMI",
        signatures=("^tradingperiod$ ^pointofconnection$",),
        price="dollarspermegawatthour",
        timezone="Pacific/Auckland",
        date_order=DAY_FIRST,
        period=_HALF_HOUR,
    ),
    Publisher(
        name="EMC",
        signatures=("^period$ ^usep",),
        price="usep.*",
        timezone="Asia/Singapore",
        date_order=DAY_FIRST,
        period=_HALF_HOUR,
    ),
    Publisher(
        name="JEPX", signatures=("時刻コード プライス",), timezone="Asia/Tokyo", period=_HALF_HOUR
    ),
    Publisher(
        name="IEX",
        signatures=("^timeblock$ ^mcprs",),
        price="mcprs.*",
        timezone="Asia/Kolkata",
        date_order=DAY_FIRST,
    ),
)


def recognise(header: Sequence[str], title: str = "") -> Publisher:
    keys = "\n".join(map(key, (*header[:500], title[:2000])))
    for publisher in PUBLISHERS:
        for signature in publisher.signatures:
            if all(re.search(part, keys, re.MULTILINE) for part in signature.split()):
                return publisher
    return Publisher()
