"""The lessons' numbers against theory, and with them every claim of a "try this"."""

import math
from functools import partial

import numpy as np
import pytest
from scipy import stats

import moonboot_lib as mb
from moonboot_lib.analysis import solve
from moonboot_lib.diagnostics import rate_fit
from moonboot_lib.simulation import PAPER_CASES
from moonboot_lib.ui.lessons import (
    choosing_m,
    confidence,
    dependent_rows,
    heavy_tails,
    inconsistency,
    interval,
    ordinary_bootstrap,
    resampling,
    scaling,
    winners_curse,
)
from moonboot_lib.ui.lessons.controls import DATA_SETS
from moonboot_lib.ui.lessons.counting import repeat, usual_hits
from moonboot_lib.ui.lessons.lesson import distance, scaled_errors


def drawn(picture, name):
    [trace] = picture.figure.select_traces({"name": name})
    return trace


@pytest.mark.parametrize("name", ["mean", "median", "max"])
def test_the_marked_rows_give_the_latest_value_and_earlier_draws_stay(name):
    few, many = (resampling.subsamples(name, 8, count) for count in (3, 1003))
    np.testing.assert_array_equal(few[1], many[1][:3])
    for problem, values, picked in (few, many):
        assert len(set(picked)) == 8
        assert getattr(np, name)(problem.sample.columns[0][picked]) == pytest.approx(values[-1])


@pytest.mark.parametrize("m", [2, 8, 30, resampling.N])
def test_the_pile_of_means_narrows_as_the_formula_says(m):
    problem, values, _ = resampling.subsamples("mean", m, resampling.MOST_DRAWS)
    expected = problem.sample.columns[0].std(ddof=1) * math.sqrt(1 / m - 1 / resampling.N)
    # Four standard errors of an sd from 10,000 values.
    assert values.std() == pytest.approx(expected, rel=0.03, abs=1e-9)


@pytest.mark.parametrize("data", DATA_SETS)
def test_the_spike_is_the_chance_to_draw_the_maximum_and_a_small_m_mends_the_shape(data):
    gaps = []
    for m, chance, allowed in ((ordinary_bootstrap.N, 1 - 1 / math.e, 0.027), (20, 0.02, 0.008)):
        _, shares, at_zero = ordinary_bootstrap.maximum_errors(m, data)
        assert at_zero == pytest.approx(chance, abs=allowed)  # four standard errors
        gaps.append(abs(shares - ordinary_bootstrap.TRUE_SHARES).sum() + at_zero)
    assert gaps[1] < gaps[0] / 4


def test_the_true_shares_are_those_of_a_beta_distribution():
    n, edges = ordinary_bootstrap.N, ordinary_bootstrap.EDGES
    expected = np.diff(stats.beta(n, 1).cdf(1 + edges / n))
    np.testing.assert_allclose(ordinary_bootstrap.TRUE_SHARES, expected)


@pytest.mark.parametrize(("name", "beta"), [("mean", 0.5), ("max", 1.0), ("shorth", 0.35)])
def test_the_curves_become_one_at_the_stated_beta_and_not_beside_it(name, beta):
    def gap(exponent):
        small, _, large = scaling.errors_at_the_sizes(name, exponent)
        return stats.ks_2samp(small, large).statistic

    assert gap(beta) < 0.06 < min(gap(beta - 0.15), gap(beta + 0.15))
    small, _, large = scaling.errors_at_the_sizes(name, beta)
    assert large.std() / small.std() == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("data", DATA_SETS)
def test_xi_is_biased_at_a_small_m_and_collapses_at_a_large_one(data):
    problem = choosing_m.scene_of("xi", None, data).problem()
    small, large = (scaled_errors(problem, m, 0.5) for m in (4, 390))
    truth, (gaps, _, politis) = choosing_m.true_errors("xi"), choosing_m.curves("xi", data)
    assert small.mean() < truth.mean() - truth.std() / 2
    assert large.std() < truth.std() / 3
    assert gaps[4] == pytest.approx(stats.ks_2samp(small, truth).statistic)
    assert min(gaps[4], gaps[390]) > 2 * min(gaps.values())
    assert politis.sizes[-1] <= choosing_m.N / 2


@pytest.mark.parametrize("data", DATA_SETS)
def test_the_maximum_suffers_less_from_a_small_m_and_more_from_a_large_one(data):
    (xi, *_), (maximum, _, politis) = (choosing_m.curves(name, data) for name in ("xi", "max"))
    assert maximum[4] < xi[4] / 2
    assert maximum[200] > 2 * xi[200]
    assert maximum[politis.m] > 2 * min(maximum.values())  # steady, and wrong


def test_both_rules_pick_very_different_sizes_on_new_data():
    for choices in zip(*(choosing_m.curves("xi", data)[1:] for data in DATA_SETS), strict=True):
        picks = [choice.m for choice in choices]
        assert max(picks) > 1.5 * min(picks)


def test_the_true_errors_of_the_maximum_are_exponential():
    assert stats.kstest(-choosing_m.true_errors("max"), "expon").pvalue > 0.001


@pytest.mark.parametrize(
    ("name", "low", "high"), [("max", 0.75, 0.9), ("xi", 0, 0.06), ("mean", 0.91, 0.985)]
)
def test_the_running_counts_go_where_the_lesson_says(name, low, high):
    truth = PAPER_CASES[name].model.true_value(name)
    ordinary, ours = repeat(partial(confidence.both_intervals, name, 0.95), 300, truth)
    assert low <= ordinary.hits.mean() < high
    assert ours.hits.mean() >= 0.91  # 0.95 less three standard errors


def test_the_latest_interval_is_the_one_that_the_analysis_pages_open():
    scene, _ = confidence.play(3, "shorth", 0.8, None)
    _, latest = confidence.both_intervals("shorth", 0.8, 3)
    assert latest == solve(scene.problem()).confidence_interval
    assert scene.settings.confidence_level == 0.8


@pytest.mark.parametrize("data", DATA_SETS)
@pytest.mark.parametrize(
    ("name", "beta"), [("mean", 0.5), ("first_value", 0.0), ("sum_minus_squares", -0.5)]
)
def test_the_rate_plot_tells_whether_rows_help(name, beta, data):
    scene, (growth, _) = inconsistency.play(name, 10_000, data)
    assert rate_fit(scene.problem()).beta == pytest.approx(beta, abs=0.06)
    estimates = [trace.y for trace in growth.figure.data if trace.name != "truth"]
    first, last = np.std(estimates, axis=0)[[0, -1]]
    assert math.log(first / last) / math.log(10_000 / 5) == pytest.approx(beta, abs=0.15)


@pytest.mark.parametrize("data", DATA_SETS)
@pytest.mark.parametrize(("name", "factor"), [("max", 1 / 9), ("mean", 1 / 3)])
def test_the_five_steps_by_hand_give_the_librarys_interval(name, factor, data):
    scene, [flip] = interval.play("flip", name, data)
    result = solve(scene.problem())
    estimate, (middle, (low, high)) = result.estimate, (bar.x for bar in flip.figure.data[-2:])
    lower, upper = np.quantile(factor * (result.boot.t - estimate), [0.025, 0.975])
    assert np.subtract(middle, estimate) == pytest.approx((lower, upper))
    assert (low, high) == pytest.approx((estimate - upper, estimate - lower))
    if name == "max":
        assert result.boot.t.max() <= estimate <= low < high
    else:
        assert abs(lower + upper) < (upper - lower) / 10  # how far the flip moves it


@pytest.mark.parametrize(("memory", "low", "high"), [(0.8, 0.4, 0.6), (0.0, 0.92, 0.98)])
def test_runs_keep_the_level_and_rows_only_where_they_are_independent(memory, low, high):
    by_rows, by_runs = repeat(partial(dependent_rows.both_intervals, memory), 200, 0)
    assert low < by_rows.hits.mean() < high
    assert 0.92 < by_runs.hits.mean() < 0.98


def test_the_latest_series_shows_real_subsamples_and_the_intervals_of_analyze():
    _, (picture, _) = dependent_rows.play(3, 0.8, None)
    series = picture.figure.data[0].y
    scattered, run = (drawn(picture, name).x for name in ("single rows", "a run"))
    assert set(np.diff(run)) == {1} != set(np.diff(np.sort(scattered)))
    both = dependent_rows.both_intervals(0.8, 3)
    for ends, rows, time in zip(both, (scattered, run), (None, True), strict=True):
        result = mb.analyze(series, "mean", time=time)
        assert ends == result.confidence_interval
        assert len(rows) == result.m
        assert np.isclose(result.boot.t, series[rows].mean()).any()


@pytest.mark.parametrize(("level", "count"), [(0.95, 1), (0.99, 2), (0.8, 100), (0.95, 1000)])
def test_the_usual_hits_are_the_binomial_distributions(level, count):
    assert usual_hits(level, count) == stats.binom.interval(0.95, count, level)


@pytest.mark.parametrize("data", DATA_SETS)
def test_on_a_heavy_tail_the_ordinary_errors_miss_the_lean_that_the_studentized_show(data):
    guessed = {alpha: heavy_tails.guessed_errors(alpha, data) for alpha in heavy_tails.TAIL_INDICES}
    heavier, heavy, light = (
        list(map(distance, both, heavy_tails.real_errors(alpha))) for alpha, both in guessed.items()
    )
    (ordinary, studentized), (real, _) = guessed[1.5], heavy_tails.real_errors(1.5)
    assert heavy[0] == pytest.approx(stats.ks_2samp(ordinary, real).statistic)
    assert np.mean(real < 0) > 2 / 3
    assert np.median(real) < 2 * np.median(ordinary)
    assert np.mean(studentized < 0) > 0.6
    assert heavier[0] - heavier[1] > heavy[0] - heavy[1] > 0
    assert max(light) < 0.12


def test_the_winners_own_interval_is_cursed_unless_it_won_on_merit():
    own, allowing = repeat(partial(winners_curse.both_intervals, 0.0), 100, 0)
    assert own.hits.mean() == pytest.approx(0.975**20, abs=0.15)  # three s.e.
    assert (own.ends[:, 1] > 0).all()
    for intervals in (allowing, *repeat(partial(winners_curse.both_intervals, 1.0), 50, 1)):
        assert intervals.hits.sum() >= usual_hits(0.95, len(intervals.ends))[0]
    _, [on_merit] = winners_curse.play(50, 1.0, None)
    assert "Group 1 came first" in on_merit.caption
