"""Currencies and units of price, and their worth in money per kWh."""

from __future__ import annotations

import re

from tousched._tables.cells import folded, split_heading, text

_KWH_IN = {"kwh": 1, "千瓦时": 1, "度": 1, "mwh": 1000, "兆瓦时": 1000}
_ENERGY = re.compile("[km] ?wh|千瓦时|兆瓦时|(?<=[/每])度")
_PER = re.compile(r"(?:/|per|pro|je|每)[\s_]*$")
_TOKEN = re.compile(r"[^\W\d_]*[$€£¥¢]c?|[^\W\d_]+")
_CENTS = re.compile(
    r"c|p|¢|c€|€c|cts?€?|(?:eur|euro|us)?(?:cents?|ct)|pence|[øöo]re|rp|rappen|snt|gr|paise|.*分"
)
_CURRENCY = re.compile(
    r".*[$€£¥元]|eur|euros?|usd|gbp|chf|aud|cad|nzd|cny|rmb|jpy|inr|[sdn][eko]k"
    r"|pln|czk|huf|ron|bgn|hrk|rsd|uah|try|brl|mxn|zar|krw|sgd"
)
PRICE_WORD = re.compile(r"price|preis|prix|prijs|pris|precio|tarif|rate|cost|lb?mp|rrp|价")


def price_divisor(label: str) -> float | None:
    """What to divide by for money per kWh: 1000 for "EUR/MWh", 100 for "Price in ct/kWh"."""
    spaced = re.sub(r"(?<=[a-z])(?=Per)|(?<=[a-z]{3})(?=[A-Z]{3}|Eur|Cent|Ct)", " ", text(label))
    plain = folded(spaced)[:200]
    if not (energy := _ENERGY.search(plain)):
        return None
    before, has_per = _PER.subn("", plain[: energy.start()])
    money = "".join(_TOKEN.findall(before)[-1:])
    # Cents may also be named further off, as in "Price per kWh (ct)".
    elsewhere = [*_TOKEN.findall(plain[energy.end() :]), split_heading(before)[1]]
    in_cents = _CENTS.fullmatch(money) or re.search(r"(?<![a-z])(cents?|pence)(?![a-z])", plain)
    if in_cents or (not _CURRENCY.fullmatch(money) and any(map(_CENTS.fullmatch, elsewhere))):
        return 100.0 * _KWH_IN[energy[0].replace(" ", "")]
    is_price = has_per or _CURRENCY.fullmatch(money) or PRICE_WORD.search(plain)
    return float(_KWH_IN[energy[0].replace(" ", "")]) if is_price else None


def money_divisor(label: str) -> float | None:
    """100 for a sign of cents, 1 for a sign of a whole currency."""
    plain = folded(label)
    return 100.0 if _CENTS.fullmatch(plain) else 1.0 if _CURRENCY.fullmatch(plain) else None
