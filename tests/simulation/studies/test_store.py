"""Finished cells stay in their file, and only the same cell is taken from it."""

import json
from contextlib import closing

import pandas as pd
import pytest

import moonboot_lib as mb
from moonboot_lib.simulation.studies import store as store_module
from tests.command_line import moonboot

OPTIONS = {"cases": ["mean"], "sizes": [20, 30, 40], "n_datasets": 6, "n_resamples": 20}
STUDY = mb.Study(**OPTIONS)


@pytest.fixture
def store(tmp_path):
    return tmp_path / "cells.jsonl"


def cells_found(store, study=STUDY):
    return next(mb.iter_study(study, workers=1, store=store)).cells_done


def assert_resumes(store):
    resumed = mb.run_study(STUDY, workers=1, store=store)
    pd.testing.assert_frame_equal(resumed, mb.run_study(STUDY, workers=1), check_exact=True)
    assert cells_found(store) == 3


def test_a_stopped_study_resumes(store):
    with closing(mb.iter_study(STUDY, workers=1, store=store)) as snapshots:
        next(snapshot for snapshot in snapshots if snapshot.cells_done == 2)
    assert cells_found(store) == 2
    assert_resumes(store)


@pytest.mark.parametrize(("end", "kept"), [(-1, 3), (-2, 2), (-300, 2), (10, 0), (0, 0)])
def test_a_torn_last_line_costs_only_its_own_cell(store, end, kept):
    mb.run_study(STUDY, workers=1, store=store)
    store.write_bytes(store.read_bytes()[:end])
    assert cells_found(store) == kept
    assert_resumes(store)


def test_the_format_is_as_documented(store):
    mb.run_study(STUDY, workers=1, store=store)
    header, *cells = map(json.loads, store.read_text().splitlines())
    assert header == {"format": "moonboot study", "version": 1}
    assert [list(cell) for cell in cells] == [["moonboot", "cell", "summary"]] * 3


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 2},
        {"n_datasets": 7},
        {"n_resamples": 21},
        {"confidence_level": 0.9},
        {"methods": mb.Settings("", tau=0.4)},
        {"cases": [("power(3)", "mean")]},
        {"cases": [mb.Case("power", "mean", true_value=0.7)]},
    ],
    ids=lambda change: next(iter(change)),
)
def test_another_study_takes_nothing_from_the_store(store, change):
    mb.run_study(STUDY, workers=1, store=store)
    assert cells_found(store, mb.Study(**OPTIONS | change)) == 0


def test_functions_of_one_name_are_told_apart(store):
    first, second = (
        mb.Study(**OPTIONS | {"cases": [mb.Case("normal", function, true_value=0)]})
        for function in (lambda x: x.mean(), lambda x: x.mean() + 1)
    )
    mb.run_study(first, workers=1, store=store)
    assert (cells_found(store, first), cells_found(store, second)) == (3, 0)


def test_cells_of_another_release_are_run_again(store, monkeypatch):
    mb.run_study(STUDY, workers=1, store=store)
    monkeypatch.setattr(store_module, "__version__", "99")
    assert cells_found(store) == 0


@pytest.mark.parametrize("content", ["x\n1\n", '{"format": "moonboot study", "version": 2}\n'])
def test_another_file_or_format_version_is_refused_and_left_as_it_is(store, content):
    store.write_text(content)
    with pytest.raises(mb.InputError, match="not a store"):
        cells_found(store)
    assert store.read_text() == content


def test_a_store_that_cannot_be_written_is_refused_before_the_work(store):
    with pytest.raises(mb.InputError, match="cannot be kept"):
        mb.iter_study(STUDY, store=store / "cells.jsonl")


def test_read_study_gives_the_table_of_each_study_in_the_store(store):
    tables = [
        mb.run_study(mb.Study(**OPTIONS, seed=seed), workers=1, store=store) for seed in (1, 2)
    ]
    stored = mb.read_study(store)
    assert stored["seed"].tolist() == [1, 1, 1, 2, 2, 2]
    expected = pd.concat(tables, ignore_index=True)
    pd.testing.assert_frame_equal(stored[expected.columns], expected, check_exact=True)


@pytest.mark.parametrize("preset", ["rate_table", "volatility"])
def test_read_study_gives_the_other_kinds_of_cell_too(store, preset):
    small = ["--datasets", 2, "--sizes", 60, "--n-resamples", 50, "--workers", 1]
    printed = moonboot("study", "--preset", preset, *small, "--store", store, "--json").json()
    stored, expected = mb.read_study(store), pd.DataFrame(printed.get("rate") or printed["curve"])
    columns = [name for name in expected if not name.startswith("paper")]
    assert sorted(stored[columns].values.tolist()) == sorted(expected[columns].values.tolist())


def test_a_store_with_the_line_ends_of_windows_opens_and_resumes(store):
    mb.run_study(STUDY, workers=1, store=store)
    store.write_bytes(store.read_bytes().replace(b"\n", b"\r\n"))
    assert len(mb.read_study(store)) == cells_found(store) == 3


def test_read_study_names_what_it_cannot_read_and_writes_nothing(store):
    with pytest.raises(mb.InputError, match="Cannot read the store"):
        mb.read_study(store)
    assert not store.exists()
    store.write_text("x\n1\n")
    with pytest.raises(mb.InputError, match="not a store"):
        mb.read_study(store)


def test_a_cells_key_names_only_the_options_that_were_set():
    """So it stays as it is when `Settings` gains a field."""
    own = mb.Settings("", m=9, tau=0.5, weights="w", independent=True, label="a")
    [cell] = mb.Study([("uniform", "max")], 50, own).cells()
    assert cell.identity() == {
        **{"kind": "coverage", "model": "uniform(low=0, high=1)", "statistic": "max"},
        **{"true_value": 1, "theory": [None, "one_sided", ["highest"]], "code": None},
        **{"n": 50, "n_datasets": 1000, "n_resamples": 1000, "seed": 1, "level": 0.95},
        **{"method": "tau=0.5, m=9", "options": {"tau": 0.5, "m": 9}},
    }
