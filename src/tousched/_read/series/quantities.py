"""What a series can measure: its units, and the words by which its column is known."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple, TypeVar

from tousched._read.timeline.headings import among_words
from tousched._tables import units
from tousched._tables.cells import folded, key, split_heading, words
from tousched._tables.money import PRICE_WORD, price_divisor, unit_name

T = TypeVar("T")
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


def _price_unit(label: str) -> Unit | None:
    divisor = price_divisor(label) or 0.0
    coin = 100 if divisor in (100, 100_000) else 1
    return Unit(unit_name(divisor), 1 / divisor, coin=coin) if divisor else None


def _measured(measure: units.Measure, unit: str) -> Unit:
    return Unit(f"in {measure.name_of(unit)}", measure.factor(unit), measure is units.ENERGY)


def _power_unit(label: str) -> Unit | None:
    """Of power or of energy. "W/m²", "kW/kWp" and "EUR/kWh" are neither."""
    if price_divisor(_TARIFF.sub("", label)) or PER_SIZE.search(label):
        return None
    parts, chinese = words(label), re.findall("[千兆]瓦时?", label)
    pairs = ["".join(pair) for pair in pairwise(parts) if "hour" in pair[1]]
    named = (key(split_heading(label)[1]), key(label), *pairs, *chinese, *reversed(parts))
    measures = (units.ENERGY, units.POWER)
    return next((_measured(m, unit) for unit in named for m in measures if unit in m.factors), None)


def _speed_unit(label: str) -> Unit | None:
    # A unit ends a word, unlike the "mph" in Memphis. "ms" may be anything.
    spaced, known = " ".join(words(label)), [unit for unit in units.SPEED.factors if unit != "ms"]
    named = (unit for unit in known if re.search(rf"{' ?'.join(unit)}(?![a-z])", spaced))
    unit = "m/s" if "m/s" in folded(label) else next(named, None)
    return _measured(units.SPEED, unit) if unit else None


def _is_price(label: str) -> bool:
    spaced = re.sub(r"(exchange|fx|tax|vat) ?rate", "", " ".join(words(label)))
    return bool(price_divisor(label) or PRICE_WORD.search(spaced))


def _is_no_power(label: str) -> bool:
    return _is_price(_TARIFF.sub("", label)) or _is_measure(label) or bool({*"%°"} & {*label})


def _is_no_load(label: str) -> bool:
    return _is_no_power(label) or _is_export(label) or (_is_output(label) and not _is_load(label))


def _says_only(pattern: str) -> Test:
    """A test for a label with no other words than these, such as "Total energy consumed"."""
    usual = rf"({pattern}|energ|electric|activ)[^\W\d]*|power|total|site|meter|ac|[km]?wh?|e"
    return lambda label: all(re.fullmatch(usual, word) for word in words(label))


_CONSUMED = r"consum|conso\b|usage|verbr[au]+[ci][hk]|f[oö]rbr[uü][gk]|kulutus|zużyc|spotřeb|用电"
_PRODUCED = r"solar|\bpv|[pf]h?otovolt|generat|produ[ckz]|yield|erzeug|ertrag|opwek|光伏|发电"
_is_load = among_words(
    rf"{_CONSUMED}|load(?!ing)|demand|\blast|last\b|负荷|import|purchas|from (the )?grid|bez[uo]g"
    r"|afname|off ?take|levering|pr[ée]l[èe]v|soutir|prel[ie]+v|pob[óo]r|odběr|\b1 (8|29) \d"
)
_is_output = among_words(_PRODUCED)
_is_export = among_words(
    r"export|feed ?in|to (the )?grid|returned|received|surplus|ein(ge)?speis|terug|inje[ck]|immess"
    r"|vertid|odda[nw]|上网|^as kwh|\b2 (8|29) \d|(self|eigen|auto|direkt|solar|pv) ?(cons|verbr)"
)
_is_measure = among_words(
    r"\b(gas|gaz|water|wasser|m3|m2|v|hz|soc|co2|wind|k?varh?|ghi|dni|dhi|status|quality|factor)\b"
    r"|temp(\b|erat)|volt(age|s)|spannung|frequen|r[ée]a[ck]ti|blind|capaciti|inducti|batter|humid"
    r"|radiation|irradia|strahlung|duration"
)
_is_amount = among_words(
    r"volum|quantity|demand|consumption|verbrauch|menge|\bload\b(?! zone)|generat|量|负荷|rate\b"
)
_is_limit = among_words("limit|max|grenz|限")
_is_part = among_words(r"\b((min|max)(imum)?|dc|ppv\d*|l[123]|phs ?[abc]|phase)\b")
is_running_total = among_words(
    r"[ck]umul|z[äa]e?hlerstand|meter ?stand|meter reading|register|index|lifetime|running|today"
    r"|(gesamt|tages)ertrag|(total|da(il)?y) yield|eac total|\b1 8 \d|累计|示数|表底"
)
# A meter counts each part of its tariff in a register of its own.
_REGISTER = re.compile(
    r"\b((low|normal|high) (tariff|rate)|(tari[fe]+|rate) ?\d|(hoch|nieder)tarif|day|night|dag"
    r"|nacht|jour|nuit|normaal|laag|dal|piek|[hn]t|h[pc]|[tf][1-4]|((off|on|mid) ?)?peak|shoulder"
    r"|1 8 [1-4])\b"
)
_is_bare_value = among_words(r"\b(value|wert|valeur|valor|waarde|reading|volume|energy|power)$")


def are_registers(labels: Sequence[str]) -> bool:
    """Whether they differ only in words such as "day" and "night"."""
    rests = [_REGISTER.subn("", " ".join(words(label))) for label in labels]
    are_alike = len({key(rest) for rest, _ in rests}) == 1 and all(count for _, count in rests)
    return are_alike and len(set(labels)) == len(labels) > 1


def narrowed(items: Iterable[T], *tests: Callable[[T], object]) -> list[T]:
    """Those that pass each test in turn. A test that none passes is skipped."""
    left = list(items)
    for test in tests:
        left = list(filter(test, left)) or left
    return left


@dataclass(frozen=True, kw_only=True)
class Quantity:
    """The defaults are those of a power."""

    noun: str
    plural: str = "figures"
    # As in --load-unit; and by option, the flags that are not named so.
    flag: str
    other_flags: Mapping[str, str] = field(default_factory=lambda: {"fill": "--fill-loads"})
    own_unit: str = "kW"
    unit_examples: str = "kW, MW, W, kWh, MWh or Wh"
    unit_in: Callable[[str], Unit | None] = _power_unit
    # Whether a label speaks of it; of nothing but it; or of something else.
    is_named: Test
    is_plain: Test = lambda _: False
    is_other: Test = _is_no_power
    is_dark_at_night: bool = False

    @property
    def is_power(self) -> bool:
        return self.own_unit == "kW"

    def is_marked(self, label: str) -> bool:
        return bool(self.is_named(label) or self.unit_in(label))

    def likeliest(
        self, labels: list[str], said: Mapping[str, str], empty: set[str]
    ) -> tuple[list[str], list[str]]:
        """By all that is ``said`` of them: those that may be it, and others that leave a doubt."""
        fitting = [label for label in labels if not self.is_other(said[label])]
        marked = [label for label in fitting if self.is_marked(said[label])]
        # Among other measures, a column with no sign of being a power must at least be "Value".
        if not marked and self.is_power and sum(not _is_price(label) for label in labels) > 1:
            fitting = [*filter(_is_bare_value, fitting)]
        best = narrowed(marked or fitting, lambda label: label not in empty)
        if not self.is_power:
            return narrowed(best, self.is_plain), []
        parts = {label for label in fitting if _is_part(label) and not self.is_plain(label)}
        lesser = {*parts, *filter(is_running_total, fitting)}
        best = narrowed(best, lambda s: s not in lesser, lambda s: self.unit_in(said[s]))
        best = narrowed(best, lambda s: self.is_named(said[s]), self.is_plain)
        return best, [] if any(map(self.is_plain, best)) else sorted({*fitting} - {*best} - lesser)

    def option(self, name: str) -> str:
        """An option's key and its flag, for a message."""
        flag = self.other_flags.get(name, "" if name == "fill" else f"--{self.flag}-{name}")
        return f"{name} ({flag})" if flag else name


PRICE = Quantity(
    noun="price",
    plural="prices",
    flag="price",
    other_flags={"select": "--select", "fill": "--fill-prices"},
    own_unit="per kWh",
    unit_examples="'EUR/MWh', 'EUR/kWh' or 'ct/kWh'",
    unit_in=_price_unit,
    is_named=_is_price,
    is_plain=lambda label: not _is_export(label),
    is_other=lambda label: _is_amount(label) and not _is_price(label),
)
EXPORT_PRICE = replace(PRICE, flag="export", other_flags={}, is_plain=_is_export)
LOAD = Quantity(
    noun="load",
    flag="load",
    is_named=_is_load,
    is_plain=_says_only(f"{_CONSUMED}|load|gesamtverbrauch|home"),
    is_other=_is_no_load,
)
SOLAR = Quantity(
    noun="solar output",
    flag="solar",
    is_named=among_words(f"{_PRODUCED}|^(ac )?power$"),
    is_plain=_says_only(f"{_PRODUCED}|system"),
    is_other=lambda label: _is_no_power(label) or _is_load(label) or _is_export(label),
    is_dark_at_night=True,
)
LIMIT = Quantity(noun="limit", flag="limit", other_flags={}, is_named=_is_limit, is_plain=_is_limit)
SPEED = Quantity(
    noun="speed",
    plural="speeds",
    flag="traffic",
    other_flags={},
    own_unit="km/h",
    unit_examples="'km/h' or 'mph'",
    unit_in=_speed_unit,
    is_other=lambda _: False,
    is_named=among_words("speed|velocity|geschwindigkeit|tempo|速"),
)
