"""A study's numbers, counted again by hand, and its answers to bad input."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import moonboot_lib as mb
from moonboot_lib.simulation import STUDY_METHODS

QUICK = {"n_datasets": 40, "n_resamples": 100, "seed": 7}


def run(*arguments, **options):
    return mb.run_study(mb.Study(*arguments, **QUICK | options), workers=1)


def datasets(case, n):
    return [case.dataset(n, index, seed=QUICK["seed"]) for index in range(QUICK["n_datasets"])]


AS_IN_THE_PAPER = {"tau": 1, "interval": "basic", "correction": False}


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("default", {}),
        ("bickel", {"m": "bickel", **AS_IN_THE_PAPER}),
        ("fixed_1/2", {"m": 8, **AS_IN_THE_PAPER}),
        (mb.Settings("", m=20, replace=True), {"m": 20, "replace": True}),
    ],
)
def test_a_row_is_what_analyze_gives_on_the_same_data_sets(method, options):
    case = mb.Case("uniform", "max")
    row = run([case], 64, method, confidence_level=0.8).iloc[0]
    results = [
        mb.analyze(data, "max", confidence_level=0.8, n_resamples=100, rng=seed, **options)
        for data, seed in datasets(case, 64)
    ]
    low, high = np.transpose([result.confidence_interval for result in results])
    sizes, hits = [result.m for result in results], int(np.sum((low <= 1) & (high >= 1)))
    wilson = stats.binomtest(hits, 40).proportion_ci(method="wilson")
    ideal = np.ptp(np.quantile([result.estimate for result in results], [0.1, 0.9]))
    expected = {
        "coverage": hits / 40,
        "coverage_low": wilson.low,
        "coverage_high": wilson.high,
        "truth_above": np.mean(high < 1),
        "median_length": np.median(high - low),
        "relative_length": np.median(high - low) / ideal,
        "mean_m": np.mean(sizes),
        "sd_m": np.std(sizes, ddof=1),
        "warned": np.mean([bool(result.warnings) for result in results]),
    }
    assert 0 < hits < 40
    assert row[list(expected)].to_dict() == pytest.approx(expected)


def test_bca_is_scipys_own():
    case = mb.Case("exponential", "mean")
    low, high = np.transpose(
        [
            stats.bootstrap((data,), np.mean, n_resamples=100, rng=seed).confidence_interval
            for data, seed in datasets(case, 20)
        ]
    )
    row = run([case], 20, "bca").iloc[0]
    assert row["coverage"] == np.mean((low <= 1) & (high >= 1))
    assert row["mean_length"] == pytest.approx(np.mean(high - low))


def test_every_method_gives_an_interval_of_about_the_ideal_length_for_the_mean():
    methods = [name for name in STUDY_METHODS if name != "sherman"]  # that one is long by design
    table = run(["mean"], 60, methods)
    assert list(table["method"]) == methods
    assert (table["refused"] == 0).all()
    assert table["relative_length"].between(0.5, 2.5).all()


def test_a_cell_does_not_depend_on_the_rest_of_its_study_but_on_the_seed():
    figures = ["coverage", "mean_length", "mean_m"]
    alone = run(["shorth"], 50, "bickel")[figures]
    among = run(["mean", "shorth"], [20, 50], ["default", "bickel"])[figures]
    assert among.iloc[-1].equals(alone.iloc[0].rename(7))
    assert not run(["shorth"], 50, "bickel", seed=8)[figures].equals(alone)


def test_the_power_law_goes_through_the_mean_sizes():
    table = run(["mean"], [25, 100, 400], ["fixed_1/2", "ordinary"], n_datasets=2)
    assert list(table["m_exponent"]) == pytest.approx([0.5] * 3 + [1] * 3)
    assert list(table["m_factor"]) == pytest.approx([1] * 6)


def test_a_refused_data_set_is_a_miss_with_its_reason():
    case = mb.Case("poisson(0.1)", "variance")
    constant = np.mean([np.ptp(data) == 0 for data, _ in datasets(case, 10)])
    row = run([case], 10).iloc[0]
    assert 0 < row["refused"] == constant
    assert row["coverage"] + row["truth_below"] + row["truth_above"] == pytest.approx(1 - constant)
    assert "are equal" in row["first_refusal"]


def test_results_fill_in_and_end_in_the_whole_table():
    study = mb.Study(["mean"], [20, 30], **QUICK)
    snapshots = list(mb.iter_study(study, workers=1))
    shares = [snapshot.share_done for snapshot in snapshots]
    assert (shares[0], shares[-1]) == (0, 1)
    assert shares == sorted(set(shares))
    halfway = snapshots[len(snapshots) // 2]
    assert halfway.table["datasets"].sum() == pytest.approx(80 * halfway.share_done)
    pd.testing.assert_frame_equal(snapshots[-1].table, mb.run_study(study, workers=1))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"cases": []}, "needs a case"),
        ({"cases": ["median"]}, "pair"),
        ({"cases": [("normal", "xi")]}, "takes two columns"),
        ({"cases": [("normal", "max")]}, "no true value"),
        ({"cases": [("normal", np.mean)]}, "no true value"),
        ({"cases": ["mean", ("power", "mean")]}, "could not tell two entries apart"),
        ({"sizes": []}, "at least 1 size"),
        ({"sizes": 4}, "from 5 to"),
        ({"sizes": [50.5]}, "whole number"),
        ({"sizes": "50"}, "whole number"),
        ({"methods": "best"}, "Unknown method 'best'"),
        ({"methods": mb.Settings("", seed=3)}, "share one seed"),
        ({"n_datasets": 0}, "number of data sets"),
        ({"n_datasets": float("nan")}, "number of data sets"),
        ({"confidence_level": 95}, "between 0 and 1"),
    ],
)
def test_a_bad_study_is_refused_with_the_cause(changes, cause):
    with pytest.raises(mb.InputError, match=cause):
        mb.Study(**{"cases": ["mean"], "sizes": 50} | changes)
