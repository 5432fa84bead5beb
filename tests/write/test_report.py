import re
from dataclasses import replace

import pytest

import tousched as ts
from tests import samples
from tousched._rules.account import Account
from tousched._solve.baseline import earliest_due_first
from tousched._write.report.comparison import saving_card


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    def page_of(result):
        result.write(path := tmp_path_factory.mktemp("report") / "plan.html")
        return path.read_text(encoding="utf-8")

    return page_of


@pytest.fixture(scope="module")
def plain(report):
    return report(samples.result())


def cards(page):
    found = re.findall(r'">([\w ]+)<strong>(.*?)</strong><small>(.*?)</small>', page)
    return {name: (value, note) for name, value, note in found}


def test_a_plain_report_leads_with_the_key_figures(plain):
    assert plain.count("<svg") == 1
    headings = ["The plan", "Cost, and what it is compared with", "Jobs", "Trucks"]
    assert re.findall("<h2>(.*?)</h2>", plain) == headings
    # From minute 0 on, the orders cost 355.
    assert cards(plain) == {
        "Total cost": ("192.50", "62.50 of it electricity"),
        "Saving": ("162.50", "45.8% less than earliest due date first"),
        "Energy": ("125 kWh", "used by the machines"),
        "Peak load": ("100 kW", "at minute 120, as a mean over 15 min"),
        "Orders on time": ("3 of 3", "none has a due date"),
    }
    assert "none can cost less than 154.00" in plain
    assert "avns" not in plain


def test_report_refers_to_nothing_outside_itself(plain):
    targets = re.findall(r'(?:href="|src="|url\()([^")]*)', plain)
    assert targets
    assert all(target.startswith(("#", "data:")) for target in targets)


def test_report_of_a_whole_factory(report):
    page = report(samples.replanned())
    assert re.findall("<h2>(.*?)</h2>", page) == [
        *("Late or left out", "Changes since the last plan", "The plan"),
        *("Cost, and what it is compared with", "Routes", "Jobs", "Rests", "Trucks", "Stops"),
    ]
    assert cards(page)["Total cost"] == ("743.00 EUR", "508.00 EUR of it electricity")
    assert cards(page)["Orders on time"] == ("2 of 4", "1 late, 1 left out")
    assert "<title>paint\nArticle: Lid\nM2, minute 90 to 180, 40 kW\nDue minute 200" in page
    assert "south, minute 220: trim\nnorth, minute 240: spare, paint</title>" in page


def test_a_saving_on_demand_charges_comes_with_its_condition():
    jobs, machines = [ts.Job(k, 60, 10) for k in "AB"], [ts.Machine(k) for k in "12"]
    site = ts.Site(demand_charges=[ts.DemandCharge(3)])
    result = samples.result(jobs=jobs, machines=machines, site=site, customers=[])
    plan = Account(result.instance, result.plan)
    card = saving_card(plan, Account(result.instance, earliest_due_first(plan).plan), "that")
    assert "Demand charges are 30.00 lower, if no other day" in card.note


def test_a_dearer_plan_is_not_called_a_saving_and_the_baseline_may_be_late(report):
    jobs = [ts.Job("long", 100, 60), ts.Job("rush", 10, 0, release=10, due=20)]
    instance = ts.Instance(jobs, ts.Tariff([100, 600], [1, 2]))
    runs = [ts.Operation("rush", "machine", 10, 20), ts.Operation("long", "machine", 20, 120)]
    page = report(samples.as_result(instance, ts.Plan(runs)))
    assert cards(page)["Extra cost"] == (
        "20.00",
        "20.0% more than earliest due date first, which has 1 of 2 orders on time (1 late)",
    )
    assert "1, the worst by 1 h 30 min" in page


def test_ids_stay_text_in_any_script(report):
    page = report(samples.result_named("<script>炉\0"))
    assert "<script" not in page
    assert r"<h1>&lt;script&gt;炉\x00</h1>" in page
    assert r"&lt;script&gt;炉\x00</text>" in page


def test_each_bar_of_a_long_plan_has_its_label_in_a_close_up(report):
    result = samples.result(jobs=[ts.Job(f"FA-{k}", 5, 1) for k in range(90)], customers=[])
    page = report(replace(result, status="optimal"))
    assert "Close-up: hour 2 to" in page
    assert len(set(re.findall(r">(FA-\d+)</text>", page))) == 90
    assert "proved that no plan costs less" in page
