"""The lessons' numbers against theory, and with them every claim of a "try this"."""

import math

import numpy as np
import pytest
from scipy import stats

from moonboot_lib.analysis import solve
from moonboot_lib.simulation.lessons import (
    inconsistency,
    overlay,
    repetition,
    spike,
    subsamples,
    trade_off,
)

FIRST_DATA_SETS = range(1, 6)  # what "New data" shows


@pytest.mark.parametrize("name", ["mean", "median", "max"])
def test_the_marked_rows_give_the_latest_value_and_earlier_draws_stay(name):
    few, many = (subsamples.draw_subsamples(name, 8, count) for count in (3, 1003))
    np.testing.assert_array_equal(few.values, many.values[:3])
    for drawn in (few, many):
        assert len(set(drawn.picked)) == 8
        assert getattr(np, name)(drawn.data[drawn.picked]) == pytest.approx(drawn.values[-1])


@pytest.mark.parametrize("m", [2, 8, 30, subsamples.N])
def test_the_pile_of_means_narrows_as_the_formula_says(m):
    drawn = subsamples.draw_subsamples("mean", m, subsamples.MOST_DRAWS)
    expected = drawn.data.std(ddof=1) * math.sqrt(1 / m - 1 / subsamples.N)
    # Four standard errors of an sd from 10,000 values.
    assert drawn.values.std() == pytest.approx(expected, rel=0.03, abs=1e-9)


@pytest.mark.parametrize("data_seed", FIRST_DATA_SETS)
def test_the_spike_is_the_chance_to_draw_the_maximum_and_a_small_m_mends_the_shape(data_seed):
    ordinary, mended = (spike.maximum_errors(m, data_seed) for m in (spike.N, 20))
    assert ordinary.share_at_zero == pytest.approx(1 - 1 / math.e, abs=0.027)  # four s.e.
    assert mended.share_at_zero == pytest.approx(0.02, abs=0.008)
    wrong, right = (
        abs(each.shares - each.true_shares).sum() + each.share_at_zero
        for each in (ordinary, mended)
    )
    assert right < wrong / 4


def test_the_true_shares_are_those_of_a_beta_distribution():
    expected = np.diff(stats.beta(spike.N, 1).cdf(1 + spike.EDGES / spike.N))
    np.testing.assert_allclose(spike.maximum_errors(20, 1).true_shares, expected)


@pytest.mark.parametrize(("name", "beta"), [("mean", 0.5), ("max", 1.0), ("shorth", 0.35)])
def test_the_curves_become_one_at_the_stated_beta_and_not_beside_it(name, beta):
    def gap(exponent):
        errors = overlay.scale_sizes(name, exponent).errors
        return stats.ks_2samp(errors[overlay.SIZES[0]], errors[overlay.SIZES[-1]]).statistic

    assert gap(beta) < 0.06 < min(gap(beta - 0.15), gap(beta + 0.15))
    assert overlay.scale_sizes(name, beta).width_ratio == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("data_seed", FIRST_DATA_SETS)
def test_xi_is_biased_at_a_small_m_and_collapses_at_a_large_one(data_seed):
    small, large = (trade_off.try_size("xi", m, data_seed) for m in (4, 390))
    truth, distance, volatility = small.true_errors, small.distance.values, small.volatility.values
    assert small.errors.mean() < truth.mean() - truth.std() / 2
    assert large.errors.std() < truth.std() / 3
    assert small.gaps[4] == pytest.approx(stats.ks_2samp(small.errors, truth).statistic)
    assert min(small.gaps[4], small.gaps[390]) > 2 * min(small.gaps.values())
    assert min(distance[0], distance[-1]) > 4 * distance.min()
    assert volatility[-1] < volatility[0] / 2
    assert small.volatility.sizes[-1] <= trade_off.N / 2


def test_both_rules_pick_very_different_sizes_on_new_data():
    trials = [trade_off.try_size("xi", 4, data_seed) for data_seed in FIRST_DATA_SETS]
    for picks in ([t.distance.m for t in trials], [t.volatility.m for t in trials]):
        assert max(picks) > 1.5 * min(picks)


def test_the_true_errors_of_the_maximum_are_exponential():
    assert stats.kstest(-trade_off.try_size("max", 4, 1).true_errors, "expon").pvalue > 0.001


@pytest.mark.parametrize(
    ("name", "low", "high"), [("max", 0.75, 0.9), ("xi", 0, 0.06), ("mean", 0.91, 0.985)]
)
def test_the_running_counts_go_where_the_lesson_says(name, low, high):
    study = repetition.repeat_study(name, 0.95, 300)
    assert low <= study.ordinary.hits.mean() < high
    assert study.m_out_of_n.hits.mean() >= 0.91  # 0.95 less three standard errors


def test_the_latest_interval_is_the_one_that_the_analysis_pages_open():
    study = repetition.repeat_study("shorth", 0.8, 3)
    assert tuple(study.m_out_of_n.ends[-1]) == solve(study.scene.problem()).confidence_interval
    assert study.scene.settings.confidence_level == 0.8


@pytest.mark.parametrize("data_seed", FIRST_DATA_SETS)
@pytest.mark.parametrize(
    ("name", "beta"), [("mean", 0.5), ("first_value", 0.0), ("sum_minus_squares", -0.5)]
)
def test_the_rate_plot_tells_whether_rows_help(name, beta, data_seed):
    growth = inconsistency.add_rows(name, 10_000, data_seed)
    assert growth.fit.beta == pytest.approx(beta, abs=0.06)
    first, last = growth.estimates.std(axis=0)[[0, -1]]
    assert math.log(first / last) / math.log(10_000 / 5) == pytest.approx(beta, abs=0.15)
