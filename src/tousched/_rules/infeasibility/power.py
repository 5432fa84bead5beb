"""What the site's limit rules out: its own base load, or a job even when it runs alone."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from tousched._model.fields import Floats
from tousched._model.limits import POWER_TOLERANCE, TIME_TOLERANCE
from tousched._model.machines import Machine
from tousched._rules.infeasibility.situation import Situation, Window
from tousched._rules.meter import Meter, stretches
from tousched._rules.wording import figure, length

_SHOWN = 5


class Headroom:
    """What the limit leaves in each interval, when every machine draws as little as it can."""

    def __init__(self, situation: Situation) -> None:
        self.situation, instance = situation, situation.instance
        jobs = [job for job in instance.jobs if not job.in_stock]
        weakest = min((job.power_kw for job in jobs), default=math.inf)
        listed: dict[str, float] = {}
        for job in jobs:
            for name, kw in job.powers_kw.items():
                listed[name] = min(kw, listed.get(name, kw))
        self.floors = {
            m.id: min(_least_at_rest(m), listed.get(m.id, math.inf), weakest * m.power_factor)
            if jobs
            else _least_at_rest(m)
            for m in instance.machines
        }
        self.floor = math.fsum(self.floors.values())
        self.meter = meter = Meter(
            instance, [(0.0, situation.horizon, self.floor)], situation.history
        )
        assert meter.limit_kw is not None
        self.limit_kw = meter.limit_kw
        margin = 2 * POWER_TOLERANCE * np.maximum(1.0, np.abs(self.limit_kw))
        self.kw: Floats = self.limit_kw - meter.net_kw + margin
        self.least = float(self.kw.min())

    def base_reasons(self) -> Iterator[str]:
        situation, meter = self.situation, self.meter
        jobs = situation.instance.jobs
        if any(job.status == "running" and job.id not in situation.past for job in jobs):
            return  # A running job excuses the intervals that it is in, and they are not known.
        binding = meter.edges[:-1] >= max(situation.busy_until.values()) - TIME_TOLERANCE
        over = list(stretches((self.kw < 0) & binding))
        for first, last in over[:_SHOWN]:
            k = first + int(self.kw[first:last].argmin())
            sun = ", less solar," * bool(meter.solar_kw[k])
            load = f"the base load{sun} is {figure(meter.base_kw[k] - meter.solar_kw[k])} kW"
            if self.floor:
                load += f" and the machines draw at least {figure(meter.machines_kw[k])} kW"
            yield (
                f"with no job at all, {load}, against a limit_kw of {figure(self.limit_kw[k])}; "
                f"the site is over it from {meter.during(first, last)}"
            )
        if len(over) > _SHOWN:
            yield f"the site is over its limit_kw in {len(over) - _SHOWN} more such periods"

    def job_reasons(self, windows: Sequence[Window], effort: int) -> Iterator[str]:
        budget = 30 * effort
        for window in windows:
            faults = []
            for machine in self.situation.places_of(window.job):
                if window.job._power_on(machine) - self.floors[machine.id] <= self.least:
                    break
                budget -= len(self.kw) + 1000
                if budget < 0:
                    return
                if not (fault := self._fault_on(machine, window)):
                    break
                faults.append((window.job._power_on(machine), fault))
            else:
                yield f"job {window.job.id!r} {min(faults)[1]}"

    def _fault_on(self, machine: Machine, window: Window) -> str | None:
        job, interval, floor = window.job, self.meter.minutes, self.floors[machine.id]
        first, last = np.searchsorted(self.meter.edges, (window.start, window.deadline), "right")
        room = self.kw[min(max(0, first - 1), len(self.kw) - 1) : max(first, last)]
        kw, unbroken = job._power_on(machine), job._duration_on(machine)
        if job.pausable and machine.downtime:
            # It runs in two pieces at most, or else through the whole of a free stretch.
            spans = self.situation.shut[machine.id].free_spans(0.0, self.situation.horizon)
            unbroken = min([unbroken / 2, *(end - start for start, end in spans[1:-1])])
        # At best it lies across the edge between two of the meter's intervals.
        share = min(1.0, unbroken / 2 / interval)
        draws = f"draws {figure(kw)} kW on {machine.id!r}"
        if (kw - floor) * share > room.max():
            mean = floor + (kw - floor) * share
            metered = f", at least {figure(mean)} kW as the meter averages it" * (share < 1)
            left = figure(round(float(room.max()) + floor, 1))
            return f"{draws}{metered}, but limit_kw leaves it at most {left} kW while it may run"
        longest = max((end - start for start, end in stretches(room >= kw - floor)), default=0)
        if unbroken > (longest + 2) * interval + TIME_TOLERANCE:
            return (
                f"{draws} for {length(unbroken)} on end, but limit_kw leaves it that much for at "
                f"most {length(longest * interval)} while it may run"
            )
        return None


def _least_at_rest(machine: Machine) -> float:
    kws = [machine.idle_kw, *[machine.setup_kw] * machine._has_setups]
    for state in machine.sleep:
        kws.append(state.power_kw)
        kws += [state.enter_kw] * bool(state.enter_minutes)
        kws += [state.wake_kw] * bool(state.wake_minutes)
    return min(kws)
