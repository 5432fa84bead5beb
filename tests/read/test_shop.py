import pandas as pd
import pytest

import tousched as ts

PLANT = {
    "start": "2026-03-02 06:00",
    "timezone": "Europe/Berlin",
    "tariff": {"ends": [1440], "prices": [1]},
    "machines": [{"id": "M1"}, {"id": "M2"}],
}
COLOURS = "id,duration,kW,Family\nA,5,1,RED\nB,5,1,white\n"
TIMES = {"red": {"white": 90}, "white": {"red": 15}}


@pytest.fixture
def plant(saved):
    def read(orders, columns=None, **entries):
        jobs = {"file": saved(orders, "orders.csv"), "columns": columns}
        return ts.Instance.from_dict(PLANT | {"jobs": jobs} | entries)

    return read


@pytest.fixture
def setups(plant, saved):
    def read(table, **options):
        defaults = {"setups": {"file": saved(table), **options}}
        return plant(COLOURS, machine_defaults=defaults)

    return read


def test_a_tool_exists_once_unless_it_is_counted(plant):
    orders = "id,duration,kW,Werkzeug\nA,60,1,W1\nB,60,1,w1\nC,60,1,w2\nD,60,1,\n"
    shop = plant(orders, resources={"W2": 3})
    assert shop.resources == {"W1": 1, "W2": 3}
    assert [job.needs for job in shop.jobs] == [{"W1": 1}, {"W1": 1}, {"W2": 1}, {}]
    free = plant(orders, columns={"tool": ""})
    assert (free.resources, free.jobs[0].needs, free.jobs[0].notes) == ({}, {}, {"Werkzeug": "W1"})


def test_people_count_only_where_their_number_is_given(plant):
    orders = "id,duration,kW,Operators\nA,60,1,0.5\nB,60,1,0\n"
    assert plant(orders).jobs[0].needs == {}
    assert [job.needs for job in plant(orders, resources={"crew": 2}).jobs] == [{"crew": 0.5}, {}]


@pytest.mark.parametrize("heading", ["Family", "Mould"])
def test_a_set_up_time_is_that_of_changing_to_the_family(plant, heading):
    shop = plant(f"id,duration,kW,{heading},Setup (h)\nA,5,1,x,1\nB,5,1,y,0.5\nC,5,1,,0.25\n")
    first, second = shop.machines
    assert first.setups == {"x": {"y": 30}, "y": {"x": 60}}
    assert second.setups is first.setups
    assert [(job.family, job.duration) for job in shop.jobs] == [("x", 5), ("y", 5), (None, 20)]


def test_a_set_up_added_to_the_duration_keeps_the_jobs_energy(plant):
    (job,) = plant("id,duration,kWh,Rüstzeit (min)\nA,60,30,30\n").jobs
    assert (job.duration, job.power_kw) == (90, 20)


def test_set_up_times_that_differ_go_by_machine_and_then_to_the_longest(plant):
    rows = "A,5,1,x,10,M1\nB,5,1,x,40,M2\nC,5,1,x,50,M2\nD,5,1,y,7,\n"
    with pytest.warns(UserWarning, match="'x' differ from row to row"):
        shop = plant(f"id,duration,kW,Family,Setup (min),Machine\n{rows}")
    assert [machine.setups["y"]["x"] for machine in shop.machines] == [10, 50]


def test_a_machines_own_table_outranks_the_sheet(plant):
    machine = {"id": "M", "setups": {"x": {"y": "2h"}}, "initial_family": "z"}
    shop = plant("id,duration,kW,Family,Setup (min)\nA,5,1,x,1\nB,5,1,y,2\n", machines=[machine])
    assert shop.machines[0].setups == {"x": {"y": 120}, "y": {"x": 1}, "z": {"x": 1, "y": 2}}


@pytest.mark.parametrize(
    "table",
    [
        "min,red,white\nred,-,90\nwhite,15,\n",
        "Changeovers 2026\n\nfrom/to (h);red;white\nred;x;1,5\nwhite;0,25;x\n",
        "to \\ from (min),red,white\nred,,15\nwhite,1:30,\n",
        "Next \\ Previous (min),red,white\nred,,15\nwhite,90,\n",
        "To → / From ↓ (min),red,white\nred,,90\nwhite,15,\n",
        ",,From (min),\n,,red,white\nTo,red,,15\n,white,90,\n",
        ",,To (min),\n,,red,white\nFrom,red,,90\n,white,15,\n",
        "(min),RED,White,Remarks\nred,,90,purge\nwhite,15,,\n",
        "From,To,Minutes\nred,white,90\nwhite,red,15\nWhite,Red,15\n",
        "Nach;Von;Rüstzeit (Std.)\nwhite;red;1,5\nred;white;15 min\n",
        "from_sku,to_sku,changeover_time_min,cost\nred,white,90,7\nwhite,red,15,7\n",
        "Old colour,New colour,Cleaning time (h)\nred,white,1.5\nwhite,red,0.25\n",
        "ProductFrom,ProductTo,Time,Unit\nred,white,1.5,h\nwhite,red,0.25,h\n",
        "Machine,From,To,Minutes\nall,red,white,90\n*,white,red,15\n",
        "red,white\n,90 min\n15 min,\n",
    ],
)
def test_set_up_tables_of_each_layout(setups, table):
    shop = setups(table)
    assert shop.machines[0].setups == TIMES
    assert shop.machines[1].setups is shop.machines[0].setups
    assert [job.family for job in shop.jobs] == ["red", "white"]


def test_a_corner_that_only_says_to_may_be_meant_for_either_side(setups):
    with pytest.warns(UserWarning, match="read from each row to each column"):
        assert setups("To (min),red,white\nred,,90\nwhite,15,\n").machines[0].setups == TIMES


@pytest.mark.parametrize("heading", ["Machine", "Line"])
def test_rows_for_one_machine_lie_over_those_for_all(setups, heading):
    shop = setups(f"{heading},From,To,Minutes\n,red,white,90\n,white,red,15\nm2,white,red,5\n")
    assert [machine.setups for machine in shop.machines] == [TIMES, TIMES | {"white": {"red": 5}}]


def test_a_family_that_the_table_lacks_is_warned_of(setups):
    with pytest.warns(UserWarning, match="lacks 'white'"):
        setups("From,To,Minutes\nred,whiet,90\n")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (",red,white\nred,,90\nwhite,15,\n", "gives no unit, so it is read in minutes"),
        ("Line,From,To,Minutes\n7,red,white,90\n7,white,red,15\n", "names no machine of the plant"),
        ("min,red,white\nred,,90\nwhite,x,\n", "no time from 'white' to 'red'"),
        ("From,To,Minutes\nred,white,90\nwhite,red,15\n*,red,5\n", r"'\*' is read as one family"),
        (
            "From,To,Setup (min),CIP time\nred,white,90,5\nwhite,red,15,5\n",
            "'CIP time' is not read",
        ),
    ],
)
def test_doubts_about_a_set_up_table_are_warned_of(setups, table, message):
    with pytest.warns(UserWarning, match=message):
        assert setups(table).machines[0].setups["red"]["white"] == 90


def listed(**fields):
    return PLANT | {"jobs": [{"id": "A", "duration": 5, "power_kw": 1, **fields}]}


def test_names_match_whatever_their_case_and_spacing(saved):
    first = saved("min,FISCH,Raw Egg\nFISCH,0,90\nRaw Egg,15,0\n", "first.csv")
    second = saved("min,fisch,rawegg\nfisch,0,9\nrawegg,1,0\n", "second.csv")
    machines = [
        {"id": name, "setups": {"file": path}, "initial_family": "RAW  EGG"}
        for name, path in (("M1", first), ("M2", second))
    ]
    entries = listed(family="Fisch", machines=["m 1"], durations={"m2": 7}, needs={"die 1": 1})
    shop = ts.Instance.from_dict(entries | {"machines": machines, "resources": {"Die1": 1}})
    fields = {"family": "FISCH", "machines": ["M1"], "durations": {"M2": 7}, "needs": {"Die1": 1}}
    assert shop.jobs == (ts.Job("A", 5, 1, **fields),)
    assert [each.setups[each.initial_family]["FISCH"] for each in shop.machines] == [15, 1]


def test_a_plain_instance_keeps_its_spellings_with_a_warning():
    machines = [{"id": "M", "setups": {"FISCH": {"EI": 90}}}]
    with pytest.warns(UserWarning, match="'Fisch' is not 'FISCH'"):
        shop = ts.Instance.from_dict(listed(family="Fisch") | {"machines": machines})
    assert shop.jobs[0].family == "Fisch"


def test_names_that_meet_none_of_the_plants_are_warned_of(plant, saved):
    defaults = {"setups": {"file": saved("From,To,Minutes\nrot,weiß,9")}, "setup_minutes": 5}
    with pytest.warns(UserWarning, match="'RED', 'white', but none of the set-up table's"):
        plant(COLOURS, machine_defaults=defaults)
    orders = "id,duration,kW,Tool\nA,5,1,WZ2\n"
    with pytest.warns(UserWarning, match="'WZ2', but none of the resources: 'Mould'"):
        plant(orders, resources={"Mould": 2, "people": 3})
    with pytest.warns(UserWarning, match="'WZ2' is not 'WZ-02'"):
        assert plant(orders, resources={"WZ-02": 2}).resources == {"WZ-02": 2, "WZ2": 1}


def test_alternative_machines_keep_their_own_set_up_times(plant):
    rows = "A,1,5,1,x,10,M1\nA,1,6,1,x,40,m2\nB,1,5,1,y,7,\n"
    shop = plant(f"id,Op,duration,kW,Family,Setup (min),Machine\n{rows}")
    assert shop.jobs[0].durations == {"M1": 5, "M2": 6}
    assert [machine.setups["y"]["x"] for machine in shop.machines] == [10, 40]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("From,To,Minutes\nred,white,1\nred,white,2\n", {}, "row 3: another time from 'red'"),
        ("From,To,Minutes\nred,white,-1\n", {}, "row 2, column 'Minutes': it must not be neg"),
        ("From,To,Minutes\n,white,1\n", {}, "row 2, column 'From'"),
        ("From,To,Minutes\nred,white,\n", {}, "row 2, column 'Minutes': it is empty"),
        ("From,To,Cost\nred,white,1\n", {}, "no column for time"),
        ("From,To,Minutes\nred,white,1\n", {"unit": "h"}, "is in minutes, but unit is h"),
        (",red,white\nred,0,soon\nwhite,1,0\n", {}, "row 2, column 'white': 'soon'"),
        ("Left,Right,Minutes\nred,white,1\n", {}, "no column for from or to"),
        ("0,1\n1,0\n", {}, "needs the families along its top"),
    ],
)
def test_bad_set_up_tables(setups, table, options, message):
    with pytest.raises(ts.InputError, match=message):
        setups(table, **options)


def test_job_defaults_fill_what_a_sheet_leaves_blank(plant):
    defaults = {"pausable": True, "power_kw": 7, "due": "2026-03-02 12:00", "defer_cost": 99}
    shop = plant("Order,Op,duration,Pausable\nA,1,5,\nA,2,5,no\n", job_defaults=defaults)
    assert shop.jobs == (
        ts.Job("A/1", 5, 7, pausable=True, defer_cost=0),
        ts.Job("A/2", 5, 7, after=["A/1"], due=360, defer_cost=99),
    )


def test_defaults_and_units_in_listed_jobs_and_machines():
    shop = ts.Instance.from_dict(
        PLANT
        | {
            "job_defaults": {"wait": "1h", "due": 600},
            "jobs": [
                {"id": "A", "duration": 60, "power_kw": 1, "durations": {"M2": "1:30"}},
                {"id": "B", "duration": 60, "power_kw": 1, "after": ["A"], "wait": 0},
            ],
            "machine_defaults": {
                "shifts": "06:00-22:00",
                "setup_minutes": "0.5 h",
                "sleep": [{"id": "off", "wake_minutes": "2h", "wake_kw": "0.1 MW"}],
            },
            "machines": [{"id": "M1"}, {"id": "M2", "setup_minutes": 5}],
        }
    )
    assert shop.jobs == (
        ts.Job("A", 60, 1, wait=60, durations={"M2": 90}),
        ts.Job("B", 60, 1, after=["A"], due=600),
    )
    off = ts.SleepState("off", wake_minutes=120, wake_kw=100)
    assert shop.machines == tuple(
        ts.Machine(name, downtime=[(960, 1440)], setup_minutes=minutes, sleep=[off])
        for name, minutes in (("M1", 30), ("M2", 5))
    )
    assert ts.Instance.from_dict(shop.to_dict()) == shop


def test_a_data_frame_may_stand_for_a_file():
    orders = pd.DataFrame({"id": ["A"], "duration": [5], "kW": [1], "Tool": ["red"]})
    times = pd.DataFrame(TIMES).T
    machines = [
        {"id": name, "setups": {"file": times.copy(), "unit": "min"}} for name in ("M1", "M2")
    ]
    shop = ts.Instance.from_dict(PLANT | {"jobs": {"file": orders}, "machines": machines})
    assert (shop.jobs[0].family, shop.machines[1].setups) == ("red", TIMES)
