"""`moonboot study`."""

import signal
import socket
import sys
import time
from contextlib import suppress
from pathlib import Path
from types import ModuleType

import pandas as pd
import psutil
import pytest

import moonboot_lib as mb
from moonboot_lib.simulation.studies import cluster
from moonboot_lib.simulation.studies.presets import PRESETS
from tests.command_line import moonboot, start

SMALL = ["--sizes", 20, 30, "--datasets", 12, "--n-resamples", 30]
STUDY = ["study", "--statistic", "max", "xi", "--method", "default", "bickel", *SMALL]
HERE = ["--workers", 1]

# It holds up the larger size for as long as the file "gate" exists.
GATED = """
import os, time

def gated_mean(x):
    while len(x) == 30 and os.path.exists("gate"):
        time.sleep(0.02)
    return x.mean()
"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_text_json_and_csv_hold_the_librarys_numbers():
    study = mb.Study(["max", "xi"], [20, 30], ["default", "bickel"], n_datasets=12, n_resamples=30)
    expected = mb.run_study(study, workers=1)
    text = moonboot(*STUDY, *HERE, "--output", "table.csv").out
    rows = moonboot(*STUDY, *HERE, "--json").json()["coverage"]
    figures = ["n", "coverage", "median_length", "mean_m", "m_exponent"]
    for table in (pd.DataFrame(rows), pd.read_csv("table.csv", engine="pyarrow")):
        assert table[figures].to_dict() == expected[figures].to_dict()
    for row in expected.itertuples():
        assert f"{row.coverage:.3f} ({row.coverage_low:.2f}–{row.coverage_high:.2f})" in text
    assert [path.name for path in Path().iterdir()] == ["table.csv"]


def test_an_option_of_the_interval_makes_a_method_of_its_own():
    arguments = ["study", "--statistic", "mean", "--method", "ordinary", "--m", 7, *SMALL, *HERE]
    rows = moonboot(*arguments, "--json").json()["coverage"]
    assert [(row["method"], row["mean_m"]) for row in rows[::2]] == [("ordinary", 20), ("m=7", 7)]


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_prints_its_table_and_the_papers_finding(name):
    small = ["--sizes", 100, "--datasets", 1, "--n-resamples", 30]
    status, out, err = moonboot("study", "--preset", name, *small, *HERE)
    assert (status, err) == (0, "")
    assert PRESETS[name].finding in " ".join(out.split())
    assert " 100 " in out
    assert "nan" not in out.lower().split()


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_an_interrupted_study_keeps_its_finished_cells_and_resumes():
    Path("gated.py").write_text(GATED)
    Path("gate").touch()
    arguments = ["study", "--functions", "gated.py", "--statistic", "gated_mean", *SMALL]
    arguments += ["--model", "normal", "--true-value", 0, "--json"]
    with start(*arguments, "--workers", 2) as process:
        try:
            while not any(path.read_text().count("\n") == 2 for path in Path().glob("*.jsonl")):
                assert process.poll() is None, process.stderr.read()
                time.sleep(0.02)
            children = psutil.Process(process.pid).children(recursive=True)
            process.send_signal(signal.SIGINT)
            assert b"1 of 2 cells are kept" in process.stderr.readline()
            # The gate is still shut, so the tasks that have begun would never finish.
            assert (process.wait(60), process.stderr.read()) == (130, b"moonboot: interrupted\n")
            assert len(children) >= 2
            assert not any(map(is_alive, psutil.wait_procs(children, 3)[1]))
        finally:
            Path("gate").unlink()
    resumed = moonboot(*arguments, *HERE)
    assert resumed.err.startswith("Resuming: 1 of 2 cells")
    assert list(Path().glob("*.jsonl")) == []
    assert resumed.json() == moonboot(*arguments, *HERE).json()


def test_a_named_store_stays_and_serves_a_larger_study():
    moonboot(*STUDY, *HERE, "--store", "cells.jsonl")
    larger = moonboot(*STUDY, *HERE, "--store", "cells.jsonl", "--sizes", 25)
    assert larger.err == "Resuming: 8 of 12 cells are in cells.jsonl.\n"


def local_cluster(**options):
    distributed = pytest.importorskip("distributed")
    return distributed.LocalCluster(
        host="127.0.0.1", protocol="tcp://", dashboard_address="127.0.0.1:0", **options
    )


def test_a_dask_cluster_gives_the_same_numbers(monkeypatch):
    # Dask's workers run the main module again, and AppTest leaves the app in that place.
    monkeypatch.setitem(sys.modules, "__main__", ModuleType("__main__"))
    with local_cluster(n_workers=2, threads_per_worker=2) as running:
        there = moonboot(*STUDY, "--json", "--scheduler", running.scheduler_address)
        assert running.scheduler.n_tasks >= 8
    assert there.json() == moonboot(*STUDY, "--json", *HERE).json()


@pytest.mark.parametrize("returns", [True, False])
def test_the_loss_of_the_last_worker_is_told(returns, monkeypatch, caplog):
    monkeypatch.setattr(cluster, "_SECONDS_FOR_A_WORKER", 60 if returns else 0)
    study = mb.Study(["max"], [20, 30], n_datasets=40, n_resamples=20)
    with (
        local_cluster(n_workers=1, threads_per_worker=1, processes=False) as running,
        running.get_client() as client,
    ):
        executor = client.get_executor(pure=False)
        snapshots = mb.iter_study(study, executor=executor, workers=1, store="cells.jsonl")
        next(snapshot for snapshot in snapshots if snapshot.cells_done)
        running.scale(0)
        next(_ for _ in snapshots if "lost its last worker" in caplog.text)
        if returns:
            running.scale(1)
            assert list(snapshots)[-1].table.equals(mb.run_study(study, workers=1))
        else:
            with pytest.raises(mb.InputError, match="none came"):
                list(snapshots)
    assert len(mb.read_study("cells.jsonl")) == 1 + returns


@pytest.mark.parametrize("failures", [1, 1000])
def test_a_result_that_dask_garbles_is_asked_for_once_more(failures, monkeypatch):
    study = mb.Study(["max"], [20], n_datasets=6, n_resamples=20)
    with (
        local_cluster(n_workers=1, threads_per_worker=1, processes=False) as running,
        running.get_client() as client,
    ):
        executor, garbled = client.get_executor(pure=False), [("one", "two")] * failures
        submit = executor.submit

        def unpack(result):
            _, _, _ = result

        def garbling(*task):
            return submit(unpack, garbled.pop()) if garbled else submit(*task)

        monkeypatch.setattr(executor, "submit", garbling)
        if failures == 1:
            assert mb.run_study(study, executor=executor).equals(mb.run_study(study, workers=1))
        else:
            with pytest.raises(ValueError, match="unpack"):
                mb.run_study(study, executor=executor)


def test_a_cluster_without_workers_says_so(monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_FOR_A_WORKER", 0.1)
    with local_cluster(n_workers=0) as running:
        status, _, err = moonboot(*STUDY, "--scheduler", running.scheduler_address)
    assert (status, "has no workers" in err) == (2, True)


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        status, _, err = moonboot(*STUDY, "--scheduler", address)
    assert (status, f"No Dask scheduler answers at '{address}'" in err) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "Give a --statistic"),
        ("--statistic median", "Give a --model"),
        ("--statistic max --model normal", "no true value"),
        ("--statistic mean --model gauss", "Unknown model"),
        ("--statistic mean --method best", "Unknown method"),
        ("--statistic mean --sizes 3", "from 5"),
        ("--statistic mean --datasets 0", "number of data sets"),
        ("--statistic mean --workers 0", "workers"),
        ("--statistic mean --true-value nan", "finite"),
        ("--statistic mean max --true-value 1", "one model and one statistic"),
        ("--statistic mean --full", "goes with a --preset"),
        ("--statistic mean --output missing/table.csv", "folder does not exist"),
        ("--statistic mean --output same --store same", "already reads or writes"),
        ("--statistic mean --workers 2 --scheduler x", "not allowed with"),
        ("--preset fixed_m --model normal", "A preset fixes --model"),
        ("--preset fixed_m --confidence-level 0.9", "A preset fixes --confidence-level"),
        ("--preset volatility --sizes 6 --workers 1", "rows"),
    ],
)
def test_bad_input_names_its_cause_and_leaves_no_file(arguments, cause):
    status, out, err = moonboot("study", *arguments.split())
    assert (status, out, list(Path().iterdir())) == (2, "", [])
    assert cause in err
