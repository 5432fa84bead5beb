"""The work to be done."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, replace
from datetime import timedelta
from typing import Literal

from tousched._model import fields as check
from tousched._model import headings, kinds
from tousched._model.declared import Column, check_fields, declare, label, record
from tousched._model.errors import InputError
from tousched._model.fields import Time, minutes
from tousched._model.headings import PER_TIME
from tousched._model.limits import MAX_JOBS, MAX_MACHINES, MIN_DURATION
from tousched._model.lookup import EMPTY, RowNotes, by_name
from tousched._model.machines import Machine


def _machines(value: object, where: str) -> tuple[str, ...] | None:
    return check.identifiers(value, where, MAX_MACHINES) or None


def _steps(value: object, where: str) -> tuple[str, ...]:
    return () if value is None else tuple(dict.fromkeys(check.identifiers(value, where, MAX_JOBS)))


def _notes(value: object, where: str) -> Mapping[str, str]:
    return value if type(value) is RowNotes else by_name(value, where, lambda text, _: str(text))


@record("job")
class Job:
    """One order, or one step of an order: it runs once, and ships whole.

    ``due`` is the latest arrival at the customer, or the latest end where it does not ship.
    ``machines`` names the machines that can run it; None means all. ``remaining`` is what is left
    of ``duration`` once a part has been made. ``notes`` are only carried along to the sheets.
    """

    # fmt: off
    id: str = declare(kinds.TEXT, column=headings.ID)
    duration: float | timedelta = declare(
        kinds.LENGTH, "On a machine with a `speed_factor` of 1.", column=headings.DURATION)
    power_kw: float = declare(kinds.KW, "While it runs.", core="power", column=headings.POWER)
    _: KW_ONLY
    weight_kg: float = declare(
        kinds.KG, default=0.0, of="shipment", core="weight", column=headings.WEIGHT)
    customer: str | None = declare(
        kinds.ID, "Needed where there are several, except for a step.", default=None,
        refers_to="customer", of="shipment", column=headings.CUSTOMER)
    release: Time | None = declare(
        kinds.TIME, "The earliest start.", default=None, column=headings.RELEASE)
    due: Time | None = declare(
        kinds.DEADLINE, "The latest start of unloading, or the latest end if it does not ship.",
        default=None, of="shipment", core="due", column=headings.DUE)
    machines: Sequence[str] | None = declare(
        replace(kinds.ids(), check=_machines), "Those that can run it. None is all.",
        default=None, refers_to="machine", column=headings.MACHINES)
    late_cost_per_hour: float | None = declare(
        kinds.MONEY_PER_HOUR, "Makes `due` soft.", default=None, feature=True, of="order",
        core="late_rate", cost="lateness", column=Column("late_cost", further=(
            f"late|lateness|tardiness|delay+cost|costs|penalty+{PER_TIME} "
            f"verzugs|verspätungs+kosten|strafe+{PER_TIME} "
            "|每小时|每天+延期|逾期|拖期+成本|罚金|罚款",)))
    defer_cost: float | None = declare(
        kinds.MONEY, "Lets it be left out.", default=None, feature=True, of="order",
        core="defer_cost", cost="deferred", column=Column("defer_cost", further=(
            "defer|deferral|postponement|rejection|outsourcing+cost|costs|penalty "
            "verschiebe|verschiebungs|fremdvergabe+kosten 推迟|外协+成本|费用",)))
    holding_cost_per_hour: float = declare(
        kinds.MONEY_PER_HOUR, "While it waits, finished.", default=0.0, feature=True,
        core="holding_rate", cost="holding", column=Column("holding_cost", further=(
            f"holding|storage|carrying+cost|costs+{PER_TIME} "
            f"lager|lagerhaltungs+kosten+{PER_TIME} |每小时|每天+库存|仓储|持有+成本|费用",)))
    priority: float = declare(
        kinds.positive("weight"), "How much it matters under `allow_late`.", default=1.0,
        column=Column("priority", further=(
            "|order|job+priority prio priorität dringlichkeit urgency 优先级 优先度",)))
    after: Sequence[str] = declare(
        replace(kinds.ids(), check=_steps), "Its steps.", default=(), feature=True, staged=True,
        refers_to="job", column=Column("after", further=(
            "after predecessor+|s|id|ids dependson follows precededby previous+job|operation|step "
            "vorgänger+|auftrag|nr 前置+任务|工序|工单|订单 紧前+工序|任务 前道工序",)))
    wait: float | timedelta = declare(
        kinds.LENGTH, "From its end until it is ready.", default=0.0, staged=True, core="wait",
        column=Column("wait", further=(
            "wait|waiting|cooling|curing|drying|move|transfer+time wait waitafter "
            "warte|liege|abkühl|trocken|übergangs+zeit 等待|冷却|转运+时间|时长",)))
    durations: Mapping[str, float | timedelta] = declare(
        kinds.by("machine", kinds.DURATION), "In place of `duration` and `speed_factor`.",
        default=EMPTY, feature=True, refers_to="machine")
    powers_kw: Mapping[str, float] = declare(
        kinds.by("machine", kinds.KW), "In place of `power_kw` and `power_factor`.",
        default=EMPTY, feature=True, refers_to="machine")
    pausable: bool = declare(
        kinds.FLAG, "It stops for downtime, and goes on afterwards.", default=False,
        core="pausable", column=Column("pausable", further=(
            "pausable pauseable interruptible can|may+pause unterbrechbar pausierbar 可+暂停|中断 "
            "允许+暂停|中断",)))
    fixed_start: Time | None = declare(
        kinds.TIME, default=None, feature=True, column=Column("fixed_start", further=(
            "fixed|pinned|firm+start+|date|time muststart+|on|at fixstart "
            "fester|fixer|fixierter+start|beginn|starttermin 固定+开始|开工+|时间|日期",)))
    in_stock: bool = declare(
        kinds.FLAG, "It is already made, and its duration may be 0.", default=False,
        feature=True, staged=True, core="in_stock", column=Column("in_stock", further=(
            "instock fromstock auflager ablager lagernd vorrätig 现货 有库存",)))
    family: str | None = declare(
        kinds.TEXT, "For set-ups and batches.", default=None, refers_to="family",
        column=Column("family", further=(
            "family setup|changeover+family|group|class|code|key|type "
            "rüst+familie|gruppe|schlüssel familie 换型+组|族 换模组",
            "product|part|item+family produkt|teile|artikel+familie 产品+族|系列")))
    needs: Mapping[str, float] = declare(
        kinds.by("resource or crew", kinds.UNITS), "Held from its set-up to its end.",
        default=EMPTY, feature=True, refers_to="resource")
    status: Literal["open", "running", "done"] | None = declare(
        kinds.choice("open", "running", "done"), "None is as the old plan says.", default=None,
        column=Column("status", further=(
            "operation|op|step+status|state vorgangsstatus 工序状态", "status state zustand 状态",
            "job|order|wo|workorder|production|system+status auftragsstatus "
            "订单|工单|生产|任务+状态")))
    remaining: float | timedelta | None = declare(
        kinds.DURATION, "What is left of `duration`. Figures in `durations` shrink in proportion.",
        default=None, feature=True, column=Column("remaining", further=(
            "remaining+time|duration|work|runtime|hours|minutes time|hours|minutes+left|remaining "
            "rest+zeit|dauer|laufzeit 剩余+时间|工时|时长", "remaining")))
    sizes: Mapping[str, float] = declare(
        kinds.SIZES, "The room that it takes in a truck or a batch, in units such as pallets.",
        default=EMPTY, refers_to="unit")
    max_duration: float | timedelta | None = declare(
        kinds.LENGTH, "The longest that its batch may run. None is its own duration.",
        default=None, column=Column("max_duration", further=(
            "max|maximum|longest+duration|runtime|processingtime|soak|soaktime "
            "max|maximale|höchst+dauer|laufzeit|haltezeit 最长|最大+时长|加工时间|保温时间",)))
    max_wait: float | timedelta | None = declare(
        kinds.LENGTH, "The most from its end until each follower starts, or it is unloaded.",
        default=None, feature=True, core="max_wait", column=Column("max_wait", further=(
            "max|maximum|longest+wait|waiting|queue|hold|holding+|time shelflife potlife qtime "
            "max|maximale+wartezeit|liegezeit haltbarkeit topfzeit 最长|最大+等待+|时间 保质期",)))
    late_fee: float | None = declare(
        kinds.MONEY, "Paid once if it is late at all. Makes `due` soft.", default=None,
        feature=True, of="order", cost="lateness", column=Column("late_fee", further=(
            "late|lateness|delay+fee|fine|charge verzugs|verspätungs+gebühr|pauschale "
            "konventionalstrafe vertragsstrafe pönale 违约金 滞纳金",)))
    deliver_from: Time | None = declare(
        kinds.TIME, "The earliest start of unloading.", default=None, feature=True, of="shipment",
        column=Column("deliver_from", further=(
            "deliver|delivery+from|notbefore|after earliest+delivery|arrival+|date|time "
            "liefern|lieferung|anlieferung+ab früheste+lieferung|anlieferung "
            "frühesterliefertermin 最早+交货|送达|到货+|时间|日期",)))
    notes: Mapping[str, str] = declare(
        kinds.Kind("mapping", "text by heading", _notes),
        "Carried along to the sheets. Not kept by `to_dict`.",
        default=EMPTY, compare=False, repr=False)
    # fmt: on

    def __post_init__(self) -> None:
        check_fields(self)
        if minutes(self.duration) < MIN_DURATION and not self.in_stock:
            kinds.DURATION.check(self.duration, f"{label(self)}duration")
        if self.remaining is not None and self.status == "done":
            raise InputError(f"{label(self)}it is done, so it cannot have minutes remaining")
        if self.max_wait is not None or self.max_duration is not None:
            self._check_limits()
        if self.in_stock:
            making = {
                "after": self.after,
                "fixed_start": self.fixed_start is not None,
                "remaining": self.remaining,
                "status 'running'": self.status == "running",
            }
            for name in filter(making.get, making):
                reason = f"it is in_stock, so it does not run and cannot have {name}"
                raise InputError(label(self) + reason)

    def _check_limits(self) -> None:
        shortest = min(map(minutes, [self.duration, *self.durations.values()]))
        for name, least in (("wait", minutes(self.wait)), ("duration", shortest)):
            if (most := minutes(getattr(self, f"max_{name}"), least)) < least:
                raise InputError(
                    f"{label(self)}its max_{name} of {most:g} minutes is shorter than its {name} "
                    f"of {least:g}"
                )

    @property
    def _may_be_late(self) -> bool:
        return self.late_cost_per_hour is not None or self.late_fee is not None

    def _pauses_on(self, machine: Machine) -> bool:
        return self.pausable and not machine._takes_batches

    def _longest_on(self, machine: Machine) -> float:
        """The minutes that its batch may run."""
        return max(minutes(self.max_duration, 0.0), self._duration_on(machine))

    def _duration_on(self, machine: Machine) -> float:
        """The minutes of work that it still needs there."""
        usual = minutes(self.duration)
        whole = usual / machine.speed_factor
        if machine.id in self.durations:
            whole = minutes(self.durations[machine.id])
        return whole if self.remaining is None else whole * minutes(self.remaining) / usual

    def _power_on(self, machine: Machine) -> float:
        return self.powers_kw.get(machine.id, self.power_kw * machine.power_factor)
