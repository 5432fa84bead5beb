"""Which column of an order sheet holds which field of a job, and in what unit."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property

from tousched._model.errors import InputError
from tousched._model.fields import of_type, one_of, suggestion
from tousched._tables.cells import folded, key, split_heading, words
from tousched._tables.table import Table
from tousched._tables.units import POWER, TIME, WEIGHT, Measure

# "Load (kW)" is a power, and "Load (t)" a weight.
_KNOWN_BY_UNIT = ("load", "demand")


@dataclass(frozen=True)
class Field:
    """A field's headings, in ranks: one of an earlier rank wins over one of a later."""

    ranks: tuple[str, ...]
    measure: Measure | None = None

    @cached_property
    def _rank_of(self) -> dict[str, int]:
        return {name: rank for rank, names in enumerate(self.ranks) for name in names.split()}

    def match(self, heading: str) -> tuple[int, str] | None:
        """The heading's rank, and the unit in it, as in "Power (kW)" or "power_kw"."""
        name, bracketed = split_heading(heading)
        name, units = key(name), self.measure.factors if self.measure else {}
        if name in self._rank_of:
            return self._rank_of[name], bracketed or (name if name in units else "")
        for unit in filter(name.endswith, units):
            # One letter is a unit only as a word of its own: "times" is not in seconds.
            if len(unit.encode()) > 1 or words(heading)[-1] == unit:
                stem = name.removesuffix(unit)
                for known in (stem, stem.removesuffix("in")):
                    if known in self._rank_of:
                        return self._rank_of[known], unit
                if stem in _KNOWN_BY_UNIT:
                    return len(self.ranks), unit
        if name in _KNOWN_BY_UNIT and key(bracketed) in units:
            return len(self.ranks), bracketed
        return None

    def resembles(self, heading: str) -> bool:
        names = [name for name in self._rank_of if len(name) > 2 or not name.isascii()]
        parts = [key(split_heading(heading)[0]), *words(heading)]
        in_chinese = any(name in heading for name in names if not name.isascii())
        return in_chinese or any(get_close_matches(part, names, 1, 0.85) for part in parts)


FIELDS = {
    "id": Field((
        "id jobid job jobno jobnr jobnumber jobcode 任务号 任务编号 作业号 作业编号 工件号 "
        "工件编号 工件",
        "orderid order orderno ordernr ordernumber workorder wo auftrag auftragsnr auftragsnummer "
        "订单号 订单编号 订单 工单号 工单编号 工单 单号",
        "jobname ordername task taskid taskname batch batchid lot ref reference "
        "编号 任务 作业 批次",
        "name 名称 任务名称",
        "no nr number 序号",
        "item product part partno sku article 产品 产品名称",
    )),
    "duration": Field((
        "duration processingtime processtime productiontime machiningtime machinetime runtime "
        "jobduration dauer laufzeit bearbeitungszeit 加工时间 加工时长 生产时间 生产时长 处理时间 "
        "持续时间 运行时间 时长 工时 耗时 用时",
        "time cycletime minutes min mins hours hrs 时间",
    ), TIME),
    "power": Field((
        "power powerdraw powerdemand powerconsumption ratedpower averagepower avgpower leistung "
        "功率 加工功率 额定功率 用电功率 平均功率",
        "kw mw",
    ), POWER),
    "weight": Field((
        "weight mass gewicht masse 重量 质量",
        "grossweight shippingweight payload 毛重",
        "netweight unitweight kg lb lbs tonnes 净重 单重",
    ), WEIGHT),
    "quantity": Field((
        "quantity qty count copies pieces pcs menge anzahl stück stückzahl 数量 件数",
    )),
    "customer": Field((
        "customer customerid client kunde 客户 客户编号",
        "customername clientname destination shipto 客户名称 目的地",
    )),
    "release": Field((
        "release releasedate releasetime earlieststart earliest notbefore availablefrom readydate "
        "readytime freigabe frühesterstart 最早开始 最早开始时间 最早开工 最早开工时间 释放时间",
    ), TIME),
    "due": Field((
        "due duedate duetime dueby dueat deadline deliverby fällig fälligkeit liefertermin termin "
        "交期 交货期 交货日期 交货时间 交付日期 交付时间 截止时间 截止日期",
        "deliverydate latestarrival requiredby lieferdatum",
    ), TIME),
    "machines": Field((
        "machines machine machineid allowedmachines eligiblemachines maschine maschinen "
        "机器 设备 机台",
    )),
}  # fmt: skip
_REQUIRED = ("id", "duration", "power")
_ALIASES = {"power_kw": "power", "weight_kg": "weight", "machine": "machines"}


@dataclass(frozen=True)
class Column:
    """``unit`` is empty where none is given. ``time_of_day`` completes a column of dates."""

    index: int
    unit: str = ""
    time_of_day: int | None = None


def by_field(option: object, where: str) -> dict[str, str]:
    """The user's ``columns`` or ``units``, checked."""
    if option is not None and not isinstance(option, Mapping):
        raise InputError(f"{where} must map fields to text, such as {{'duration': ...}}")
    return {
        one_of(_ALIASES.get(field, field), list(FIELDS), f"{where}: the field"): of_type(
            value, str, f"{where} {field}"
        )
        for field, value in (option or {}).items()
    }


def is_known(heading: str) -> bool:
    return any(field.match(heading) for field in FIELDS.values())


def find_columns(
    table: Table, chosen: Mapping[str, str], units: Mapping[str, str], required: tuple[str, ...]
) -> dict[str, Column]:
    """``chosen`` maps fields to headings; an empty heading leaves the field unread."""
    found = {name: _chosen(table, name, heading) for name, heading in chosen.items() if heading}
    taken = {column.index for column in found.values()}
    for name in FIELDS:
        if name not in chosen and (column := _recognised(table, name, taken)):
            found[name] = column
    required = (*_REQUIRED, *(name for name in required if name not in chosen))
    if missing := [name for name in required if name not in found]:
        raise InputError(
            f"{table.name} has no column for {' or '.join(missing)}; its headings are "
            f"{table.headings()}. Name one with columns (--column {missing[0]}=HEADING)"
        )
    for name, unit in units.items():
        if name in found:
            found[name] = _with_unit(table, name, found[name], unit)
    _warn_of_lookalikes(table, found, chosen)
    return found


def _chosen(table: Table, name: str, heading: str) -> Column:
    for same in (folded, key, lambda h: key(split_heading(h)[0])):
        fits = [k for k, h in enumerate(table.header) if same(h) and same(h) == same(heading)]
        if len(fits) > 1:
            raise InputError(f"{table.name} has several columns named {heading!r}; rename one")
        if fits:
            typed, measure = table.header[fits[0]], FIELDS[name].measure
            last = [w for w in words(typed)[-1:] if measure and w in measure.factors]
            return Column(fits[0], split_heading(typed)[1] or "".join(last))
    raise InputError(f"{table.name} has no column {heading!r}; {suggestion(heading, table.header)}")


def _recognised(table: Table, name: str, taken: set[int]) -> Column | None:
    matches = {
        k: match
        for k, heading in enumerate(table.header)
        if k not in taken and (match := FIELDS[name].match(heading))
    }
    if not matches:
        return None
    top = min(rank for rank, _ in matches.values())
    best = [k for k, (rank, _) in matches.items() if rank == top]
    if len(best) == 1:
        return Column(best[0], matches[best[0]][1])
    roles = {words(table.header[k])[-1]: k for k in best}
    if name in ("release", "due") and len(best) == 2 and set(roles) == {"date", "time"}:
        return Column(roles["date"], matches[roles["date"]][1], roles["time"])
    raise InputError(
        f"{table.name} has several columns for {name}: "
        f"{', '.join(repr(table.header[k]) for k in best)}. "
        f"Choose one with columns (--column {name}=HEADING)"
    )


def _with_unit(table: Table, name: str, column: Column, unit: str) -> Column:
    measure, heading = FIELDS[name].measure, table.header[column.index]
    if measure is None:
        raise InputError(f"units: {name} takes no unit")
    if measure.factors.get(key(column.unit), factor := measure.factor(unit)) != factor:
        raise InputError(
            f"{table.name}: units gives {name} in {unit}, but its heading is {heading!r}"
        )
    return Column(column.index, unit, column.time_of_day)


def _warn_of_lookalikes(
    table: Table, found: Mapping[str, Column], chosen: Mapping[str, str]
) -> None:
    """Extra columns are usual, but one that was meant as a limit must not vanish unseen."""
    used = {k for column in found.values() for k in (column.index, column.time_of_day)}
    unused = [heading for k, heading in enumerate(table.header[:200]) if k not in used]
    for name in [name for name in FIELDS if name not in found and name not in chosen]:
        for heading in filter(FIELDS[name].resembles, unused):
            warnings.warn(
                f"{table.name}: the column {heading!r} is not read; if it holds the {name}, "
                f"say so with columns (--column {name}=HEADING)",
                stacklevel=2,
            )
