"""Copies numbers into the C++ core and back, and runs it with the GIL released."""

from cpython.exc cimport PyErr_CheckSignals
from libcpp.utility cimport move

METHODS = ("avns", "paper", "two-stage", "exact")
STOP_REASONS = ("running", "optimal", "finished", "max_iterations", "time_limit", "callback")


cdef class Problem:
    """An instance in the core's own memory. Its lists may be given as iterators."""

    cdef Input data

    def __init__(self, Input data):
        self.data = move(data)


cdef class Listener:
    """Passes the core's news to Python. An exception stops the core and waits here."""

    cdef object on_tick, on_best, error
    cdef Monitor monitor

    def __init__(self, on_tick, on_best):
        self.on_tick, self.on_best = on_tick, on_best
        self.monitor.context = <void*>self
        self.monitor.on_tick = tick
        if on_best is not None:
            self.monitor.on_best = new_best

    cdef dict report(self, const Outcome& outcome):
        cdef object neighbourhoods = outcome.neighbourhoods
        return {
            "plan": outcome.best,
            "lower_bound": outcome.lower_bound,
            "iterations": outcome.iterations,
            "stop_reason": STOP_REASONS[<int>outcome.stop_reason],
            "history": outcome.history,
            "neighbourhoods": [
                dict(each, name=each["name"].decode()) for each in <list>neighbourhoods
            ],
            "error": self.error,
        }


cdef bool tick(void* context, double progress, double cost, double bound) noexcept nogil:
    with gil:
        try:
            PyErr_CheckSignals()
            if (<Listener>context).on_tick is not None:
                (<Listener>context).on_tick(progress, cost, bound)
        except BaseException as error:
            (<Listener>context).error = error
            return True
    return False


cdef bool new_best(void* context, const Plan& plan, double bound) noexcept nogil:
    with gil:
        try:
            return (<Listener>context).on_best(plan, bound)
        except BaseException as error:
            (<Listener>context).error = error
            return True


def solve(
    Problem problem, *, method, seed, workers, seconds, iterations, theta_max, phi_max, initial,
    move_cost, on_tick, on_best,
):
    cdef Listener listener = Listener(on_tick, on_best)
    cdef Settings settings
    cdef Outcome outcome
    settings.method = <Method><int>METHODS.index(method)
    settings.seed, settings.workers = seed, workers
    settings.limits.seconds, settings.limits.iterations = seconds, iterations
    settings.theta_max, settings.phi_max = theta_max, phi_max
    problem.data.move_cost = move_cost
    if initial is not None:
        settings.initial = initial
    with nogil:
        outcome = core_solve(problem.data, settings, listener.monitor)
    return listener.report(outcome)


def lower_bound(Problem problem, double seconds):
    cdef Listener listener = Listener(None, None)
    cdef Outcome outcome
    with nogil:
        outcome = core_lower_bound(problem.data, seconds, listener.monitor)
    return listener.report(outcome)


def retimed(Problem problem, Plan plan):
    with nogil:
        plan = core_retimed(problem.data, plan)
    return plan
