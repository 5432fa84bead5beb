"""The prices of an instance file: plain, by the clock, or from a file."""

from __future__ import annotations

from typing import Any

from tousched._model.site import Tariff
from tousched._read.instance.parts import SERIES_KEYS, PartReader, is_pattern, names_file
from tousched._read.prices.openei import Rate
from tousched._read.prices.tariff import PATTERN_KEYS, tariff_in, with_surcharge
from tousched._read.series.options import Options
from tousched._read.series.quantities import PRICE, Quantity
from tousched._tables.documents import check_keys, naming

_SURCHARGE_KEYS = ("surcharge", "surcharge_unit")


def tariff_of(
    parts: PartReader, entry: object, where: str = "tariff", quantity: Quantity = PRICE
) -> tuple[Tariff, Rate | None]:
    """The prices, and the OpenEI rate that they come from, if they do."""

    def surcharge_in(given: dict[str, Any]) -> dict[str, Any]:
        return {key: given.pop(key) for key in _SURCHARGE_KEYS if key in given}

    rate = None
    if names_file(entry):
        path, hints, given = parts.file(entry, where, (*SERIES_KEYS, "fill", *_SURCHARGE_KEYS))
        surcharge = surcharge_in(given)
        with naming(where):
            tariff, rate = tariff_in(path, Options(quantity, parts.calendar, hints, **given))
    elif is_pattern(entry):
        given = check_keys(entry, where, (), (*PATTERN_KEYS, "timezone", *_SURCHARGE_KEYS))
        surcharge, zone = surcharge_in(given), given.pop("timezone", None)
        with naming(where):
            tariff, _ = tariff_in(given, Options(quantity, parts.calendar, timezone=zone))
    else:
        optional = ("estimated_from", *_SURCHARGE_KEYS, "file", "default", "windows")
        given = check_keys(entry, where, ("ends", "prices"), optional)
        surcharge, estimated = surcharge_in(given), given.get("estimated_from")
        if estimated is not None:
            estimated = parts.calendar.minutes(estimated, f"{where} estimated_from")
        ends = parts.ends(given["ends"], f"{where} ends")
        tariff = Tariff(ends, given["prices"], estimated_from=estimated)
    return with_surcharge(tariff, **surcharge), rate
