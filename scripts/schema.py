"""The JSON Schema of the instance file.

The fields come from their declarations, and each object's further keys from its reader. Only the
shapes of those further keys, and of the files and patterns that may stand for a field, are here.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import tousched as ts
from tousched._model.declared import Declaration, declared, keys_of, required_of
from tousched._model.kinds import KW, TEXT, TIME, Kind
from tousched._read import customers as customer_sheet
from tousched._read import distances, setups
from tousched._read.instance import customers, demand, file, fleet, parts, shop, site, tariff
from tousched._read.orders import headings
from tousched._read.orders.field import Field
from tousched._read.orders.wishes import names_of
from tousched._read.patterns.notation import PATTERN_KEYS, WINDOW_KEYS
from tousched._read.series.options import STAMPS
from tousched._tables.dates import DATE_ORDERS
from tousched._tables.documents import VERSION
from tousched._tables.unit_keys import MEASURES

Schema = dict[str, Any]

_STRING, _NUMBER, _FLAG = ({"type": name} for name in ("string", "number", "boolean"))
_TIMES = 'Minutes from the start, or a date such as "2026-03-02 06:00".'
_BY_FORM = {
    "length": 'Minutes, or text such as "1:30" or "2 h".',
    "time": _TIMES,
    "ends": _TIMES,
    "intervals": "Pairs [from, to], in minutes from the start or as dates.",
}


def _ref(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


def _either(*forms: Schema) -> Schema:
    return {"anyOf": [each for form in forms for each in form.get("anyOf", [form])]}


def _list(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def _mapping(item: Schema) -> Schema:
    return {"type": "object", "additionalProperties": item}


def _one_or_more(item: Schema) -> Schema:
    return _either(item, _list(item))


def _or_text(number: Schema) -> Schema:
    """Text with a unit, or a date, which is text to an editor even where TOML has a type for it."""
    return number | {"type": ["number", "string"], "pattern": "[0-9]"}


def _shape(kind: Kind) -> Schema:
    bounds = {"minimum": kind.least} if kind.least >= 0 else {}
    item = _shape(kind.item) if kind.item else {}
    match kind.form:
        case "number" if kind.unit not in ("kW", "kg", "km", "km/h"):
            return _NUMBER | bounds
        case "number" | "length" | "time":
            return _or_text(bounds)
        case "whole":
            return {"type": "integer", "minimum": kind.least, "maximum": kind.most}
        case "date":
            return _STRING
        case "flag":
            return _FLAG
        case "text":
            return {"enum": [*kind.choices]} if kind.choices else {"type": ["string", "integer"]}
        case "intervals":
            return _list(_list(_shape(TIME)) | {"minItems": 2, "maxItems": 2})
        case "ends":
            return _list(_shape(TIME))
        case "figures" | "list":
            return _list(item)
        case "mapping":
            return _mapping(item)
        case "part":
            return _ref(kind.part.__name__)
        case "profile":
            return _either(item, _ref(kind.part.__name__))


def _said(description: str, shape: Schema) -> Schema:
    """What stands beside a reference is ignored, so that is wrapped."""
    said = {"description": description} if description else {}
    return said | (_either(shape) if "$ref" in shape else shape)


def _field(each: Declaration, *other_forms: Schema) -> Schema:
    kind, shape = each.kind, _shape(each.kind)
    holds_figures = "number" in (kind.form, kind.item and kind.item.form)
    unit = _BY_FORM.get(kind.form, f"({kind.unit})" * holds_figures)
    meaning = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", each.help)
    meaning = meaning.replace("None is", "Left out, it is")
    schema = _either(shape, *other_forms) if other_forms else shape
    default = {"default": each.default} if isinstance(each.default, float | bool | str) else {}
    return _said(f"{meaning} {unit}".strip(), schema) | default


def _or_null(shape: Schema) -> Schema:
    """In JSON, a null counts as left out."""
    if "type" in shape:
        types = shape["type"]
        return shape | {"type": [*([types] if isinstance(types, str) else types), "null"]}
    key, null = ("enum", None) if "enum" in shape else ("anyOf", {"type": "null"})
    return shape | {key: [*shape[key], null]}


def _object(keys: Iterable[str], required: Collection[str] = (), /, **own: Schema) -> Schema:
    properties, in_other_units = {}, {}
    for key in keys:
        shape = own[key] if key in own else _FURTHER_KEYS[key]
        properties[key] = shape if key in required else _or_null(shape)
        stem, _, unit = key.rpartition("_")
        if stem and unit in MEASURES:
            others = "|".join(name for name in MEASURES[unit].factors if name != unit)
            bare = {k: v for k, v in _or_null(shape).items() if k not in ("description", "default")}
            in_other_units[f"^{stem}_({others})$"] = bare
            required = [name for name in required if name != key]
    schema = {
        "type": "object",
        "required": list(required),
        "properties": properties,
        "patternProperties": in_other_units,
        "additionalProperties": False,
    }
    return {name: value for name, value in schema.items() if value not in ([], {})}


def _part(kind: type, keys: Iterable[str] = (), required: Collection[str] | None = None) -> Schema:
    other_forms = _OTHER_FORMS.get(kind, {})
    own = {name: _field(each, *other_forms.get(name, ())) for name, each in declared(kind).items()}
    required = required_of(kind) if required is None else required
    return _object(keys or keys_of(kind), required, **own)


def _file(keys: Iterable[str], fields: Mapping[str, Field] = {}) -> Schema:
    texts = dict.fromkeys(sorted(names_of(fields)), _STRING)
    by_field = {"type": "object", "properties": texts, "additionalProperties": False}
    if fields is headings.FIELDS:
        by_field["patternProperties"] = {f"^{headings.SIZE}": _STRING}
    return _object(
        ("file", *keys, *parts.HINT_KEYS),
        ["file"],
        columns=_said("Headings that are not recognised. A blank leaves a field unread.", by_field),
        units=_said("Units that the headings lack.", by_field),
    )


def _pattern(keys: Iterable[str], value_key: str, value: Schema) -> Schema:
    return _object(
        keys,
        default=_said("What holds outside every window.", value),
        windows=_said("Later ones lie over earlier ones.", _list(_window(value_key, value))),
    )


def _window(value_key: str, value: Schema) -> Schema:
    own = {value_key: _said("What holds in this window.", value)}
    days = _said('As "mon-fri", "weekend" or "holidays".', _one_or_more(_STRING))
    required = [] if value is _FLAG else [value_key]
    return _object((*WINDOW_KEYS, value_key), required, days=days, **own)


_HOURS, _POWER, _SPEED = _ref("opening_hours"), _shape(KW), _or_text({"minimum": 0})
_TARIFF, _LOAD = (_ref("tariff_file"), _ref("tariff_pattern")), (_ref("load_file"), _ref("load"))
_ROAD = (_NUMBER, _STRING, _ref("traffic_file"), _ref("traffic_pattern"))
_CHARGE = _either(_ref("DemandCharge"), {"enum": [demand.OF_THE_TARIFF]})

# What a file may have in place of a field's plain form.
_OTHER_FORMS: dict[type, dict[str, tuple[Schema, ...]]] = {
    ts.Instance: {
        "jobs": (_ref("order_sheet"),),
        "tariff": _TARIFF,
        "customers": (_ref("customer_sheet"),),
        "crews": (_mapping(_either(_NUMBER, _ref("Headcount"), _ref("crew_pattern"))),),
        "distances_km": (_ref("distance_file"), _ref("distance_estimate")),
    },
    ts.Machine: {"setups": (_ref("setup_file"),), "unstaffed": (_HOURS,)},
    ts.Customer: {"traffic": _ROAD, "closed": (_HOURS,)},
    ts.Truck: {"fuel": (_ref("consumption"),)},
    ts.Site: {
        **dict.fromkeys(("base_load", "solar", "limit_kw"), _LOAD),
        "export_prices": _TARIFF,
        "demand_charges": (_FLAG, _one_or_more(_CHARGE)),
    },
    ts.DemandCharge: {"windows": (_HOURS,)},
}
# The keys that are no field of a data class.
_FURTHER_KEYS = {
    "$schema": _said("Where an editor finds this schema.", _STRING),
    "format": {"enum": [file.FORMAT]},
    "version": {"enum": [VERSION]},
    "days": _said("Calendar days to plan, in place of `horizon`.", _NUMBER | {"minimum": 0}),
    "holidays": _said("Dates, for the weekly patterns.", _list(_STRING)),
    "dock_hours": _said("When trucks can leave.", _HOURS),
    "shifts": _said("When it can run.", _HOURS),
    "staffed": _said("When someone is there to set it up and start it.", _HOURS),
    "job_defaults": _said("What a job leaves unsaid.", _ref("job_defaults")),
    "machine_defaults": _said("What a machine leaves unsaid.", _ref("machine_defaults")),
    "customer_defaults": _said("What a customer leaves unsaid.", _ref("customer_defaults")),
    "roads": _said("Traffic that customers may name.", _mapping(_either(_ref("Traffic"), *_ROAD))),
    "already_kw": _said("The month's peak so far, or each charge's.", _one_or_more(_POWER)),
    "billing_day": _said("On which a month's bill begins.", {"enum": [*range(1, 29)]}),
    "hours": _said('As "22:00-06:00".', _one_or_more(_STRING)),
    "months": _said('As "nov-mar" or [7, 8, 9].', _one_or_more(_shape(TEXT))),
    "empty_l_per_100km": _said("What it burns when empty.", _NUMBER),
    "full_l_per_100km": _said("What it burns at `full_load_kg`.", _NUMBER),
    "full_load_kg": _said("By default, its capacity.", _or_text({})),
    "speed_kmh": _said("At which it burns these litres; by default 60.", _SPEED),
    "surcharge": _said("Added to each price, per kWh or in `surcharge_unit`.", _NUMBER),
    "surcharge_unit": _said('As "ct/kWh".', _STRING),
    "file": _said("A path, relative to this file.", _STRING),
    "sheet": _said("The workbook's sheet, where several fit.", _shape(TEXT)),
    "encoding": _said('As "cp1252" or "gbk".', _STRING),
    "decimal": _said("How to read 1,200.", {"enum": [".", ","]}),
    "date_order": _said("How to read 03/04/2026.", {"enum": [*DATE_ORDERS]}),
    "select": _said("The column, zone, meter or list.", _one_or_more(_shape(TEXT))),
    "unit": _said("The figures' unit, where they have none.", _STRING),
    "timezone": _said("The zone of its times, if not the plant's.", _STRING),
    "stamps": _said("Whether a lone time starts or ends its interval.", {"enum": [*STAMPS]}),
    "fill": _said("Estimates what follows the last figure from like days.", _FLAG),
    "scale": _said("Multiplies each figure.", _NUMBER),
    "plant": _said("The plant's name in the table.", _shape(TEXT)),
    "detour": _said("The ratio of road to straight line.", _NUMBER | {"minimum": 1}),
}


def _definitions() -> dict[str, Schema]:
    found = {
        # Defaults may give a job's power, and a customer's distance and traffic.
        "Job": _part(ts.Job, required=["id", "duration"]),
        "job_defaults": _part(ts.Job, shop.JOB_DEFAULT_KEYS, ()),
        "Machine": _part(ts.Machine, ("id", *shop.MACHINE_KEYS)),
        "machine_defaults": _part(ts.Machine, shop.MACHINE_KEYS, ()),
        "Customer": _part(ts.Customer, ("id", *customers.CUSTOMER_KEYS), ["id"]),
        "customer_defaults": _part(ts.Customer, customers.CUSTOMER_KEYS, ()),
        "Tariff": _part(ts.Tariff, keys_of(ts.Tariff, *tariff.SURCHARGE_KEYS)),
        "Site": _part(ts.Site, site.SITE_KEYS),
        "DemandCharge": _part(ts.DemandCharge, demand.CHARGE_KEYS),
        "consumption": _object(fleet.CONSUMPTION_KEYS, fleet.CONSUMPTION_KEYS[:2]),
        "order_sheet": _file(parts.SHEET_KEYS, headings.FIELDS),
        "customer_sheet": _file(parts.SHEET_KEYS, customer_sheet.FIELDS),
        "setup_file": _file(shop.SETUP_FILE_KEYS, setups.FIELDS),
        "distance_file": _file(customers.DISTANCE_FILE_KEYS, distances.FIELDS),
        "distance_estimate": _object(["detour"], ["detour"]),
        "tariff_file": _file(tariff.TARIFF_FILE_KEYS),
        "traffic_file": _file(parts.SERIES_KEYS),
        "load_file": _file(site.PROFILE_FILE_KEYS),
        "tariff_pattern": _pattern(tariff.TARIFF_PATTERN_KEYS, "price", _NUMBER),
        "traffic_pattern": _pattern(PATTERN_KEYS, "speed_kmh", _SPEED),
        "crew_pattern": _pattern(PATTERN_KEYS, "people", _NUMBER | {"minimum": 0}),
        "load": _pattern(PATTERN_KEYS, "kw", _or_text({})),
        "opening_hours": _either(
            _one_or_more(_either(_STRING, _ref("opening_window"))),
            _pattern(PATTERN_KEYS, "open", _FLAG),
        ),
        "opening_window": _window("open", _FLAG),
    }
    # These keys mean something else there.
    found["DemandCharge"]["properties"]["days"] = found["opening_window"]["properties"]["days"]
    for name in ("Customer", "customer_defaults"):
        found[name]["properties"]["hours"] = _or_null(_said("When it takes deliveries.", _HOURS))
    return found | {k.__name__: _part(k) for k in _within(ts.Instance) if k.__name__ not in found}


def _within(kind: type) -> list[type]:
    inner = [each.kind.part for each in declared(kind).values() if each.kind.part]
    return [*inner, *(part for each in inner for part in _within(each))]


def instance_schema() -> Schema:
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "The instance file of tousched",
        **_part(ts.Instance, file.KEYS),
        "definitions": _definitions(),
    }
