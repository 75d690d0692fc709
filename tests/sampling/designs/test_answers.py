"""The designs' intervals against R and theory, and their warnings."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import moonboot_lib as mb
from moonboot_lib import diagnostics
from moonboot_lib.problem import prepare
from tests.tables import PEERS, PUPILS, RIVER, codes, half_width, message, numbers

NOISE = np.random.default_rng(0).normal(size=600)


def ar(rho, n, seed):
    noise = np.random.default_rng(seed).normal(size=n + 300)
    return signal.lfilter([1], [1, -rho], noise)[300:]


@pytest.mark.parametrize(
    ("statistic", "peer"),
    [
        ("mean(maths_score)", "school_mean"),
        ("slope(socioeconomic_status, maths_score)", "school_slope"),
    ],
)
def test_the_schools_agree_with_the_sandwich_estimator_in_any_order(statistic, peer):
    result = mb.analyze(PUPILS, statistic, cluster="school")
    assert result.estimate == pytest.approx(PEERS[peer]["estimate"], abs=1e-8)
    assert half_width(result) == pytest.approx(1.96 * PEERS[peer]["standard_error"], rel=0.15)
    assert (result.n, result.m, result.n_clusters) == (7185, 30, 160)
    assert result.units.subsample == "30 of 160 schools"
    shuffled = mb.analyze(PUPILS.sample(frac=1, random_state=0), statistic, cluster="school")
    assert numbers(shuffled) == pytest.approx(numbers(result))


def test_an_array_does_what_a_column_s_name_does():
    by_array = mb.analyze(PUPILS.maths_score.to_numpy(), "mean", cluster=PUPILS.school.tolist())
    assert numbers(by_array) == numbers(mb.analyze(PUPILS, "mean(maths_score)", cluster="school"))


def test_the_river_agrees_with_the_kernel_estimator_in_any_order():
    result = mb.analyze(RIVER.sample(frac=1, random_state=0), "mean(height_m)", time="month")
    assert half_width(result) == pytest.approx(
        1.96 * PEERS["rio_negro_mean"]["standard_error"], rel=0.15
    )
    assert codes(result) == {"time_sorted"}
    assert numbers(result) == numbers(mb.analyze(RIVER.height_m, "mean", time=True))


def test_strata_remove_the_variation_between_them():
    labels = np.arange(600) % 3
    result = mb.analyze(NOISE + 10 * labels, "mean", strata=labels)
    assert half_width(result) == pytest.approx(1.96 / 600**0.5, rel=0.15)


@pytest.mark.parametrize("statistic", ["mean", lambda x: x.mean()])
def test_equal_strata_give_equally_many_rows_so_that_their_distance_does_not_matter(statistic):
    labels = np.arange(600) % 20
    result = mb.analyze(NOISE + 10 * labels, statistic, strata=labels)
    assert (result.m, codes(result)) == (80, set())
    assert half_width(result) == pytest.approx(1.96 / 600**0.5, rel=0.15)


def test_subsamples_that_miss_most_strata_do_not_put_theory_in_doubt():
    labels = np.arange(600) // 4
    result = mb.analyze(NOISE + labels / 5, "median", strata=labels)
    assert result.rate.fit.beta < 0.25
    assert (codes(result), result.rate_verdict.status) == (set(), "sound")
    assert "cannot check it" in str(result.rate_verdict)


def test_strata_that_a_filter_cuts_through_count_as_one():
    frame = pd.DataFrame({"h": np.arange(600) % 3, "coin": NOISE[::-1] > 0})
    frame["v"] = NOISE + 10 * frame.h
    cut = mb.analyze(frame, "mean(v)", strata="h", where="coin")
    assert half_width(cut) == pytest.approx(1.96 * frame.v.std() / cut.n**0.5, rel=0.15)
    assert "treated as one" in cut.notes[0]
    whole = mb.analyze(frame, "mean(v)", strata="h", where="h > 0")
    assert half_width(whole) == pytest.approx(1.96 / 400**0.5, rel=0.15)


@pytest.mark.parametrize(
    "layout", ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y", "%b %d, %Y", "%d-%b-%y", "%Y/%m/%d"]
)
def test_dates_order_as_dates(layout):
    days = pd.date_range("1999-06-01", periods=600)
    frame = pd.DataFrame({"day": days.strftime(layout), "v": NOISE}).sample(frac=1, random_state=0)
    result = mb.analyze(frame, "mean", time="day")
    assert (numbers(result), codes(result)) == (
        numbers(mb.analyze(NOISE, "mean", time=True)),
        {"time_sorted"},
    )


@pytest.mark.parametrize(
    "times",
    [
        pd.period_range("1950Q1", periods=200, freq="Q"),
        [f"Q{quarter} {year}" for year in range(1950, 2000) for quarter in (1, 2, 3, 4)],
        pd.date_range("1990", periods=200, freq="MS").strftime("%b %Y"),
        pd.date_range("1990", periods=200, freq="MS").strftime("%d/%m/%Y"),
        pd.bdate_range("2020", periods=200),
        pd.date_range("2020-03-25", periods=200, freq="h", tz="Europe/Berlin"),
        [str(number) for number in range(200)],
    ],
    ids=range(7),
)
def test_even_times_have_no_gaps(times):
    result = mb.analyze(NOISE[:200][::-1], "mean", time=times[::-1])
    assert (numbers(result), codes(result)) == (
        numbers(mb.analyze(NOISE[:200], "mean", time=True)),
        {"time_sorted"},
    )


def test_gaps_and_repeats_are_reported():
    days = (
        pd.date_range("2020-01-01", periods=610)
        .delete(range(100, 111))
        .insert(5, pd.Timestamp("2020-01-05"))
    )
    result = mb.analyze(NOISE, "mean", time=days)
    assert "a gap from 2020-04-09 to 2020-04-21" in message(result, "time_gaps")
    assert "first at 2020-01-05" in message(result, "time_repeats")


@pytest.mark.parametrize(
    ("values", "options", "code"),
    [
        (NOISE, {"cluster": np.arange(600) % 12}, "few_clusters"),
        (NOISE, {"cluster": np.maximum(np.arange(600) - 200, 0) // 8}, "dominant_cluster"),
        (NOISE, {"strata": np.minimum(np.arange(600), 100)}, "small_strata"),
        (NOISE + np.linspace(0, 2, 600), {"time": True}, "trend"),
        (NOISE + 2 * (np.arange(600) > 300), {"time": True}, "trend"),
        (NOISE + np.sin(2 * np.pi * np.arange(600) / 12), {"time": True}, "season"),
        (ar(0.97, 600, 0), {"time": True}, "long_dependence"),
        (NOISE[:30], {"time": True}, "small_sample"),
    ],
)
def test_cause_and_code(values, options, code):
    assert code in codes(mb.analyze(values, "mean", **options))


def test_sound_series_are_seldom_warned_of():
    results = [mb.analyze(ar(0.6, 300, seed), "mean", time=True) for seed in range(100)]
    assert np.mean([bool(result.warnings) for result in results]) <= 0.05


@pytest.mark.parametrize(
    ("statistic", "options", "said"),
    [
        ("mean", {"time": True, "replace": True}, "with replacement"),
        ("mean", {"time": True, "cluster": np.arange(600) % 50}, "cluster and time cannot"),
        ("mean", {"time": True, "m": "sherman"}, "Sherman's method needs independent rows"),
        ("mean", {"strata": np.arange(600) % 3, "interval": "sherman"}, "needs independent rows"),
        ("mean", {"cluster": np.arange(600) % 3}, "Too few clusters"),
        ("mean", {"cluster": np.arange(600) % 40, "m": 41}, "number of clusters, 40"),
        ("mean", {"cluster": [1, 2]}, "cluster has 2 values"),
        ("mean", {"cluster": "scool"}, "no column 'scool'"),
        ("mean", {"strata": np.arange(600)}, "single row"),
        ("mean", {"time": ["soon", "later"] * 300}, "cannot put the rows in order"),
        ("mean", {"time": ["01/02/2020", "02/01/2020", "01/03/2020"] * 200}, "day first"),
        ("change_point(x, x)", {"time": True}, "no meaning on a run"),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(statistic, options, said):
    with pytest.raises(mb.InputError, match=said):
        mb.analyze(NOISE, statistic, **options)


@pytest.mark.parametrize(
    ("options", "units"),
    [
        ({"cluster": np.arange(600) % 60}, 60),
        ({"time": True}, 600),
        ({"strata": np.arange(600) % 4}, 600),
    ],
)
def test_the_diagnostics_count_the_design_s_units(options, units):
    problem = prepare(NOISE, mb.Settings("mean", n_resamples=300, **options))
    fit = diagnostics.rate_fit(problem, uncertainty=True)
    assert abs(fit.beta - 0.5) < 3 * fit.standard_error < 0.75
    for method in ("bickel", "goetze", "politis"):
        assert units / 4 < diagnostics.choose_size(problem, method).sizes[-1] < units
