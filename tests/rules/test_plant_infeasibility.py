"""Why a shop, a site or a fleet allows no plan, and near misses that do allow one."""

import pytest

import tousched as ts
from tousched._rules.infeasibility import require_possible

SHIFTS = [ts.Machine("M", downtime=[(480, 720), (1200, 1440)])]
TWO = [ts.Machine("M"), ts.Machine("N")]
ROAD = ts.Traffic([1], [60])
NOON_SUN = ts.PowerProfile([600, 720, 1440], [0, 80, 0])


def job(name="A", duration=60, kw=100, **fields):
    return ts.Job(name, duration, kw, **fields)


def day(*jobs, **fields):
    return ts.Instance(jobs, ts.Tariff([1440], [1]), dispatch="staged", **fields)


def delivered(*jobs, door=(), table=None, kinds=({},)):
    customers = [ts.Customer("far", 120, ROAD, **dict(door))]
    customers += [ts.Customer("near", 10, ROAD)] * bool(table)
    fleet = [
        ts.Truck(**{"capacity_kg": 10, "fuel_price": 1, "id": f"T{k}", **kind})
        for k, kind in enumerate(kinds)
    ]
    return day(*jobs, customers=customers, fleet=fleet, distances_km=table)


def limited(*jobs, machines=(), **site):
    return day(*jobs, machines=machines, site=ts.Site(**site))


def chain(**last):
    return job("A", wait=30), job("B", after=["A"]), job("C", after=["B"], **last)


def with_a_die(*jobs, count=1):
    return day(*jobs, machines=TWO, resources={"die": count})


DIE = {"needs": {"die": 1}}
SHORTCUT = [[0, 20], [20, 0]]
# An instance, the words of its one reason, and its nearest neighbour that has a plan.
CASES = {
    "chain": (
        day(*chain(due=209)),
        "earliest end is minute 210 (hour 3.5); it follows jobs 'A', 'B'",
        day(*chain(due=210)),
    ),
    "soft due date": (
        day(job(due=59)),
        "its earliest end is minute 60",
        day(job(due=59, late_cost_per_hour=0)),
    ),
    "step of a job that must run": (
        day(job(due=59, defer_cost=1), job("B", after=["A"])),
        "job 'A' is due at minute 59",
        day(job(due=59, defer_cost=1), job("B", after=["A"], defer_cost=1)),
    ),
    "steps that crowd a machine": (
        day(job(), job("B"), job("C", after=["A", "B"], due=179)),
        "jobs 'A', 'B' need 120 min (2 h) of machine time, but only 119 min",
        day(job(), job("B"), job("C", after=["A", "B"], due=180)),
    ),
    "long order on two shifts": (
        day(job(duration=900), machines=SHIFTS),
        "stretch is 480 min (8 h); it would fit if it were pausable",
        day(job(duration=900, pausable=True), machines=SHIFTS),
    ),
    "too long even with pauses": (
        day(job(duration=961, pausable=True), machines=SHIFTS),
        "its free time is 960 min",
        day(job(duration=961, remaining=960, pausable=True), machines=SHIFTS),
    ),
    "duration by machine": (
        day(job(durations={"M": 99, "N": 91}, due=90), machines=TWO),
        "its earliest end is minute 91",
        day(job(duration=2000, durations={"N": 90}, due=90), machines=TWO),
    ),
    "stock": (
        day(job(in_stock=True, release=50, due=40)),
        "in stock only from minute 50",
        day(job(in_stock=True, due=0)),
    ),
    "overdue": (day(job(due=-5)), "due at minute -5", day(job(due=-5, status="done"))),
    "more than there is": (
        with_a_die(job(needs={"die": 2})),
        "needs 2 of 'die', but its count is 1",
        with_a_die(job(needs={"die": 2}), count=2),
    ),
    "busy resource": (
        with_a_die(job(due=119, **DIE), job("B", due=119, **DIE)),
        "need 120 min (2 h) of 'die', whose count is 1, but only 119 min",
        with_a_die(job(due=120, **DIE), job("B", due=120, **DIE)),
    ),
    "fixed starts on a machine": (
        day(job(fixed_start=0), job("B", fixed_start=59)),
        "jobs 'A', 'B' all run at minute 59, but have only 'machine'",
        day(job(fixed_start=0), job("B", fixed_start=59), machines=TWO),
    ),
    "fixed starts with one die": (
        with_a_die(job(fixed_start=0, **DIE), job("B", fixed_start=59, **DIE)),
        "need 2 of 'die' at minute 59",
        with_a_die(job(fixed_start=0, **DIE), job("B", fixed_start=60, **DIE)),
    ),
    "fixed start in downtime": (
        day(job(fixed_start=450), machines=SHIFTS),
        "'M' is not free from minute 480",
        day(job(fixed_start=450, pausable=True), machines=SHIFTS),
    ),
    "fixed start before its step": (
        day(*chain(fixed_start=149)),
        "cannot start before minute 150",
        day(*chain(fixed_start=150)),
    ),
    "job over the limit": (
        limited(job(), limit_kw=109, base_load=10),
        "draws 100 kW on 'machine', but limit_kw leaves it at most 99 kW",
        limited(job(), limit_kw=110, base_load=10),
    ),
    "short job across two readings": (
        limited(job(duration=15), limit_kw=49),
        "at least 50 kW as the meter averages it",
        limited(job(duration=15), limit_kw=50),
    ),
    "job longer than the sunshine": (
        limited(job(duration=200), limit_kw=20, solar=NOON_SUN),
        "leaves it that much for at most 120 min",
        limited(job(duration=120), limit_kw=20, solar=NOON_SUN),
    ),
    "too heavy": (
        delivered(job(weight_kg=15), kinds=[{}, {"capacity_kg": 20, "count": 0}]),
        "weighs 15 kg, but the largest truck's capacity is 10 kg",
        delivered(job(weight_kg=15), kinds=[{}, {"capacity_kg": 20}]),
    ),
    "closed door": (
        delivered(job(due=299), door={"closed": [(179, 300)]}),
        "customer 'far' is closed until minute 300",
        delivered(job(due=299), door={"closed": [(180, 300)]}),
    ),
    "back by": (
        delivered(job(), kinds=[{"count": 1, "back_by": 309, "loading_minutes": 10}]),
        "cannot end before minute 310 (hour 5.17), but back_by is minute 309",
        delivered(job(), kinds=[{"count": 1, "back_by": 310, "loading_minutes": 10}]),
    ),
    "long way home": (
        delivered(job(), door={"return_km": 121}, kinds=[{"count": 1, "back_by": 300}]),
        "cannot end before minute 301",
        delivered(job(), door={"return_km": 20}, kinds=[{"count": 1, "back_by": 200}]),
    ),
    "long round trip": (
        delivered(job(), door={"return_km": 121}, kinds=[{"count": 1, "max_trip_minutes": 240}]),
        "at least 241 min",
        delivered(job(), door={"return_km": 20}, kinds=[{"count": 1, "max_trip_minutes": 140}]),
    ),
    "long trip": (
        delivered(job(), door={"service_minutes": 5}, kinds=[{"max_trip_minutes": 124}]),
        "at least 125 min (2.08 h) to customer 'far', but max_trip_minutes is 124",
        delivered(job(), door={"service_minutes": 5}, kinds=[{"max_trip_minutes": 124}, {}]),
    ),
    "detour that beats the direct road": (
        delivered(job(customer="far", due=89), job("B", 1, customer="near"), table=SHORTCUT),
        "its earliest arrival is minute 90",
        delivered(job(customer="far", due=91), job("B", 1, customer="near"), table=SHORTCUT),
    ),
}


@pytest.mark.parametrize(("impossible", "words", "possible"), CASES.values(), ids=CASES)
def test_reason(impossible, words, possible):
    with pytest.raises(ts.InfeasibleError) as caught:
        require_possible(impossible)
    (reason,) = caught.value.reasons
    assert words in reason
    assert [str(caught.value).count(hint) for hint in ("allow_late=True", "--allow-late")] == [1, 1]
    require_possible(impossible, allow_late=True)
    require_possible(possible, thorough=True)


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (
            day(job(after=["B"], defer_cost=0), job("B", after=["A"], defer_cost=0)),
            "job 'A' follows 'B', which follows 'A'",
        ),
        (day(job(after=["A"])), "job 'A' follows itself"),
        (day(*(job(k, after=[(k + 1) % 3000]) for k in range(3000))), "2988 more in turn"),
        (
            limited(job(), machines=[ts.Machine("M", idle_kw=6)], limit_kw=50, base_load=45),
            "base load is 45 kW and the machines draw at least 6 kW, against a limit_kw of 50",
        ),
    ],
)
@pytest.mark.parametrize("allow_late", [False, True])
def test_what_allow_late_cannot_cure(instance, words, allow_late):
    with pytest.raises(ts.InfeasibleError) as caught:
        require_possible(instance, allow_late=allow_late)
    assert words in str(caught.value)
    assert "allow" not in str(caught.value)


def test_nothing_begins_before_now_or_on_a_busy_machine():
    instance = day(job(due=10), job("B", due=159))
    require_possible(instance, history=ts.Plan([ts.Operation("A", "machine", 39, 99)], now=50))
    with pytest.raises(ts.InfeasibleError, match=r"'B' is due .* earliest end is minute 160"):
        require_possible(instance, history=ts.Plan([ts.Operation("A", "machine", 40, 100)], now=50))
    with pytest.raises(ts.InfeasibleError, match=r"before minute 50, which is now"):
        require_possible(day(job(fixed_start=40)), history=ts.Plan([], now=50))
