"""The headings of those fields that have too many to stand beside their declarations."""

from tousched._model.declared import Column

# A new heading belongs under `further`, where it cannot change which column an old one finds.

ID = Column("id", (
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
))  # fmt: skip

DURATION = Column("duration", (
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
))  # fmt: skip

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


POWER = Column("power", (_POWER_NAMES, "kw mw", "load* demand*"), further=(
    "machine|electric|electrical|nominal|mean|required+power powerrating connectedload "
    "nenn|anschluss|maschinen|wirk|elektrische|mittlere+leistung leistungs+aufnahme|bedarf "
    "设备|机器|运行+功率",
    f"{_with_unit_only(_CONSUMPTION)} {_USE}",
))  # fmt: skip

ENERGY = (_CONSUMPTION, f"kwh mwh {_with_unit_only(_POWER_NAMES)} {_USE}")

WEIGHT = Column("weight", (
    "weight mass gewicht masse 重量 质量",
    "grossweight shippingweight payload 毛重",
    "netweight kg lb lbs tonnes 净重",
), further=(
    "load* demand*",
    "total|order|totalgross+weight gesamt|brutto|auftrags|versand+gewicht 总重 总重量 总毛重",
    "totalnetweight nettogewicht 总净重",
))  # fmt: skip

CUSTOMER = Column("customer", (
    "customer customerid client kunde 客户 客户编号",
    "customername clientname destination shipto 客户名称 目的地",
), further=(
    "shipto+party|name warenempfänger consignee 收货方 收货单位",
    "customer|cust+no|nr|num|number|code|account custid soldto+|party auftraggeber "
    "kunden+nr|nummer 客户+编码|代码 购货单位",
    "kundenname 客户简称",
))  # fmt: skip

# A planned or basic start is what an earlier plan chose, and so is no limit on this one.
RELEASE = Column("release", (
    "release releasedate releasetime earlieststart earliest notbefore availablefrom readydate "
    "readytime freigabe frühesterstart 最早开始 最早开始时间 最早开工 最早开工时间 释放时间",
), further=(
    "earlieststart+date|time|datetime start+after|notbefore|noearlierthan notbeforedate "
    "material|materials+available|availability|ready+|date|from|on "
    "frühester|frühestes|frühest+start|beginn+|termin|datum frühestens+|ab verfügbarab "
    "material+verfügbar|verfügbarab|verfügbarkeit|bereitstellung|bereitstellungsdatum "
    "freigabe+datum|termin 最早+开始|开工+日期 |物料+齐套|到料+日期|时间",
))  # fmt: skip

# What was promised to the customer outranks what the order is set to, and that a schedule's date.
DUE = Column("due", (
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
))  # fmt: skip

MACHINES = Column("machines", (
    "machines machine machineid allowedmachines eligiblemachines maschine maschinen 机器 设备 机台",
), further=(
    "machine+no|nr|number|code|center|centre maschinen+nr|nummer 设备|机器|机台+号|编号|编码",
    "machinename maschinenname mach 设备|机器|机台+名称 机床 生产|加工+设备",
    "workstation+|s|id|name arbeitsstation 工作站 工位",
    "|manufacturing|main+work+center|centre|ctr|cntr+|s|id|no|code arbpl "
    "arbeitsplatz+|nr|nummer arbeitsplätze 工作中心+|编码|编号|代码",
    "work+center|centre+name 工作中心名称 resource|equipment+|s|id|name ressource anlage 资源",
    "production|prod+line fertigungslinie produktionslinie 产线 生产线",
))  # fmt: skip

DISTANCE = (
    "|road|driving|travel|total|route+distance|dist|length entfernung distanz strecke fahrstrecke "
    "距离 里程 运距",
    "km kilometers kilometres kilometer miles meters metres 公里 total*",
    "distancia distanza afstand",
)
PER_TIME = "|per|pro|je+|h|hr|hour|d|day|week|min|minute|std|stunde|tag|woche"
