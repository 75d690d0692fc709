"""The lessons' numbers against theory, and with them every claim of a "try this"."""

import math

import numpy as np
import pytest
from scipy import stats

import moonboot_lib as mb
from moonboot_lib.analysis import solve
from moonboot_lib.simulation.lessons import (
    dependence,
    heavy_tail,
    inconsistency,
    making,
    overlay,
    repetition,
    spike,
    subsamples,
    trade_off,
    winner,
)
from moonboot_lib.ui.lessons.controls import DATA_SETS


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


@pytest.mark.parametrize("data_seed", DATA_SETS)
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


@pytest.mark.parametrize("data_seed", DATA_SETS)
def test_xi_is_biased_at_a_small_m_and_collapses_at_a_large_one(data_seed):
    small, large = (trade_off.try_size("xi", m, data_seed) for m in (4, 390))
    truth = small.true_errors
    assert small.errors.mean() < truth.mean() - truth.std() / 2
    assert large.errors.std() < truth.std() / 3
    assert small.gaps[4] == pytest.approx(stats.ks_2samp(small.errors, truth).statistic)
    assert min(small.gaps[4], small.gaps[390]) > 2 * min(small.gaps.values())
    assert small.volatility.sizes[-1] <= trade_off.N / 2


@pytest.mark.parametrize("data_seed", DATA_SETS)
def test_the_maximum_suffers_less_from_a_small_m_and_more_from_a_large_one(data_seed):
    xi, maximum = (trade_off.try_size(name, 4, data_seed) for name in ("xi", "max"))
    assert maximum.gaps[4] < xi.gaps[4] / 2
    assert maximum.gaps[200] > 2 * xi.gaps[200]
    assert maximum.gaps[maximum.volatility.m] > 2 * maximum.gaps[maximum.best]  # steady, and wrong


def test_both_rules_pick_very_different_sizes_on_new_data():
    trials = [trade_off.try_size("xi", 4, data_seed) for data_seed in DATA_SETS]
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


@pytest.mark.parametrize("data_seed", DATA_SETS)
@pytest.mark.parametrize(
    ("name", "beta"), [("mean", 0.5), ("first_value", 0.0), ("sum_minus_squares", -0.5)]
)
def test_the_rate_plot_tells_whether_rows_help(name, beta, data_seed):
    growth = inconsistency.add_rows(name, 10_000, data_seed)
    assert growth.fit.beta == pytest.approx(beta, abs=0.06)
    first, last = growth.estimates.std(axis=0)[[0, -1]]
    assert math.log(first / last) / math.log(10_000 / 5) == pytest.approx(beta, abs=0.15)


@pytest.mark.parametrize("data_seed", DATA_SETS)
@pytest.mark.parametrize(("name", "factor"), [("max", 1 / 9), ("mean", 1 / 3)])
def test_the_five_steps_by_hand_give_the_librarys_interval(name, factor, data_seed):
    made = making.make_interval(name, data_seed)
    lower, upper = np.quantile(factor * (made.replicates - made.estimate), [0.025, 0.975])
    assert made.quantiles == pytest.approx((lower, upper))
    assert made.interval == pytest.approx((made.estimate - upper, made.estimate - lower))
    if name == "max":
        assert made.replicates.max() <= made.estimate <= made.interval.low < made.interval.high
    else:
        assert abs(lower + upper) < (upper - lower) / 10  # how far the flip moves it


@pytest.mark.parametrize(("memory", "low", "high"), [(0.8, 0.4, 0.6), (0.0, 0.92, 0.98)])
def test_runs_keep_the_level_and_rows_only_where_they_are_independent(memory, low, high):
    study = dependence.repeat_series(memory, 200)
    assert low < study.by_rows.hits.mean() < high
    assert 0.92 < study.by_runs.hits.mean() < 0.98


def test_the_latest_series_shows_real_subsamples_and_the_intervals_of_analyze():
    study = dependence.repeat_series(0.8, 3)
    assert set(np.diff(study.run)) == {1} != set(np.diff(np.sort(study.scattered)))
    for intervals, rows, time in (
        (study.by_rows, study.scattered, None),
        (study.by_runs, study.run, True),
    ):
        result = mb.analyze(study.series, "mean", time=time)
        assert tuple(intervals.ends[-1]) == result.confidence_interval
        assert len(rows) == result.m
        assert np.isclose(result.boot.t, study.series[rows].mean()).any()


@pytest.mark.parametrize(("level", "count"), [(0.95, 1), (0.99, 2), (0.8, 100), (0.95, 1000)])
def test_the_usual_hits_are_the_binomial_distributions(level, count):
    assert repetition.usual_hits(level, count) == stats.binom.interval(0.95, count, level)


@pytest.mark.parametrize("data_seed", DATA_SETS)
def test_on_a_heavy_tail_the_ordinary_errors_miss_the_lean_that_the_studentized_show(data_seed):
    heavier, heavy, light = (heavy_tail.match_errors(a, data_seed) for a in heavy_tail.TAIL_INDICES)
    ordinary, studentized = heavy.ordinary, heavy.studentized
    assert ordinary.distance == pytest.approx(stats.ks_2samp(*ordinary).statistic)
    assert np.mean(ordinary.real < 0) > 2 / 3
    assert np.median(ordinary.real) < 2 * np.median(ordinary.guessed)
    assert np.mean(studentized.guessed < 0) > 0.6
    gaps = [each.ordinary.distance - each.studentized.distance for each in (heavier, heavy)]
    assert gaps[0] > gaps[1] > 0
    assert max(light.ordinary.distance, light.studentized.distance) < 0.12


def test_the_winners_own_interval_is_cursed_unless_it_won_on_merit():
    by_luck, on_merit = winner.repeat_contest(0.0, 100), winner.repeat_contest(1.0, 50)
    assert by_luck.own.hits.mean() == pytest.approx(0.975**20, abs=0.15)  # three s.e.
    assert (by_luck.own.ends[:, 1] > 0).all()
    for intervals in (by_luck.allowing, on_merit.own, on_merit.allowing):
        assert intervals.hits.sum() >= repetition.usual_hits(0.95, len(intervals.ends))[0]
    assert next(iter(on_merit.ranked)) == "1"
