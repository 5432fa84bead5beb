import re
from dataclasses import replace
from unittest.mock import ANY

import pytest

import tousched as ts
from tests import samples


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
    assert cards(plain) == {
        "Saving on energy and delivery": ANY,
        "Energy and delivery": ("192.50", "for 125 kWh, and 2 trips."),
        "Peak load": ("100 kW", "at minute 120; 100 kW if prices are ignored."),
        "Orders on time": ("3 of 3", "none has a due date."),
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
    assert cards(page)["Energy and delivery"][0] == "363.00 EUR"
    assert cards(page)["Orders on time"][0] == "2 of 4"
    assert "<title>paint\nArticle: Lid\nM2, minute 90 to 180, 40 kW\nDue minute 200" in page
    assert "south, minute 220: trim\nnorth, minute 240: spare, paint</title>" in page


def test_a_peak_is_told_in_kilowatts_and_is_no_part_of_the_saving(report):
    # One after the other they set half the peak, but the second hour is dearer.
    jobs, machines = [ts.Job(k, 60, 10) for k in "AB"], [ts.Machine(k) for k in "12"]
    site = ts.Site(demand_charges=[ts.DemandCharge(500)])
    instance = ts.Instance(jobs, ts.Tariff([60, 120], [1, 2]), machines=machines, site=site)
    runs = [ts.Operation("A", "1", 0, 60), ts.Operation("B", "2", 60, 120)]
    page = report(samples.as_result(instance, ts.Plan(runs)))
    assert cards(page)["Extra cost of electricity"][0] == "10.00"
    assert cards(page)["Peak load"] == ("10 kW", "at minute 0; 20 kW if prices are ignored.")
    assert "Demand charges are no part of the saving" in page


def test_no_saving_is_shown_without_a_fair_baseline(report):
    result = samples.result()
    page = report(replace(result, plan=replace(result.plan, shipments=())))
    assert list(cards(page)) == ["Energy and delivery", "Peak load", "Orders on time"]
    assert "No saving is shown" in page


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
