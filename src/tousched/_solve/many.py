"""Many solves at once, on any executor."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future
from functools import partial
from inspect import signature
from typing import Any, TypeAlias

from tousched._model.errors import InputError
from tousched._model.fields import listed
from tousched._model.instance import Instance
from tousched._model.result import Interrupted, Result
from tousched._solve.optimize import optimize

_Outcome: TypeAlias = Result | Exception


def optimize_many(
    instances: Instance | Iterable[Instance],
    *,
    executor: Executor | None = None,
    seeds: Iterable[int] | None = None,
    **options: Any,
) -> list[Result | Exception]:
    """Solve several instances, or one instance with several ``seeds``, and keep their order.

    A solve that fails leaves its exception in its place in the list. ``options`` go to `optimize`.
    With several instances, ``seeds`` gives one for each. Without an ``executor``, the solves run
    here, one after another. Ctrl-C cancels those that have not begun, and raises `Interrupted`
    with the finished ones in its ``results``.
    """
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}; "
            "for Dask, pass client.get_executor()"
        )
    # Bound in a partial, an instance travels whole: Dask would take a plain argument apart.
    solves = [partial(_attempt, *task) for task in _tasks(instances, seeds, options)]
    outcomes: list[_Outcome] = []
    futures: list[Future[_Outcome]] = []
    try:
        if executor is None:
            outcomes.extend(solve() for solve in solves)
        else:
            futures.extend(_submit(executor, solve) for solve in solves)
            outcomes.extend(map(_collect, futures))
        return outcomes
    except KeyboardInterrupt as interrupt:
        finished = [*outcomes, *map(_if_finished, futures[len(outcomes) :])]
        finished += [None] * (len(solves) - len(finished))
        best_so_far = interrupt.result if isinstance(interrupt, Interrupted) else None
        raise Interrupted(best_so_far, results=finished) from None
    finally:
        # After Ctrl-C, the solves that have not begun must not keep the executor busy.
        for future in futures:
            future.cancel()


def _tasks(
    instances: Instance | Iterable[Instance], seeds: Iterable[int] | None, options: dict[str, Any]
) -> list[tuple[Instance, dict[str, Any]]]:
    # A misspelt option is the caller's mistake, not a failure of each instance.
    signature(optimize).bind(None, **options)
    batch = (instances,) if isinstance(instances, Instance) else listed(instances, "instances")
    if seeds is None:
        return [(instance, options) for instance in batch]
    if "seed" in options:
        raise InputError("give seed or seeds, not both")
    seeds = listed(seeds, "seeds")
    if len(batch) == 1:
        batch *= len(seeds)
    if len(batch) != len(seeds):
        raise InputError(f"seeds has {len(seeds)} entries for {len(batch)} instances")
    return [(each, {**options, "seed": seed}) for each, seed in zip(batch, seeds, strict=True)]


def _attempt(instance: Instance, options: dict[str, Any]) -> _Outcome:
    try:
        return optimize(instance, **options)
    except Exception as error:
        return error


def _submit(executor: Executor, solve: Callable[[], _Outcome]) -> Future[_Outcome]:
    try:
        return executor.submit(solve)
    except Exception as error:
        refused: Future[_Outcome] = Future()
        refused.set_result(error)
        return refused


def _collect(future: Future[_Outcome]) -> _Outcome:
    """The executor has failures of its own, such as a worker that died."""
    try:
        return future.result()
    except Exception as error:
        return error


def _if_finished(future: Future[_Outcome]) -> _Outcome | None:
    """Ctrl-C also reaches worker processes, whose solves then end with it."""
    if not future.done() or future.cancelled():
        return None
    return None if isinstance(future.exception(), KeyboardInterrupt) else _collect(future)
