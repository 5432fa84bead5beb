import json
import re
import sys
from dataclasses import replace
from unittest.mock import ANY

import pytest

import tousched as ts
from tests import samples
from tests.core.plant_cases import mixed
from tousched._model.carryover import Breakdown, Carryover
from tousched._rules.carryover import with_carryover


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


def rows(page):
    cells = (re.findall(r"<t[dh]\b.*?>(.*?)</t[dh]>", row) for row in page.split("<tr"))
    return [[re.sub("<.*?>", "", cell) for cell in row] for row in cells if row]


def data(page):
    return json.loads(re.search('type="application/json">(.*?)</script>', page)[1])


def test_a_plain_report_leads_with_the_key_figures(plain):
    assert cards(plain) == {
        "Saving on energy and delivery": ANY,
        "Energy and delivery": ("192.50", "for 125 kWh, and 2 trips."),
        "Peak load": ("100 kW", "at minute 120; 100 kW if prices are ignored."),
        "Orders on time": ("3 of 3", "none has a due date."),
    }
    assert "none can cost less than 154.00" in plain
    assert "avns" not in plain


def test_report_of_a_whole_factory(report):
    page = report(samples.replanned())
    assert re.findall("<h2>(.*?)</h2>", page) == [
        *("Late or left out (2)", "Changes since the last plan (3)", "The plan"),
        *("Utilisation, from now on", "Cost, and what it is compared with", "Routes"),
        *("Jobs (5)", "Rests (1)", "Trucks (1)", "Stops (2)"),
    ]
    assert cards(page)["Energy and delivery"][0] == "363.00 EUR"
    assert cards(page)["Orders on time"][0] == "2 of 4"
    # From minute 45, M2 is open for 525 minutes. It runs for 75 and is set up for 30.
    assert ["M2", "20%", "8.75", "1.25", "0.5"] in rows(page)
    assert "It could be made on time" in next(row for row in rows(page) if "left out" in row)[-1]


def test_a_late_order_is_listed_with_what_it_waits_for(report):
    jobs = [ts.Job("A", 120, 1), ts.Job("B", 60, 1, due=60, late_cost_per_hour=1)]
    runs = [ts.Operation("A", "machine", 0, 120), ts.Operation("B", "machine", 120, 180)]
    found = rows(report(samples.as_result(ts.Instance(jobs, ts.Tariff([180], [1])), ts.Plan(runs))))
    assert ["B", "60.0", "2 h late", "2.00", "It waits for room on machine (2 h)"] in found
    assert ["Room on machine", "2", "B"] in found


def test_each_machines_list_has_the_due_dates_and_a_step_has_its_orders(report):
    listed = rows(report(samples.replanned()).split("<h3>M2</h3>")[1].split("</details>")[0])
    job, due = (listed[0].index(heading) for heading in ("Job", "Due"))
    assert {row[job]: row[due] for row in listed[1:] if row[job]} == {
        "cast": "200.0",
        "paint": "200.0",
    }


def test_rests_breakdowns_and_a_trucks_waits_have_their_own_looks(report):
    north, south = samples.factory().customers
    result = samples.replanned(customers=[replace(north, closed=[(230, 260)]), south])
    down = Carryover(breakdowns=(Breakdown("M2", 120, 150),))
    (chart,) = data(report(replace(result, plan=with_carryover(result.plan, down))))["charts"]
    assert [lane["name"] for lane in chart["lanes"]] == ["Price", "Load", "Machines", "Trucks"]
    bars = {
        tuple(bar[:3]) for lane in chart["lanes"][2:] for r in lane["rows"] for bar in r["bars"]
    }
    assert bars >= {
        *(("rest", 180, 570), ("warm-up", 570, 600), ("breakdown", 120, 150)),
        *(("set-up", 60, 90), ("moved", 90, 120), ("before", 60, 120), ("waiting", 240, 260)),
    }


def test_only_the_map_needs_matplotlib(report, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "The map of the routes needs matplotlib" in report(samples.factory_result())


def test_a_plan_of_no_jobs_has_a_page(report):
    assert data(report(ts.optimize(ts.Instance([], ts.Tariff([60], [1])))))["entries"] == []


@pytest.mark.parametrize("seed", range(8))
def test_the_page_holds_what_explain_says(report, seed):
    result = ts.optimize(mixed(seed, 8), max_iterations=2000, allow_late=True)
    for job, entry in zip(result.instance.jobs, data(report(result))["entries"], strict=False):
        assert (entry["name"], "\n".join(entry["text"])) == (job.id, str(result.explain(job.id)))


def test_a_peak_is_told_in_kilowatts_and_is_no_part_of_the_saving(report):
    # One after the other they set half the peak, but the second hour is dearer.
    jobs, machines = [ts.Job(k, 60, 10) for k in "AB"], [ts.Machine(k) for k in "12"]
    site = ts.Site(demand_charges=[ts.DemandCharge(500)])
    instance = ts.Instance(jobs, ts.Tariff([60, 120], [1, 2]), machines=machines, site=site)
    runs = [ts.Operation("A", "1", 0, 60), ts.Operation("B", "2", 60, 120)]
    page = report(samples.as_result(instance, ts.Plan(runs)))
    assert cards(page)["Extra cost of electricity"][0] == "10.00"
    assert cards(page)["Peak load"] == ("10 kW", "at minute 0; 20 kW if prices are ignored.")
    assert ["Total", "5,030.00", ""] in rows(page)
    assert "Demand charges are no part of the saving" in page


def test_no_saving_is_shown_without_a_fair_baseline(report):
    result = samples.result()
    page = report(replace(result, plan=replace(result.plan, shipments=())))
    assert list(cards(page)) == ["Energy and delivery", "Peak load", "Orders on time"]
    assert "No saving is shown" in page


def test_ids_stay_text_in_any_script(report):
    page = report(samples.result_named("</script><!--炉\0"))
    assert (page.count("</script"), page.count("<!--")) == (2, 0)
    assert r"<h1>&lt;/script&gt;&lt;!--炉\x00</h1>" in page
    assert data(page)["entries"][0]["name"] == r"</script><!--炉\x00"


def test_a_proof_is_mentioned(report):
    assert "proved that no plan costs less" in report(replace(samples.result(), status="optimal"))
