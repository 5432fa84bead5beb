"""The words that planners and ERP systems use for a status, a priority, and yes and no."""

from __future__ import annotations

from typing import TypeVar

from tousched._read.orders.field import name_in
from tousched._tables.cells import Cell, CellError, folded, key, text, words

V = TypeVar("V")

# The status of an order that needs neither a machine nor a truck any more.
GONE = "gone"


def _meanings(spellings: dict[V, str]) -> dict[str, V]:
    return {name_in(word): each for each, spelled in spellings.items() for word in spelled.split()}


# "Confirmed" is left out: it means not begun in Odoo, and finished in SAP.
_PROGRESS = {
    "open": "open new created planned firmplanned firm released notstarted unstarted todo pending "
    "waiting queued scheduled ready draft approved crtd rel offen neu angelegt eröffnet erof "
    "freigegeben frei geplant eingeplant wartend nichtbegonnen "
    "未开始 未开工 待生产 待开工 待排产 新建 计划 已计划 已排产 下达 已下达",
    "running": "running started inprogress inprocess inproduction workinprogress wip pcnf "
    "partiallyconfirmed läuft laufend inarbeit inbearbeitung inproduktion infertigung "
    "begonnen gestartet angefangen teilrückgemeldet trüc trück "
    "进行中 生产中 加工中 执行中 开工 已开工 已开始",
    "done": "done finished complete completed closed ended produced reportedasfinished "
    "technicallycompleted cnf teco dlv clsd fertig erledigt abgeschlossen beendet "
    "fertiggemeldet rückgemeldet rück tabg glft 完成 已完成 完工 已完工 已关闭 结案 已结案",
    GONE: "cancelled canceled deleted void shipped delivered storniert gelöscht versandt "
    "versendet ausgeliefert 取消 已取消 作废 已作废 已发货",
}
_WEIGHTS = {
    0.25: "lowest verylow sehrniedrig 最低",
    0.5: "low c niedrig gering 低",
    1.0: "normal medium standard regular noturgent b mittel 中 普通 一般 正常",
    3.0: "high important a hoch wichtig 高 重要",
    10.0: "urgent veryurgent rush critical highest veryhigh dringend eilig eilauftrag kritisch "
    "sehrhoch 紧急 加急 特急 最高",
}
_STATUSES, _PRIORITIES = _meanings(_PROGRESS), _meanings(_WEIGHTS)
_ANSWERS = _meanings({True: "yes y true x 1 ja j wahr 是", False: "no n false 0 nein falsch 否"})


def status(cell: Cell) -> str | None:
    """None for a word that is unknown. Of codes such as SAP's "REL PCNF PRT", the furthest."""
    if found := _STATUSES.get(name_in(text(cell))):
        return found
    parts = words(cell)
    are_codes = text(cell).isupper() and all(len(part) <= 4 for part in parts)
    if not are_codes or {"not", "no"}.intersection(parts):
        return None
    known = filter(None, (_STATUSES.get(name_in(part)) for part in parts))
    return max(known, key=[*_PROGRESS].index, default=None)


def priority(cell: Cell) -> float | None:
    """The weight of a word, which may have a number beside it, as in "1 - High"."""
    return _PRIORITIES.get(name_in(text(cell)).strip("0123456789")) if key(cell) else None


def answer(cell: Cell) -> bool:
    found = True if text(cell) in ("✓", "✔", "√") else _ANSWERS.get(folded(cell))
    if found is None:
        raise CellError(f"{text(cell)!r} is neither yes nor no")
    return found
