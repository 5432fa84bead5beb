"""A day of invented prices in each market's layout, read by a plant in another zone."""

from datetime import timedelta

import pytest

from tests.read.prices.ramp import AMERICAN_DAYS, CHICAGO, EUROPEAN_DAYS, Ramp

ELSEWHERE = "Asia/Dubai"
HOUR = timedelta(hours=1)


def line(*cells, between=","):
    return between.join(map(str, cells))


def nord_pool(ramp):
    row = "{0.begin:%d-%m-%Y;%H} - {0.hour_ending:02};1,5;{0.price},00"
    return ramp.lines("Elspot Prices in EUR/MWh;;;\n;Hours;SYS;XA", row), "XA"


def nord_pool_portal(ramp):
    header = "Delivery Start (CET);Delivery End (CET);XA Price (EUR);XB Price (EUR)"
    return ramp.lines(
        header, "{0.begin:%d.%m.%Y %H:%M:%S};{0.end:%d.%m.%Y %H:%M:%S};{0.price};1"
    ), "XA"


def epex(ramp):
    names = [f"Hour {name}" for name in (1, 2, "3A", "3B", *range(4, 25))]
    prices = {(s.hour_ending, s.begin.fold): s.price for s in ramp.slots}
    cells = [prices.get((int(n[5:].strip("AB")), n.endswith("B")), "") for n in names]
    title = "# 12/31/2025 12:50:12 PM : Prices - EPEX Spot Market Auction - somewhere"
    rows = line("Delivery day", *names, "Baseload"), line(f"{ramp.midnight:%d/%m/%Y}", *cells, 9)
    return "\n".join([title, *rows]), None


def omie(ramp):
    title = f"OMIE - Mercado;Fecha Emisión :01/02/2025 - 13:23;;{ramp.midnight:%d/%m/%Y};Precio"
    rows = [
        ["", *(slot.number for slot in ramp.slots)],
        ["Precio (EUR/MWh)", *(f"  {slot.price},00" for slot in ramp.slots)],
        ["Energía (MWh)", *("  900,0" for _ in ramp.slots)],
    ]
    return "\n".join([title, "", *(line(*row, "", between=";") for row in rows)]), None


def omie_plain(ramp):
    return ramp.lines(
        "MARGINALPDBC;", "{0.begin:%Y;%m;%d};{0.number};1.5;{0.price};"
    ) + "\n*", "Spain"


def gme(ramp):
    times = "<Data>{0.begin:%Y%m%d}</Data><Ora>{0.number}</Ora>"
    row = f"<P>{times}<PUN>1</PUN><X>{{0.price}},000000</X></P>"
    return ramp.lines("<NewDataSet>", row) + "</NewDataSet>", "X"


def ote(ramp):
    row = (
        "<I><Date>{0.begin:%Y-%m-%d}</Date><PeriodResolution>PT60M</PeriodResolution><PeriodIndex>"
        "{0.number}</PeriodIndex><Price>{0.price}</Price><HourlyPrice>1</HourlyPrice></I>"
    )
    return ramp.lines("<Result><Unit>EUR/MWh</Unit>", row) + "</Result>", None


def pse(ramp):
    return ramp.lines("dtime,rce_pln", "{0.end:%Y-%m-%d %H:%M:%S},{0.price}"), None


def energinet(ramp):
    row = "{0.begin:%Y-%m-%d %H:%M};XA;1,5;{0.price}\n{0.begin:%Y-%m-%d %H:%M};XB;1,5;1"
    return ramp.lines("HourDK;PriceArea;SpotPriceDKK;SpotPriceEUR", row), ["XA", "SpotPriceEUR"]


def elexon(ramp):
    header = "settlementDate,settlementPeriod,dataProvider,price,volume"
    return ramp.lines(header, "{0.begin:%Y-%m-%d}T00:00:00Z,{0.number},XMIDP,{0.price},900"), None


def octopus(ramp):
    text = ramp.lines(
        "value_inc_vat,valid_from", lambda s: f"{s.price / 10},{s.utc:%Y-%m-%dT%H:%M:%SZ}"
    )
    return text, None


def pjm(ramp):
    header = "datetime_beginning_utc,datetime_beginning_ept,pnode_id,total_lmp_da,loss_price_da"
    times = "{0.utc:%m/%d/%Y %I:%M:%S %p},{0.begin:%m/%d/%Y %I:%M:%S %p}"
    return ramp.lines(header, f"{times},51,{{0.price}},1\n{times},52,7,1"), "51"


def iso_new_england(ramp):
    header = (
        "C,Hourly LMP Report\nH,Date,Hour Ending,Location ID,Location Name,"
        "Locational Marginal Price,Energy Component\nH,Date,HE,String,String,Number,Number"
    )

    def rows(slot):
        # In spring it is hour 2 that is left out.
        hour = (slot.end.hour or 24) if slot.begin.month == 3 else slot.hour_ending
        times = f"D,{slot.begin:%m/%d/%Y},{hour:02}{'X' * slot.begin.fold}"
        return f"{times},1,.Z.A,{slot.price},1\n{times},2,.Z.B,7,1"

    return ramp.lines(header, rows) + "\nT,48 lines", ".Z.A"


def miso(ramp):
    title = f"Day Ahead Market LMPs\n{ramp.midnight:%m/%d/%Y}\n\n,,,All Hours-Ending are EST"
    rows = [
        line("Node,Type,Value", *(f"HE {slot.number}" for slot in ramp.slots)),
        line("A.HUB,Hub,LMP", *(slot.price for slot in ramp.slots)),
        line("A.HUB,Hub,MCC", *[1] * 24),
        line("B.HUB,Hub,LMP", *[2] * 24),
    ]
    return "\n".join([title, *rows]), "A.HUB"


def spp(ramp):
    def row(slot):
        return f"{slot.end:%m/%d/%Y %H:%M:%S},{slot.utc + HOUR:%m/%d/%Y %H:%M:%S},XA,{slot.price},1"

    return ramp.lines("Interval,GMTIntervalEnd,Settlement Location,LMP,MLC", row), "XA"


def ercot(ramp):
    def row(slot):
        numbers = f"{slot.hour_ending},{slot.begin.minute // 15 + 1}"
        return f"{slot.begin:%m/%d/%Y},{numbers},{slot.price},{'NY'[slot.begin.fold]}"

    header = "DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointPrice,DSTFlag"
    return ramp.lines(header, row), None


def caiso(ramp):
    def rows(slot):
        edges = (f"{edge:%Y-%m-%dT%H:%M:%S}-00:00" for edge in (slot.utc, slot.utc + HOUR))
        times = line(*edges, slot.begin.date(), slot.number, 0)
        return f"{times},XA,MCC,1,3,1\n{times},XA,LMP,1,{slot.price},2"

    header = "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,OPR_DT,OPR_HR,OPR_INTERVAL,NODE,LMP_TYPE"
    return ramp.lines(f"{header},POS,MW,GROUP", rows), None


def ieso(ramp):
    header = "\\\\Created at 2026-01-31 08:02:23,,,\nDate,Hour,HOEP,Hour 1 Predispatch"
    return ramp.lines(header, "{0.begin:%Y-%m-%d},{0.number},{0.price},1"), None


def ieso_zonal(ramp):
    row = "<H><PricingHour>{0.number}</PricingHour><ZonalPrice>{0.price}</ZonalPrice></H>"
    head = (
        f"<D><CreatedAt>2025-01-01</CreatedAt><DeliveryDate>{ramp.midnight:%Y-%m-%d}</DeliveryDate>"
    )
    return ramp.lines(head, row) + "</D>", None


def aeso(ramp):
    def row(slot):
        return (
            f'"{slot.begin:%m/%d/%Y} {slot.hour_ending:02}{"*" * slot.begin.fold}",{slot.price},1'
        )

    return ramp.lines('Pool Price\n\n""\n\nDate (HE),Price ($),30Ravg ($)', row), None


def emi(ramp):
    header = "TradingDate,TradingPeriod,PointOfConnection,DollarsPerMegawattHour"
    return ramp.lines(header, "{0.begin:%Y-%m-%d},{0.number},XYZ0111,{0.price}"), "XYZ0111"


def emc(ramp):
    header = "INFORMATION TYPE,DATE,PERIOD,USEP ($/MWh),LCP ($/MWh),DEMAND (MW)"
    return ramp.lines(header, "USEP,{0.begin:%d-%b-%Y},{0.number},{0.price},0,900"), None


def jepx(ramp):
    header = "受渡日,時刻コード,約定総量(kWh),システムプライス(円/kWh),エリアプライス東京(円/kWh)"
    return ramp.lines(
        header, lambda s: f"{s.begin:%Y/%m/%d},{s.number},9,1,{s.price / 1000}"
    ), "東京"


def iex(ramp):
    row = "{0.begin:%d-%m-%Y},{0.hour_ending},{0.begin:%H:%M} - {0.end:%H:%M},900,{0.price}"
    return ramp.lines("Date,Hour,Time Block,MCV (MW),MCP (Rs/MWh) *", row), None


def epex_half_hours(ramp):
    names = [
        f"Hour {s.hour_ending}{'B' * s.begin.fold} Q{s.begin.minute // 30 + 1}" for s in ramp.slots
    ]
    rows = line("Delivery day", *names), line(ramp.midnight.date(), *(s.price for s in ramp.slots))
    return "\n".join(["# Prices - EPEX Spot Market Auction", *rows]), None


def ieso_by_location(ramp):
    title = f"CREATED AT 2025/01/08 12:33:41 FOR {ramp.midnight:%Y/%m/%d}"
    header = "Delivery Hour,Pricing Location,LMP,Energy Loss Price"
    return ramp.lines(f"{title}\n{header}", "{0.number},A,7,1\n{0.number},B,{0.price},1"), "B"


SUMMER = ["2025-07-15"]
MARKETS = [
    *((make, "Europe/Berlin", 60, EUROPEAN_DAYS) for make in (nord_pool, nord_pool_portal, epex)),
    *((make, "Europe/Berlin", 60, EUROPEAN_DAYS) for make in (omie, gme, ote, energinet)),
    *((make, "Europe/Berlin", 15, EUROPEAN_DAYS) for make in (omie_plain, pse)),
    *((make, "Europe/London", 30, EUROPEAN_DAYS) for make in (elexon, octopus)),
    *((make, "America/New_York", 60, AMERICAN_DAYS) for make in (pjm, iso_new_england)),
    *((make, "Etc/GMT+5", 60, AMERICAN_DAYS) for make in (miso, ieso, ieso_zonal)),
    (epex_half_hours, "Europe/Berlin", 30, EUROPEAN_DAYS),
    (ieso_by_location, "Etc/GMT+5", 60, SUMMER),
    (spp, CHICAGO, 60, AMERICAN_DAYS),
    (ercot, CHICAGO, 15, AMERICAN_DAYS),
    (caiso, "America/Los_Angeles", 60, AMERICAN_DAYS),
    (aeso, "America/Edmonton", 60, AMERICAN_DAYS),
    (emi, "Pacific/Auckland", 30, ["2025-04-06", "2025-09-28"]),
    (emc, "Asia/Singapore", 30, SUMMER),
    (jepx, "Asia/Tokyo", 30, SUMMER),
    (iex, "Asia/Kolkata", 15, SUMMER),
]


@pytest.mark.parametrize(
    ("make", "zone", "minutes", "day"),
    [(*market, day) for *market, days in MARKETS for day in days],
)
def test_market(saved, make, zone, minutes, day):
    ramp = Ramp(day, zone, minutes)
    text, select = make(ramp)
    ramp.assert_read(saved(text, "download"), ELSEWHERE, select=select)
