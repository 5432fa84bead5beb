"""The baseline's machines rest in each gap in which that saves energy."""

from __future__ import annotations

from collections.abc import Iterator

from tousched._model.fields import minutes
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.machines import Machine, SleepState
from tousched._model.plan import Rest
from tousched._rules.account import Account
from tousched._rules.draws import Draw, rest_draws
from tousched._write.baseline.supplies import Supplies


def awake_between(machine: Machine, planned: Account) -> tuple[float, float]:
    """When it can first and last work, given how it begins and how it must end."""
    first = max(0.0, planned.history.now, *(rest.end for rest in _over(machine, planned)))
    if asleep := _asleep_at_first(machine, planned):
        _, state, since = asleep
        first = max(first, since) + minutes(state.wake_minutes)
    home = _home(machine)
    return first, planned.instance._end - (minutes(home.enter_minutes) if home else 0.0)


def first_waking(machine: Machine, planned: Account) -> SleepState | None:
    """The state from which it must wake for its first job."""
    asleep = _asleep_at_first(machine, planned)
    return asleep[1] if asleep else None


def rests_in_gaps(baseline: Account, planned: Account, supplies: Supplies) -> list[Rest]:
    rests: list[Rest] = []
    for machine in baseline.instance.machines:
        if machine.sleep:
            rests += _over(machine, planned)
            rests += _rests_of(machine, baseline, planned, supplies)
    return rests


def _home(machine: Machine) -> SleepState | None:
    return next((state for state in machine.sleep if state.id == machine.rests_in), None)


def _over(machine: Machine, planned: Account) -> list[Rest]:
    """The rests of the past from which it has begun to wake."""
    return [s.rest for s in planned.sleeps[machine.id] if planned.history.is_past(s.waking)]


def _asleep_at_first(machine: Machine, planned: Account) -> tuple[float, SleepState, float] | None:
    """The rest that it is in when planning begins: its start, its state, and when it is entered."""
    is_past = planned.history.is_past
    for rest, state, asleep, waking in planned.sleeps[machine.id]:
        if is_past(rest.start) and not is_past(waking):
            return rest.start, state, asleep
    has_woken = _over(machine, planned) or any(work.past for work in planned.sequence[machine.id])
    home = _home(machine)
    return (0.0, home, 0.0) if home and not has_woken else None


def _rests_of(
    machine: Machine, baseline: Account, planned: Account, supplies: Supplies
) -> Iterator[Rest]:
    horizon, home = baseline.instance._end, _home(machine)
    free, asleep = awake_between(machine, planned)[0], _asleep_at_first(machine, planned)
    spans = [span for work in baseline.work[machine.id] for span in (*work.setup, *work.working)]
    for begin, end in [*(span for span in spans if span[1] > free), (horizon, horizon)]:
        goes_home = home if begin == horizon else None
        if asleep:
            since, state, _ = asleep
            changes_state = goes_home is not None and goes_home is not state
            free = free if changes_state else begin
            yield Rest(machine.id, state.id, since, free)
            asleep = None
        is_gap = begin > free + TIME_TOLERANCE
        if is_gap and (state_in_gap := goes_home or _thriftiest(machine, free, begin, supplies)):
            yield Rest(machine.id, state_in_gap.id, free, begin)
        free = max(free, end)


def _thriftiest(
    machine: Machine, start: float, end: float, supplies: Supplies
) -> SleepState | None:
    def energy(state: SleepState) -> float:
        return sum(kw * (until - since) for since, until, kw in _draws(state, start, end))

    for state in sorted(machine.sleep, key=energy):
        fits = minutes(state.enter_minutes) + minutes(state.wake_minutes) <= end - start
        saves = energy(state) < machine.idle_kw * (end - start)
        if fits and saves and supplies.draw(_draws(state, start, end), machine.idle_kw):
            return state
    return None


def _draws(state: SleepState, start: float, end: float) -> list[Draw]:
    asleep, waking = start + minutes(state.enter_minutes), end - minutes(state.wake_minutes)
    return rest_draws(state, start, asleep, waking, end)
