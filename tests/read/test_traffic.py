from bisect import bisect_right

import pandas as pd
import pytest

import tousched as ts

MONDAY = {"start": "2026-03-02", "timezone": "Europe/Berlin", "days": 1}


def speed_at(traffic, hour):
    return traffic.speeds_kmh[bisect_right(traffic.ends, 60 * hour)]


def readings(heading="speed (km/h)", extra=""):
    """Monday 5 January at 60 all day, and further rows."""
    return f"time,{heading}\n" + "".join(f"2026-01-05 {h:02}:10,60\n" for h in range(24)) + extra


def test_readings_give_the_harmonic_mean_by_hour_of_the_week(saved):
    extra = "2026-01-12 08:50,30\n2026-01-10 08:00,90\n2026-01-12 09:00,\n"
    traffic = ts.read_traffic(saved(readings(extra=extra)), **MONDAY)
    assert speed_at(traffic, 8) == pytest.approx(2 / (1 / 60 + 1 / 30))
    assert speed_at(traffic, 9) == pytest.approx(60)
    # Days with no reading borrow from their kind: Tuesday from Monday, Sunday from Saturday.
    assert speed_at(traffic, 24 + 8) == pytest.approx(40)
    assert speed_at(traffic, 6 * 24 + 8) == pytest.approx(90)


def test_readings_move_to_the_plants_clock(saved):
    path = saved(readings(extra="2026-01-05 08:50,30\n"))
    assert speed_at(ts.read_traffic(path, source_timezone="UTC", **MONDAY), 9) == pytest.approx(40)


def test_a_speed_unit_is_never_guessed(saved):
    path = saved(readings("value"))
    with pytest.raises(ts.InputError, match="gives no unit"):
        ts.read_traffic(path, **MONDAY)
    assert speed_at(ts.read_traffic(path, unit="mph", **MONDAY), 0) == pytest.approx(96.56064)


def test_dead_sensors_and_unseen_hours_are_warned_of():
    times = pd.to_datetime(["2026-01-05 08:00", "2026-01-05 09:00"])
    with pytest.warns(UserWarning, match="left out|23 hours") as caught:
        traffic = ts.read_traffic(pd.Series([50, 0], times, name="km/h"), **MONDAY)
    assert len(caught) == 2
    assert traffic.speeds_kmh == (50,)


def test_a_sheet_of_windows_equals_the_same_pattern(saved):
    sheet = saved("Roads\nHours,Days,km/h\n0-24,,70\n07:00-09:00,mon-fri,35\n")
    pattern = {"default": 70, "windows": [{"hours": "7-9", "days": "weekdays", "speed_kmh": 35}]}
    traffic = ts.read_traffic(sheet, **MONDAY)
    assert traffic == ts.read_traffic(pattern, **MONDAY)
    assert [speed_at(traffic, hour) for hour in (6, 7, 9, 31, 127)] == [70, 35, 70, 35, 70]


def test_a_standstill_in_a_sheet_is_refused(saved):
    with pytest.raises(ts.InputError, match=r"row 2, column 'km/h': the speed must be positive"):
        ts.read_traffic(saved("Hours,km/h\n00:00-24:00,0\n"), **MONDAY)


def test_readings_may_run_across_and_what_was_understood_is_logged(saved, caplog):
    header = ",".join(f"{hour:02}:00" for hour in range(1, 25))
    path = saved(f"Date,{header}\n2026-03-02,{','.join(['40'] + ['80'] * 23)}\n")
    with caplog.at_level("INFO", "tousched"):
        road = ts.read_traffic(path, start="2026-03-02", timezone="UTC", days=1, unit="km/h")
    assert (road.ends[:2], road.speeds_kmh[:2]) == ((60, 1440), (40, 80))
    assert "in UTC (assumed" in caplog.text
    assert "24 readings, averaged for each hour of the week, at 40 to 80 km/h" in caplog.text


@pytest.mark.parametrize(("stamps", "slow_hour"), [("start", 7), ("end", 6)])
def test_a_reading_may_be_stamped_at_its_end(saved, stamps, slow_hour):
    rows = (f"2026-03-02 {hour:02}:00,{40 if hour == 7 else 80}" for hour in range(24))
    path = saved("\n".join(["Time,km/h", *rows]))
    road = ts.read_traffic(path, start="2026-03-02", timezone="UTC", days=1, stamps=stamps)
    assert road.ends[:2] == (60 * slow_hour, 60 * slow_hour + 60)


def test_the_name_of_a_place_is_no_unit(saved):
    path = saved(readings("speed,road").replace(",60\n", ",60,Memphis\n"))
    assert speed_at(ts.read_traffic(path, unit="km/h", **MONDAY), 0) == pytest.approx(60)
