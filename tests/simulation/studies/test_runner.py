"""However the work is spread and split, a study gives the same numbers."""

import os
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import pandas as pd
import pytest

import moonboot_lib as mb
from moonboot_lib._support.processes import local_executor
from moonboot_lib.simulation.studies import runner

CASES = ["max", "xi", mb.Case("normal", lambda x: x.mean(), true_value=0)]
STUDY = mb.Study(CASES, [20, 30], ["default", "bickel"], n_datasets=22, n_resamples=20)


@pytest.fixture(scope="module")
def serial():
    return mb.run_study(STUDY, workers=1)


def assert_same(found, expected):
    pd.testing.assert_frame_equal(found, expected, check_exact=True)


def test_processes(serial):
    assert_same(mb.run_study(STUDY, workers=2), serial)


@pytest.mark.parametrize("workers", [None, 3])
def test_threads(serial, workers):
    with ThreadPoolExecutor(3) as threads:
        assert_same(mb.run_study(STUDY, executor=threads, workers=workers), serial)


class Held(Executor):
    """Keeps its tasks waiting until `run_last` is called."""

    def __init__(self):
        self.waiting = []

    def submit(self, function, /, *arguments):
        self.waiting.append((Future(), function, arguments))
        return self.waiting[-1][0]

    def run_last(self):
        future, function, arguments = self.waiting.pop()
        future.set_result(function(*arguments))


@pytest.mark.parametrize("task_seconds", [0, 1000], ids=["short tasks", "long tasks"])
def test_an_executor_that_finishes_in_reverse_order(serial, monkeypatch, task_seconds):
    monkeypatch.setattr(runner, "_TASK_SECONDS", task_seconds)
    monkeypatch.setattr(runner, "_HEARTBEAT_SECONDS", 0)
    executor = Held()
    for snapshot in mb.iter_study(STUDY, executor=executor, workers=2):
        if executor.waiting:
            executor.run_last()
        table = snapshot.is_complete and snapshot.table
    assert_same(table, serial)


def test_stopping_cancels_the_waiting_tasks(monkeypatch):
    monkeypatch.setattr(runner, "_HEARTBEAT_SECONDS", 0)
    executor = Held()
    snapshots = mb.iter_study(STUDY, executor=executor, workers=2)
    next(snapshots), next(snapshots)
    snapshots.close()
    assert [future.cancelled() for future, *_ in executor.waiting] == [True] * 4


def test_all_threads_share_the_same_processes():
    def a_workers_id():
        with ThreadPoolExecutor(1) as new_thread:
            return new_thread.submit(lambda: local_executor(2).submit(os.getpid).result()).result()

    assert len({a_workers_id() for _ in range(3)}) <= 2


def test_a_lost_worker_gets_a_message_and_the_next_study_new_workers():
    fatal = mb.Case("normal", lambda x: os._exit(1), true_value=0)
    with pytest.raises(mb.InputError, match="workers failed"):
        mb.run_study(mb.Study([fatal], 20, n_datasets=1), workers=2)
    assert local_executor(2).submit(abs, -1).result() == 1
