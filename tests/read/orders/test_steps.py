import pytest

import tousched as ts

ROUTING = """Order,Op,Duration (min),kW,kg,Customer,Due (min),Defer cost,Priority
A,20,30,5,,,,,
A,100,15,5,,,900,,
A,5,60,5,400,North,,70,urgent
B,10,45,5,100,South,600,,
"""


def links(jobs):
    return {job.id: job.after for job in jobs}


def test_rows_of_an_order_follow_each_other_by_number(saved):
    jobs = ts.read_jobs(saved(ROUTING))
    assert links(jobs) == {"A/20": ("A/5",), "A/100": ("A/20",), "A/5": (), "B/10": ()}


def test_what_is_the_orders_own_goes_to_its_last_step(saved):
    middle, last, first, _ = ts.read_jobs(saved(ROUTING))
    assert (last.customer, last.weight_kg, last.due, last.defer_cost) == ("North", 400, 900, 70)
    for step in (first, middle):
        assert (step.customer, step.weight_kg, step.due, step.defer_cost) == (None, 0, None, 0)
    assert {first.priority, middle.priority, last.priority} == {10}


def test_named_steps_follow_the_sheet(saved):
    text = "订单号,工序,加工时间(分钟),功率(kW)\n甲,切割,5,1\n甲,焊接,5,1\n"
    assert links(ts.read_jobs(saved(text))) == {"甲/切割": (), "甲/焊接": ("甲/切割",)}


def test_orders_of_one_row_keep_their_ids_unless_the_column_is_named(saved):
    path = saved("Auftrag,Vorgang,duration,kW\nA,0010,5,1\nB,0010,5,1\n")
    assert list(links(ts.read_jobs(path))) == ["A", "B"]
    assert list(links(ts.read_jobs(path, columns={"operation": "Vorgang"}))) == ["A/0010", "B/0010"]


def test_each_copy_has_its_own_steps(saved):
    path = saved("Order,Op,duration,kW,Qty\nA,1,5,1,2\nA,2,5,1,2\n")
    assert links(ts.read_jobs(path, columns={"quantity": "Qty"})) == {
        **{"A-1/1": (), "A-2/1": ()},
        **{"A-1/2": ("A-1/1",), "A-2/2": ("A-2/1",)},
    }


def test_a_predecessor_is_a_job_or_the_last_step_of_an_order(saved):
    text = "Order,Op,duration,kW,Predecessors\nA,1,5,1,\nA,2,5,1,\nB,1,5,1,\nC,1,5,1,a; B/1\n"
    assert links(ts.read_jobs(saved(text)))["C/1"] == ("A/2", "B/1")


def test_a_predecessor_that_the_sheet_lacks(saved):
    path = saved("id,duration,kW,Depends on\nA,5,1,\nB,5,1,A; Z\n")
    with pytest.warns(UserWarning, match=r"nothing waits for 'Z' \(row 3\)"):
        assert links(ts.read_jobs(path)) == {"A": (), "B": ("A",)}
    with pytest.raises(ts.InputError, match="row 3, column 'Depends on': 'Z' is no job"):
        ts.read_jobs(path, columns={"after": "Depends on"})


def test_an_orders_status_on_every_step_marks_none_as_running(saved):
    text = "Order,Op,duration,kW,Status\nA,1,5,1,WIP\nA,2,5,1,WIP\nB,1,5,1,done\nB,2,5,1,WIP\n"
    with pytest.warns(UserWarning, match="several steps of 'A' are running"):
        assert [job.status for job in ts.read_jobs(saved(text))] == [None, None, "done", "running"]


def test_a_step_in_stock_needs_none_before_it(saved):
    text = "Order,Op,duration,kW,In stock\nA,1,5,1,\nA,2,,,x\nA,3,5,1,\n"
    assert ts.read_jobs(saved(text)) == (
        ts.Job("A/2", 0, 0, in_stock=True),
        ts.Job("A/3", 5, 1, after=["A/2"]),
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,1,5,1,1,X\nA,1,5,1,1,X", "'A/1' is repeated from row 2"),
        ("A,1,5,1,1,X\nA,,5,1,1,X", "row 3, column 'Op': it is empty"),
        ("A,1,5,1,1,X\nA,2,5,1,1,Y", "name different customers"),
        ("A,1,5,1,,X\nA,2,5,1,,X", "row 3, column 'kg': it is empty"),
        ("A,,5,1,1,X\nA,,5,1,1,X", "--column operation=HEADING"),
    ],
)
def test_mistakes(saved, rows, message):
    with pytest.raises(ts.InputError, match=message):
        ts.read_jobs(saved(f"Order,Op,duration,kW,kg,Customer\n{rows}\n"))


ALTERNATIVES = "Order,Op,Machine,duration,kW,Due (min),Status\nA,20,M1,30,4,,\nA,10,M1,60,1,,\n"


def test_rows_of_one_operation_on_other_machines_are_alternatives(saved):
    last, first = ts.read_jobs(saved(ALTERNATIVES + "A,020,M2; M3,45,2,600,\n"))
    assert first == ts.Job("A/10", 60, 1, machines=["M1"])
    assert (last.machines, last.after, last.due) == (("M1", "M2", "M3"), ("A/10",), 600)
    assert last.durations == {"M1": 30, "M2": 45, "M3": 45}
    assert last.powers_kw == {"M1": 4, "M2": 2, "M3": 2}


def test_an_operation_that_is_running_has_no_alternative(saved):
    job = ts.read_jobs(saved(ALTERNATIVES + "A,10,M2,45,2,,running\n"))[1]
    assert job == ts.Job("A/10", 45, 2, machines=["M2"], status="running")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,10,m1,45,2,,", "'A/10' is repeated from row 3.*other machines"),
        ("A,10,,45,2,,", "'A/10' is repeated from row 3"),
        ("A,20,M2,45,2,60,\nA,20,M3,45,2,90,", "row 5.* differ in due"),
    ],
)
def test_rows_that_are_no_alternatives(saved, rows, message):
    with pytest.raises(ts.InputError, match=message):
        ts.read_jobs(saved(ALTERNATIVES + rows))
