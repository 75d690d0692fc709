"""Studies of statistics that give a table: a regression, and a frontier."""

import numpy as np
import pytest
from scipy import stats

import moonboot_lib as mb
from moonboot_lib.simulation.studies.cells import Outcome
from moonboot_lib.simulation.studies.methods import Answer


def test_least_squares_and_quantiles_reach_the_true_coefficients():
    model = mb.get_model("regression(0.8)")
    data = model.draw(200_000, 1)
    terms, outcome = np.column_stack([np.ones(len(data)), data[:, :-1]]), data[:, -1]
    truth = model.true_table(model.tables["regression"], data)
    np.testing.assert_allclose(np.linalg.lstsq(terms, outcome)[0], truth, atol=0.012)
    truth = model.true_table(model.table_statistic("quantile_regression", {"p": 0.9}), data)
    # At the true line, no term tells which rows lie below it.
    np.testing.assert_allclose(((outcome < terms @ truth) - 0.9) @ terms / len(data), 0, atol=0.003)


@pytest.mark.parametrize(
    ("model", "statistic"),
    [
        ("frontier", "fdh(output ~ labour)"),
        ("frontier", 'dea(output ~ labour, orientation="input")'),
        ("frontier(1)", 'dea(output ~ labour, returns="constant")'),
        ("frontier_3", "dea"),
    ],
)
def test_estimated_scores_flatter_every_unit_and_near_the_true_ones(model, statistic):
    case, gaps = mb.Case(model, statistic), []
    for n in (25, 400):
        [cell] = mb.Study([case], n, n_resamples=10).cells()
        truth, estimate = cell.measure(0).intervals.T[:2]
        assert (truth <= estimate + 1e-9).all()
        gaps.append(np.median(estimate - truth))
    assert gaps[1] < gaps[0] / 1.5


@pytest.mark.parametrize(
    ("model", "statistic"), [("frontier", "dea"), ("regression", "regression")]
)
def test_the_coverage_is_that_of_all_rows_of_analyze_each(model, statistic, tmp_path):
    case, hits = mb.Case(model, statistic), []
    for index in range(3):
        data, seed = case.dataset(60, index, seed=1)
        frame = case.model.draw_frame(60, 1)
        frame[:] = data
        rows = mb.analyze_each(
            frame, case.statistic.expression, confidence_level=0.6, rng=seed
        ).to_frame()
        truth = case.model.true_table(case.statistic.expression, data)
        hits += list((rows["low"] <= truth) & (truth <= rows["high"]))
    study = mb.Study([case], 60, n_datasets=3, confidence_level=0.6)
    mb.run_study(study, workers=1, store=tmp_path / "cells.jsonl")
    [row] = mb.read_study(tmp_path / "cells.jsonl").itertuples()
    assert 0 < row.coverage == pytest.approx(np.mean(hits))
    assert np.isnan(row.relative_length) == (statistic == "dea")


def test_rows_that_miss_together_count_as_one_for_the_error_of_the_coverage():
    [cell] = mb.Study([("regression", "regression")], 60).cells()
    hit, miss = (Outcome.of([(0, 0, Answer(low, 2, 9))] * 4) for low in (-1, 1))
    summary = cell.summarise([hit] * 17 + [miss] * 3)
    expected = stats.binomtest(17, 20).proportion_ci(method="wilson")
    assert (summary["coverage_low"], summary["coverage_high"]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("model", "statistic", "options", "cause"),
    [
        ("normal", "dea", {}, "Models for tables are"),
        ("frontier_3", "dea(output ~ land)", {}, "It knows those of"),
        ("frontier", 'dea(output ~ labour, returns="constant")', {}, "elasticity 1"),
        ("frontier", "dea", {"methods": "bca"}, "cannot give the table"),
        ("two_classes", "at_cutpoint", {}, "gives a table"),
        ("regression", "mean", {}, "has 4 columns"),
    ],
)
def test_what_cannot_be_studied_is_refused_with_the_cause(model, statistic, options, cause):
    with pytest.raises(mb.InputError, match=cause):
        mb.Study([(model, statistic)], 50, **options)


@pytest.mark.parametrize(("highs", "median"), [([1, 3, np.inf], 3), ([1, np.inf, np.inf], None)])
def test_open_intervals_count_as_endless(highs, median):
    [cell] = mb.Study([("normal", "mean")], 60).cells()
    summary = cell.summarise([Outcome.of([(0, 0, Answer(0, high, 9))]) for high in highs])
    assert (summary["median_length"], summary["mean_length"]) == (median, None)
