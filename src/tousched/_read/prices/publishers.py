"""What is special to each publisher's table: all that its headings and cells do not say."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from tousched._tables.cells import key
from tousched._tables.dates import DAY_FIRST, MONTH_FIRST


@dataclass(frozen=True, kw_only=True)
class Publisher:
    """Headings are given as a part of their `key`."""

    # The publisher is known by any one of these sets of headings.
    signatures: tuple[str, ...] = ()
    price: str | None = None
    # Columns that tell one series of prices from another.
    series: tuple[str, ...] = ()
    unit: str | None = None
    timezone: str | None = None
    date_order: str | None = None
    # Rows that lie at most this many seconds apart are stamped at their end.
    end_stamped_up_to: float = 0.0
    trust_ends: bool = True
    # An hourly price stands on the full hour, with dashes on the other three quarters.
    dashes_fill_hours: bool = False

    def is_price(self, heading: str) -> bool:
        return self.price is not None and self.price in key(heading)


ENTSO_E = Publisher(
    signatures=("mtu dayahead",),
    price="dayahead",
    series=("area", "sequence"),
    date_order=DAY_FIRST,
)
SMARD = Publisher(
    signatures=(
        "datum auflösungen",
        "datum deutschlandluxemburg",
        "date resolutions",
        "date germanyluxembourg",
    ),
    timezone="Europe/Berlin",
    trust_ends=False,
    dashes_fill_hours=True,
)
NYISO = Publisher(
    signatures=("timestamp name lbmp",),
    price="lbmp",
    series=("name",),
    unit="USD/MWh",
    timezone="America/New_York",
    date_order=MONTH_FIRST,
    end_stamped_up_to=1800,  # Real-time files; the hourly ones are stamped at the start.
)
AEMO = Publisher(
    signatures=("settlementdate rrp",),
    price="rrp",
    series=("region",),
    unit="AUD/MWh",
    timezone="Australia/Brisbane",  # The market keeps UTC+10 all year.
    end_stamped_up_to=math.inf,
)


def recognise(header: Sequence[str]) -> Publisher:
    keys = [key(heading) for heading in header]
    for publisher in (ENTSO_E, SMARD, NYISO, AEMO):
        for signature in publisher.signatures:
            if all(any(part in k for k in keys) for part in signature.split()):
                return publisher
    return Publisher()
