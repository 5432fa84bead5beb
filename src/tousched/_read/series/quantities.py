"""What a series can measure: its units, and the words by which its column is known."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from tousched._read.timeline.headings import among_words
from tousched._tables import units
from tousched._tables.cells import folded, key, split_heading, words
from tousched._tables.money import PRICE_WORD, price_divisor, unit_name

Test = Callable[[str], object]
PER_SIZE = re.compile(r"(?i)w[hp]? ?(/ ?(m(?!in)|kw)|m-2)")
# Beside kWh, such a word names a meter's register.
_TARIFF = re.compile("(?i)tarif|rate")


class Unit(NamedTuple):
    """``factor`` converts to the library's unit; for an energy, to kWh in the interval."""

    name: str
    factor: float
    is_energy: bool = False
    # What `money_divisor` gives for a currency sign that fits it.
    coin: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Quantity:
    noun: str
    plural: str = "figures"
    # As in --load-unit.
    flag: str
    own_unit: str
    unit_examples: str
    unit_in: Callable[[str], Unit | None]
    # Whether a label speaks of it, and whether it speaks of something else.
    is_named: Test
    is_other: Test = lambda _: False
    # Of several labels, those that pass each of these in turn are preferred.
    preferences: tuple[Test, ...] = ()
    # Whether a label leaves no doubt, whatever stands beside it.
    is_plain: Test = lambda _: False
    is_dark_at_night: bool = False

    @property
    def is_power(self) -> bool:
        return self.own_unit == "kW"

    def is_marked(self, label: str) -> bool:
        return bool(self.is_named(label) or self.unit_in(label))

    def option(self, name: str) -> str:
        """An option's key and its flag, for a message."""
        flag = f"--{self.flag}-{name}"
        flag = _FLAGS_OF_THEIR_OWN.get(flag, flag if name != "fill" else "")
        return f"{name} ({flag})" if flag else name


_FLAGS_OF_THEIR_OWN = {
    "--price-select": "--select",
    "--price-fill": "--fill-prices",
    **dict.fromkeys(("--load-fill", "--solar-fill"), "--fill-loads"),
    **dict.fromkeys(("--traffic-select", "--traffic-timezone", "--traffic-stamps"), ""),
}


def _price_unit(label: str) -> Unit | None:
    if not (divisor := price_divisor(label)):
        return None
    return Unit(unit_name(divisor), 1 / divisor, coin=100 if divisor in (100, 100_000) else 1)


def _power_unit(label: str) -> Unit | None:
    """Of power or of energy. "W/m²", "kW/kWp" and "EUR/kWh" are neither."""
    if price_divisor(_TARIFF.sub("", label)) or PER_SIZE.search(label):
        return None
    parts = words(label)
    pairs = ["".join(pair) for pair in pairwise(parts) if "hour" in pair[1]]
    chinese = re.findall("[千兆]瓦时?", label)
    for unit in (key(split_heading(label)[1]), key(label), *pairs, *chinese, *reversed(parts)):
        if unit in units.ENERGY.factors:
            return Unit(f"in {units.ENERGY.name_of(unit)}", units.ENERGY.factor(unit), True)
        if unit in units.POWER.factors:
            return Unit(f"in {units.POWER.name_of(unit)}", units.POWER.factor(unit))
    return None


def _speed_unit(label: str) -> Unit | None:
    # The letters "ms" are part of too many words to stand for a unit.
    named = [unit for unit in units.SPEED.factors if unit != "ms" and unit in key(label)]
    unit = "m/s" if "m/s" in folded(label) else next(iter(named), None)
    return Unit(f"in {units.SPEED.name_of(unit)}", units.SPEED.factor(unit)) if unit else None


def _is_price(label: str) -> bool:
    spaced = re.sub(r"(exchange|fx|tax|vat) ?rate", "", " ".join(words(label)))
    return bool(price_divisor(label) or PRICE_WORD.search(spaced))


def _is_no_power(label: str) -> bool:
    is_money = _is_price(_TARIFF.sub("", label))
    return bool(is_money or _is_another_measure(label) or re.search("[%°]", label))


def _says_only(pattern: str) -> Test:
    """A test for a label with no other words than these, such as "Total energy consumed"."""
    usual = rf"({pattern})[^\W\d]*|energ\w+|electricity|power|total|site|active|ac|value|[km]?wh?"
    return lambda label: all(re.fullmatch(usual, word) for word in words(label))


_CONSUMED = r"consum|conso\b|usage|verbr[au]+[ci][hk]|f[oö]rbr[uü][gk]|kulutus|zużyc|spotřeb|用电"
_IMPORTED = (
    r"import|purchas|from (the )?grid|bezug|bezogen|afname|off ?take|levering|pr[ée]l[èe]v|soutir"
    r"|prel[ie]+v|pob[óo]r|odběr|\b1 (8|29) \d"
)
_PRODUCED = r"solar|\bpv|[pf]h?otovolt|generat|produ[ckz]|yield|erzeug|ertrag|opwek|光伏|发电"
_is_drawn = among_words(rf"{_CONSUMED}|{_IMPORTED}|load(?!ing)|demand|\blast|last\b|负荷")
_is_produced = among_words(_PRODUCED)
_is_exported = among_words(
    r"export|feed ?in|to (the )?grid|returned|received|surplus|einspeis|eingespeist|terug|inje[ck]"
    r"|immess|vertid|exceden|上网|\b2 (8|29) \d|(self|eigen|auto|direkt|solar|pv) ?(cons|verbr)"
)
_is_another_measure = among_words(
    r"\b(gas|gaz|water|wasser|m3|m2|v|hz|soc|co2|wind|k?varh?|ghi|dni|dhi|status|quality|factor)\b"
    r"|temp(\b|erat)|volt(age|s)|spannung|frequen|r[ée]a[ck]ti|blind|capaciti|inducti|batter|humid"
    r"|radiation|irradia|strahlung|duration"
)
is_detail = among_words(r"\b(min|max)(imum)?(\b|price)|\b(dc|l[123]|phs ?[abc]|phase)\b")
_is_amount = among_words(
    r"volum|quantity|demand|consumption|verbrauch|menge|\bload\b(?! zone)|generat|量|负荷|rate\b"
)
_is_the_load = _says_only(f"{_CONSUMED}|load|gesamtverbrauch")
_is_the_output = _says_only(_PRODUCED)
_is_limit = among_words("limit|max|grenz|限")

PRICE = Quantity(
    noun="price",
    plural="prices",
    flag="price",
    own_unit="per kWh",
    unit_examples="'EUR/MWh', 'EUR/kWh' or 'ct/kWh'",
    unit_in=_price_unit,
    is_named=_is_price,
    is_other=lambda label: _is_amount(label) and not _is_price(label),
    preferences=(lambda label: not _is_exported(label),),
)
EXPORT_PRICE = replace(PRICE, flag="export", preferences=(_is_exported,))
LIMIT = Quantity(
    noun="limit",
    flag="limit",
    own_unit="kW",
    unit_examples="kW, MW, W, kWh, MWh or Wh",
    unit_in=_power_unit,
    is_named=_is_limit,
    is_plain=_is_limit,
    is_other=_is_no_power,
    preferences=(_power_unit, _is_limit),
)
_WHOLE_WITH_A_UNIT = (lambda label: not is_detail(label), _power_unit)
LOAD = replace(
    LIMIT,
    noun="load",
    flag="load",
    is_named=_is_drawn,
    is_plain=_is_the_load,
    is_other=lambda label: (
        _is_no_power(label) or _is_exported(label) or (_is_produced(label) and not _is_drawn(label))
    ),
    preferences=(*_WHOLE_WITH_A_UNIT, _is_drawn, _is_the_load),
)
SOLAR = replace(
    LIMIT,
    noun="solar output",
    flag="solar",
    is_named=_is_produced,
    is_plain=_is_the_output,
    is_other=lambda label: _is_no_power(label) or _is_drawn(label) or _is_exported(label),
    preferences=(*_WHOLE_WITH_A_UNIT, _is_produced, _is_the_output),
    is_dark_at_night=True,
)
SPEED = Quantity(
    noun="speed",
    plural="speeds",
    flag="traffic",
    own_unit="km/h",
    unit_examples="'km/h' or 'mph'",
    unit_in=_speed_unit,
    is_named=among_words("speed|velocity|geschwindigkeit|tempo|速"),
)
