"""The columns of an order sheet: those that `Job` declares, and those that only a sheet has."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from tousched._model import headings
from tousched._model.jobs import Job
from tousched._read.orders import values
from tousched._read.orders.by_kind import fields_of
from tousched._read.orders.cells import Sheet
from tousched._read.orders.field import Field, name_in
from tousched._tables.units import ENERGY, POWER, TIME

_OWN = fields_of(
    Job,
    **dict.fromkeys(("duration", "power"), values.work),
    customer=values.customers,
    machines=values.machines,
    priority=values.priorities,
    status=values.statuses,
    remaining=values.remaining,
)
# These are put together from several rows or columns.
_OWN |= {name: replace(_OWN[name], fills=None) for name in ("id", "after", "family")}
_ENERGY = replace(
    _OWN["power"],
    ranks=(),
    further=headings.ENERGY,
    measure=ENERGY,
    but_not=POWER,
    instead_of="power",
)
_QUANTITY = "quantity qty count copies pieces pcs menge anzahl stück stückzahl 数量 件数"

_PIECES = Field(further=(
    _QUANTITY,
    "operation|op|input|run+quantity|qty vorgangsmenge",
    "quantity|qty+to+manufacture|produce|make forquantity productqty "
    "order|ordered|total|totalorder|target|planned|production|prod|job|required+quantity|qty "
    "quantity|qty+ordered|required lotsize losgröße zuproduzierendemenge "
    "auftrags|gesamt|soll|plan|fertigungs|produktions|bestell+menge "
    "计划|生产|订单|计划生产|排产|工单|需求+数量",
), read=values.pieces)  # fmt: skip

_extra = partial(Field, extra=True)

FIELDS = {
    "id": _OWN["id"],
    "duration": _OWN["duration"],
    "time_per_piece": _OWN["duration"].per_piece(
        "duration", further="unittime piecetime stückzeit einzelzeit 单位工时"
    ),
    "power": replace(_OWN["power"], but_not=ENERGY),
    "energy": _ENERGY,
    "energy_per_piece": _ENERGY.per_piece("power", further="单位+能耗|电耗"),
    "weight": _OWN["weight"],
    "weight_per_piece": _OWN["weight"].per_piece(
        "weight", "unitweight 单重", further="pieceweight stückgewicht einzelgewicht 单位重量"
    ),
    "quantity": Field((_QUANTITY,), read=values.copies),
    "pieces": _PIECES,
    **{name: _OWN[name] for name in ("customer", "release", "due", "machines")},
    "operation": _extra(further=(
        "operation|oper|op|step|routingstep|sequence|seq+no|nr|num|number|seq|sequence "
        "vorgangs|arbeitsgang|ag|avo+nr|nummer vornr 工序+号|序号|编号|顺序 工步号",
        "operation oper op opr step routingstep operationid operationactivity activity "
        "vorgang arbeitsgang arbeitsfolge arbeitsschritt ag avo schritt 工序 工步",
        "sequence seq stage operationname operation|op|step+index|idx task+|id|no 工序名称",
    ), read=values.operations),
    "setup": _extra(further=(
        "setup|changeover+|time|duration rüst+zeit|dauer rüsten umrüstzeit einrichtzeit "
        "换型|换模|换线|准备|调机+时间|工时|时长",
    ), measure=TIME, read=partial(values.of_the_plant, Sheet.amounts)),
    "tool": _extra(further=(
        "tool|tooling|mould|mold|die|fixture+|s|id|no|nr|number|code "
        "werkzeug+|e|nr|nummer vorrichtung 模具|工装|夹具+|号|编号|编码",
    ), read=partial(values.of_the_plant, values.lists)),
    "people": _extra(further=(
        "people persons operators workers staff crew crewsize headcount manpower "
        "numberof|noof+people|operators|workers personen personal personalbedarf mitarbeiter "
        "bediener werker anzahl+personen|mitarbeiter|bediener|werker 人数 人员 操作人数 所需人数",
    ), read=partial(values.of_the_plant, values.counts)),
}  # fmt: skip
FIELDS |= {name: replace(f, extra=True) for name, f in _OWN.items() if name not in FIELDS}

SIZE = "size_"
_UNITS_OF_SIZE = (
    "pallet pallets palette paletten pal plt palletspaces stellplätze europaletten 托盘 托盘数",
    "m3 cbm volume volumen 体积",
    "rack racks gestell gestelle",
    "basket baskets korb körbe",
    "ldm loadingmetres loadingmeters lademeter",
)


def size_fields(units: Iterable[str]) -> dict[str, Field]:
    """A column for each unit in which the plant's machines and trucks have their room."""
    fields = {}
    for unit in units:
        own = name_in(unit)
        alike = (names for names in _UNITS_OF_SIZE if own in map(name_in, names.split()))
        spellings = f"|numberof|noof|anzahl+{own}|{own}s|{own.removesuffix('s') or own}"
        fields[SIZE + unit] = _extra((spellings,), tuple(alike), read=values.counts)
    return fields
