"""The prices of an instance file: plain, by the clock, or from a file."""

from __future__ import annotations

from tousched._model.declared import keys_of, required_of
from tousched._model.site import Tariff
from tousched._read.instance.parts import (
    OTHER_FORMS,
    SERIES_KEYS,
    PartReader,
    is_pattern,
    names_file,
)
from tousched._read.prices.openei import Rate
from tousched._read.prices.tariff import PATTERN_KEYS, tariff_in, with_surcharge
from tousched._read.series.options import Options
from tousched._read.series.quantities import PRICE, Quantity
from tousched._tables.documents import check_keys, naming

SURCHARGE_KEYS = ("surcharge", "surcharge_unit")
TARIFF_FILE_KEYS = (*SERIES_KEYS, "fill", *SURCHARGE_KEYS)
TARIFF_PATTERN_KEYS = (*PATTERN_KEYS, "timezone", *SURCHARGE_KEYS)


def tariff_of(
    parts: PartReader, entry: object, where: str = "tariff", quantity: Quantity = PRICE
) -> tuple[Tariff, Rate | None]:
    """The prices, and the OpenEI rate that they come from, if they do."""
    if names_file(entry):
        source, hints, given = parts.file(entry, where, TARIFF_FILE_KEYS)
    elif is_pattern(entry):
        source = given = check_keys(entry, where, (), TARIFF_PATTERN_KEYS)
    else:
        keys = keys_of(Tariff, *SURCHARGE_KEYS, *OTHER_FORMS)
        given = check_keys(entry, where, required_of(Tariff), keys)
    surcharge = {key: given.pop(key) for key in SURCHARGE_KEYS if key in given}
    if "ends" in given:
        return with_surcharge(parts.part(Tariff, given, where), **surcharge), None
    with naming(where):
        if source is given:
            options = Options(quantity, parts.calendar, timezone=given.pop("timezone", None))
        else:
            options = Options(quantity, parts.calendar, hints, **given)
        tariff, rate = tariff_in(source, options)
    return with_surcharge(tariff, **surcharge), rate
