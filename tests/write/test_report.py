import re
from dataclasses import replace

import pytest

import tousched as ts
from tests import samples


@pytest.fixture
def report(tmp_path):
    def page_of(result):
        result.write(tmp_path / "plan.html")
        return (tmp_path / "plan.html").read_text(encoding="utf-8")

    return page_of


def test_report_holds_the_chart_tables_gap_and_saving(report):
    page = report(samples.result())
    assert page.count("<svg") == 1
    assert re.findall("<h2>(.*?)</h2>", page) == ["Cost", "Trucks", "Jobs"]
    assert "Gap<strong>20.00%" in page
    # As they come, the orders cost 355.
    assert "Saving<strong>162.50 (45.8%)" in page


def test_report_refers_to_nothing_outside_itself(report):
    page = report(samples.result())
    targets = re.findall(r'(?:href="|src="|url\()([^")]*)', page)
    assert targets
    assert all(target.startswith(("#", "data:")) for target in targets)


def test_saving_is_left_out_where_the_orders_as_they_come_break_a_rule(report):
    page = report(samples.result(dock_closed=[(80, 100)]))
    assert "192.50" in page
    assert "as they come" not in page.lower()


def test_a_dearer_plan_is_not_called_a_saving(report):
    page = report(samples.result(tariff=ts.Tariff([120, 600], [0, 1])))
    assert "Extra cost<strong>125.00" in page


def test_ids_stay_text_in_any_script(report):
    page = report(samples.result_named("<script>炉\0"))
    assert "<script" not in page
    assert r"<h1>&lt;script&gt;炉\x00</h1>" in page
    assert r"&lt;script&gt;炉\x00</text>" in page


def test_a_long_plan_gets_close_ups(report):
    result = samples.result(jobs=[ts.Job(k, 5, 1) for k in range(70)], customers=[])
    page = report(replace(result, status="optimal"))
    assert page.count("<svg") == 3
    assert "proved optimal" in page
