import multiprocessing
import pickle
import warnings
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial

import pytest

import tousched as ts

QUICK = {"max_iterations": 200}


def processes():
    return ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))


@contextmanager
def dask():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Dask's own deprecations are not under test.
        from distributed import Client, LocalCluster

        cluster = LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        )
        with cluster, Client(cluster) as client:
            yield client.get_executor()


@pytest.mark.parametrize("pool", [nullcontext, ThreadPoolExecutor, processes, dask])
def test_results_keep_their_order_and_failures_their_place(pool):
    dated = replace(ts.generate(6), start="2026-03-02 08:00", timezone="Europe/Berlin")
    too_long = ts.Instance([ts.Job("A", 61, 1)], ts.Tariff([60], [1]))
    with pool() as executor:
        first, impossible, malformed, last = ts.optimize_many(
            [ts.generate(9), too_long, "plant.toml", dated], executor=executor, seed=3, **QUICK
        )
    assert first == ts.optimize(ts.generate(9), seed=3, **QUICK)
    assert last == ts.optimize(dated, seed=3, **QUICK)
    assert isinstance(impossible, ts.InfeasibleError)
    assert "61" in str(impossible)
    assert isinstance(malformed, ts.InputError)


def test_one_instance_runs_once_for_each_seed():
    instance = ts.generate(30)
    results = ts.optimize_many(instance, seeds=range(3), max_iterations=5000)
    assert results == [ts.optimize(instance, seed=seed, max_iterations=5000) for seed in range(3)]
    assert results[0] != results[1]


def test_the_executors_own_failures_are_returned_in_place():
    with processes() as executor:
        (unsendable,) = ts.optimize_many([ts.generate(3)], executor=executor, callback=lambda _: 0)
    assert "lambda" in str(unsendable)
    (refused,) = ts.optimize_many([ts.generate(3)], executor=executor)
    assert "shutdown" in str(refused)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"seeds": [1, 2, 3]}, ts.InputError, "3 entries for 2 instances"),
        ({"seeds": [1, 2], "seed": 1}, ts.InputError, "not both"),
        ({"executor": 4}, ts.InputError, "get_executor"),
        ({"timelimit": 1}, TypeError, "timelimit"),
    ],
)
def test_a_mistake_in_the_call_is_raised_at_once(options, error, message):
    with pytest.raises(error, match=message):
        ts.optimize_many([ts.generate(3)] * 2, **options)


@pytest.mark.parametrize("pool", [nullcontext, partial(ThreadPoolExecutor, 1)])
def test_ctrl_c_hands_over_the_finished_results(pool):
    first, second = ts.generate(5), ts.generate(6)

    def press_during_the_second(result):
        if result.instance == second:
            raise KeyboardInterrupt

    with pool() as executor, pytest.raises(ts.Interrupted) as raised:
        ts.optimize_many(
            [first, "bad", second, second],
            executor=executor,
            callback=press_during_the_second,
            **QUICK,
        )
    for stop in (raised.value, pickle.loads(pickle.dumps(raised.value))):
        done, failed, *unfinished = stop.results
        assert done == ts.optimize(first, **QUICK)
        assert isinstance(failed, ts.InputError)
        assert unfinished == [None, None]
        assert stop.result.instance == second


def test_ctrl_c_keeps_results_that_finished_out_of_turn():
    class Awaited(Future):
        def result(self, timeout=None):
            raise KeyboardInterrupt

    slow, quick = Awaited(), Future()
    quick.set_result("finished")
    executor, futures = Executor(), iter([slow, quick])
    executor.submit = lambda _: next(futures)
    with pytest.raises(ts.Interrupted) as raised:
        ts.optimize_many(ts.generate(3), seeds=[1, 2], executor=executor)
    assert (raised.value.results, slow.cancelled()) == ([None, "finished"], True)
