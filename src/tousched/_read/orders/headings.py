"""Each field of an order: its headings in planners' and ERP sheets, and how it is read."""

from __future__ import annotations

from functools import partial

from tousched._read.orders import values
from tousched._read.orders.cells import Sheet
from tousched._read.orders.field import Field
from tousched._read.orders.times import times_of
from tousched._tables.units import ENERGY, POWER, TIME, WEIGHT

# A new heading belongs under `further`, where it cannot change which column an old one finds.

_ID = Field((
    "id jobid job jobno jobnr jobnumber jobcode 任务号 任务编号 作业号 作业编号 工件号 "
    "工件编号 工件",
    "orderid order orderno ordernr ordernumber workorder wo auftrag auftragsnr auftragsnummer "
    "订单号 订单编号 订单 工单号 工单编号 工单 单号",
    "jobname ordername task taskid taskname batch batchid lot ref reference 编号 任务 作业 批次",
    "name 名称 任务名称",
    "no nr number 序号",
    "item product part partno sku article 产品 产品名称",
), further=(
    "jobnum jobcard+|id|no|number work|production|prod|manufacturing|mfg|process|shop+order+"
    "|id|no|nr|num|number|code mo|wo+|id|no|num|number ordernum aufnr "
    "fertigungs|produktions|prozess|arbeits|betriebs+auftrag+|nr|snr|snummer fa+nr|nummer "
    "auftragnr 生产|制造|加工+订单|工单|任务单|单+|号|编号|编码 工单编码 任务单号 制令单号",
    "document+no|number production referenz belegnr belegnummer 单据编号 单据号",
    "salesorder+|id|no|number plannedorder planauftrag kundenauftrag 销售订单+|号",
), read=values.ids)  # fmt: skip

_DURATION = Field((
    "duration processingtime processtime productiontime machiningtime machinetime runtime "
    "jobduration dauer laufzeit bearbeitungszeit 加工时间 加工时长 生产时间 生产时长 处理时间 "
    "持续时间 运行时间 时长 工时 耗时 用时",
    "time cycletime minutes min mins hours hrs 时间",
), further=(
    "expected|planned|estimated|est|total|operation|processing|production|run+duration "
    "durationexpected |expected+timerequired requiredtime operationtime timeinmins "
    "planned|estimated|est|expected|total+run|processing|production|operation|machine+time "
    "|est|estimated|planned|total+run|prod|production|machine|processing+hours|hrs|minutes "
    "erwartete|geplante|voraussichtliche+dauer "
    "bearbeitungs|fertigungs|produktions|vorgangs|soll|plan|gesamt+dauer "
    "fertigungs|produktions|maschinen|belegungs+zeit maschinen+laufzeit|stunden "
    "计划|预计|预期|总|加工|生产|机器|作业+工时|时长 所需时间",
    "planned|estimated|est|expected|total|required+time|hours|hrs|minutes estimatedwork "
    "soll|plan|gesamt+zeit|stunden zeit stunden minuten",
), measure=TIME, read=values.work, fills="duration")  # fmt: skip

_POWER_NAMES = (
    "power powerdraw powerdemand powerconsumption ratedpower averagepower avgpower leistung "
    "功率 加工功率 额定功率 用电功率 平均功率"
)
_CONSUMPTION = (
    "|total|electric|electrical+energy+|use|usage|consumption|demand|required|perjob|perorder "
    "electricity+|use|usage|consumption energie+|bedarf|verbrauch strom+bedarf|verbrauch "
    "|总+能耗|电耗|电量|耗电|耗电量|用电量"
)
_USE = "consumption* usage* verbrauch* strom* load* demand*"


def _with_unit_only(names: str) -> str:
    return " ".join(f"{name}+*" for name in names.split())


_POWER = Field((_POWER_NAMES, "kw mw", "load* demand*"), further=(
    "machine|electric|electrical|nominal|mean|required+power powerrating connectedload "
    "nenn|anschluss|maschinen|wirk|elektrische|mittlere+leistung leistungs+aufnahme|bedarf "
    "设备|机器|运行+功率",
    f"{_with_unit_only(_CONSUMPTION)} {_USE}",
), measure=POWER, but_not=ENERGY, read=values.work, fills="power_kw")  # fmt: skip

_ENERGY = Field(further=(
    _CONSUMPTION, f"kwh mwh {_with_unit_only(_POWER_NAMES)} {_USE}"
), measure=ENERGY, but_not=POWER, instead_of="power", read=values.work,
    fills="power_kw")  # fmt: skip

_WEIGHT = Field((
    "weight mass gewicht masse 重量 质量",
    "grossweight shippingweight payload 毛重",
    "netweight kg lb lbs tonnes 净重",
), further=(
    "load* demand*",
    "total|order|totalgross+weight gesamt|brutto|auftrags|versand+gewicht 总重 总重量 总毛重",
    "totalnetweight nettogewicht 总净重",
), measure=WEIGHT, read=Sheet.amounts, fills="weight_kg")  # fmt: skip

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

_CUSTOMER = Field((
    "customer customerid client kunde 客户 客户编号",
    "customername clientname destination shipto 客户名称 目的地",
), further=(
    "shipto+party|name warenempfänger consignee 收货方 收货单位",
    "customer|cust+no|nr|num|number|code|account custid soldto+|party auftraggeber "
    "kunden+nr|nummer 客户+编码|代码 购货单位",
    "kundenname 客户简称",
), read=values.customers, fills="customer")  # fmt: skip

# A planned or basic start is what an earlier plan chose, and so is no limit on this one.
_RELEASE = Field((
    "release releasedate releasetime earlieststart earliest notbefore availablefrom readydate "
    "readytime freigabe frühesterstart 最早开始 最早开始时间 最早开工 最早开工时间 释放时间",
), further=(
    "earlieststart+date|time|datetime start+after|notbefore|noearlierthan notbeforedate "
    "material|materials+available|availability|ready+|date|from|on "
    "frühester|frühestes|frühest+start|beginn+|termin|datum frühestens+|ab verfügbarab "
    "material+verfügbar|verfügbarab|verfügbarkeit|bereitstellung|bereitstellungsdatum "
    "freigabe+datum|termin 最早+开始|开工+日期 |物料+齐套|到料+日期|时间",
), measure=TIME, holds_dates=True, read=times_of, fills="release")  # fmt: skip

# What was promised to the customer outranks what the order is set to, and that a schedule's date.
_DUE = Field((
    "due duedate duetime dueby dueat deadline deliverby fällig fälligkeit liefertermin termin "
    "交期 交货期 交货日期 交货时间 交付日期 交付时间 截止时间 截止日期",
    "deliverydate latestarrival requiredby lieferdatum",
), further=(
    "req|required|order|job|customer+duedate|due duedatetime dueon datedue "
    "datedeadline deadlinedate "
    "need|needed|required|finish|mustfinish|complete+by+|date "
    "need|required|req|requirement|want|promise|promised|commit|commitment+date "
    "date+needed|required|promised promised+|by|for targetdate deliverydeadline deldate "
    "expected|requested|req|required|promised|confirmed|planned|customer|latest+"
    "delivery|deliv+|date "
    "fälligkeits+datum|termin fällig+am|bis frist lieferfrist liefertag fertigbis "
    "wunsch|kunden|kundenwunsch|bedarfs|soll|wunschliefer|bestätigterliefer+termin|datum "
    "客户|要求|客户要求|订单|承诺|计划|预计+交期|交货期|交货日期|交付日期 "
    "需求|要货|交货|到期|要求完成|要求完工+日|日期|时间 最后|交货|交付+期限",
    "|requested|required|promised|confirmed|planned|expected|scheduled+"
    "ship|shipping|shipment|dispatch+date shipby+|date promisedship "
    "versand|auslieferungs|warenausgangs+datum|termin |预|预计|计划+发货|出货+日期|时间",
    "basic+finish|fin|end+|date gltrp eck+endtermin|ende|enddatum endeeck "
    "latest+finish|end|completion+|date|time spätestes+ende|enddatum spätesterendtermin "
    "最迟|最晚+完成|完工+|日期|时间 基本+完成|结束+日期",
    "planned|plan|target|expected|production|requested|required+finish|end|completion+"
    "|date|time dateplannedfinished endtermin fertigstellungs|fertig+termin|datum "
    "geplantes|plan|soll+ende|enddatum geplanter|plan|soll+endtermin "
    "计划|预计|预+完工|完成|结束+|日|日期|时间",
    "scheduled|sched+finish|end|completion+|date|time terminiertesende gltrs",
    "finish|end|ending|completion+date endingdatetime enddatum fertigstellung "
    "完成|完工|结束+日期|时间",
), measure=TIME, holds_dates=True, read=times_of, fills="due")  # fmt: skip

_MACHINES = Field((
    "machines machine machineid allowedmachines eligiblemachines maschine maschinen 机器 设备 机台",
), further=(
    "machine+no|nr|number|code|center|centre maschinen+nr|nummer 设备|机器|机台+号|编号|编码",
    "machinename maschinenname mach 设备|机器|机台+名称 机床 生产|加工+设备",
    "workstation+|s|id|name arbeitsstation 工作站 工位",
    "|manufacturing|main+work+center|centre|ctr|cntr+|s|id|no|code arbpl "
    "arbeitsplatz+|nr|nummer arbeitsplätze 工作中心+|编码|编号|代码",
    "work+center|centre+name 工作中心名称 resource|equipment+|s|id|name ressource anlage 资源",
    "production|prod+line fertigungslinie produktionslinie 产线 生产线",
), read=values.machines, fills="machines")  # fmt: skip

_PER_TIME = "|per|pro|je+|h|hr|hour|d|day|week|min|minute|std|stunde|tag|woche"
_extra = partial(Field, extra=True)

FIELDS = {
    "id": _ID,
    "duration": _DURATION,
    "time_per_piece": _DURATION.per_piece(
        "duration", further="unittime piecetime stückzeit einzelzeit 单位工时"
    ),
    "power": _POWER,
    "energy": _ENERGY,
    "energy_per_piece": _ENERGY.per_piece("power", further="单位+能耗|电耗"),
    "weight": _WEIGHT,
    "weight_per_piece": _WEIGHT.per_piece(
        "weight", "unitweight 单重", further="pieceweight stückgewicht einzelgewicht 单位重量"
    ),
    "quantity": Field((_QUANTITY,), read=values.copies),
    "pieces": _PIECES,
    "customer": _CUSTOMER,
    "release": _RELEASE,
    "due": _DUE,
    "machines": _MACHINES,
    "operation": _extra(further=(
        "operation|oper|op|step|routingstep|sequence|seq+no|nr|num|number|seq|sequence "
        "vorgangs|arbeitsgang|ag|avo+nr|nummer vornr 工序+号|序号|编号|顺序 工步号",
        "operation oper op opr step routingstep operationid operationactivity activity "
        "vorgang arbeitsgang arbeitsfolge arbeitsschritt ag avo schritt 工序 工步",
        "sequence seq stage operationname operation|op|step+index|idx task+|id|no 工序名称",
    ), read=values.operations),
    "after": _extra(further=(
        "after predecessor+|s|id|ids dependson follows precededby previous+job|operation|step "
        "vorgänger+|auftrag|nr 前置+任务|工序|工单|订单 紧前+工序|任务 前道工序",
    ), read=partial(values.if_staged, values.lists)),
    "family": _extra(further=(
        "family setup|changeover+family|group|class|code|key|type rüst+familie|gruppe|schlüssel "
        "familie 换型+组|族 换模组",
        "product|part|item+family produkt|teile|artikel+familie 产品+族|系列",
    )),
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
    "priority": _extra(further=(
        "|order|job+priority prio priorität dringlichkeit urgency 优先级 优先度",
    ), read=values.priorities, fills="priority"),
    "status": _extra(further=(
        "operation|op|step+status|state vorgangsstatus 工序状态",
        "status state zustand 状态",
        "job|order|wo|workorder|production|system+status auftragsstatus "
        "订单|工单|生产|任务+状态",
    ), read=values.statuses, fills="status"),
    "remaining": _extra(further=(
        "remaining+time|duration|work|runtime|hours|minutes time|hours|minutes+left|remaining "
        "rest+zeit|dauer|laufzeit 剩余+时间|工时|时长",
        "remaining",
    ), measure=TIME, read=values.remaining, fills="remaining"),
    "wait": _extra(further=(
        "wait|waiting|cooling|curing|drying|move|transfer+time wait waitafter "
        "warte|liege|abkühl|trocken|übergangs+zeit 等待|冷却|转运+时间|时长",
    ), measure=TIME, read=partial(values.if_staged, Sheet.amounts), fills="wait"),
    "late_cost": _extra(further=(
        f"late|lateness|tardiness|delay+cost|costs|penalty+{_PER_TIME} "
        f"verzugs|verspätungs+kosten|strafe+{_PER_TIME} |每小时|每天+延期|逾期|拖期+成本|罚金|罚款",
    ), read=values.costs, fills="late_cost_per_hour"),
    "defer_cost": _extra(further=(
        "defer|deferral|postponement|rejection|outsourcing+cost|costs|penalty "
        "verschiebe|verschiebungs|fremdvergabe+kosten 推迟|外协+成本|费用",
    ), read=values.costs, fills="defer_cost"),
    "holding_cost": _extra(further=(
        f"holding|storage|carrying+cost|costs+{_PER_TIME} "
        f"lager|lagerhaltungs+kosten+{_PER_TIME} |每小时|每天+库存|仓储|持有+成本|费用",
    ), read=values.costs, fills="holding_cost_per_hour"),
    "pausable": _extra(further=(
        "pausable pauseable interruptible can|may+pause unterbrechbar pausierbar 可+暂停|中断 "
        "允许+暂停|中断",
    ), read=values.answers, fills="pausable"),
    "fixed_start": _extra(further=(
        "fixed|pinned|firm+start+|date|time muststart+|on|at fixstart "
        "fester|fixer|fixierter+start|beginn|starttermin 固定+开始|开工+|时间|日期",
    ), measure=TIME, holds_dates=True, read=times_of, fills="fixed_start"),
    "in_stock": _extra(further=(
        "instock fromstock auflager ablager lagernd vorrätig 现货 有库存",
    ), read=partial(values.if_staged, values.answers), fills="in_stock"),
}  # fmt: skip
