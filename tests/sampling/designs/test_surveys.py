"""Weights, counts, and clusters within strata: against R, and against the textbook's variance."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import moonboot_lib as mb
from moonboot_lib.examples import load_example
from moonboot_lib.problem import prepare
from tests.tables import codes, half_width, message, numbers

R = json.loads((Path(__file__).parents[2] / "reference/r_models.json").read_text())
R = R["nhanes_cholesterol"]
NHANES, T_16 = load_example("nhanes_cholesterol"), 2.1199
DESIGN = {"weights": "weight", "strata": "stratum", "cluster": "area"}
RATINGS = pd.DataFrame({"rating": [1, 2, 3, 4, 5], "count": [40, 110, 350, 400, 100]})


def survey(clusters, seed=0):
    """With this many clusters in each stratum, and strata that lie far apart."""
    rng = np.random.default_rng(seed)
    stratum = np.repeat(np.arange(len(clusters)), clusters)
    area = np.concatenate([np.arange(count) for count in clusters])
    unit = np.repeat(np.arange(len(area)), rng.integers(3, 12, len(area)))
    x = 5 * stratum[unit] + rng.normal(size=len(area))[unit] + rng.normal(size=len(unit))
    weight, kind = rng.uniform(1, 4, len(unit)), rng.integers(3, size=len(unit))
    return pd.DataFrame(
        {"stratum": stratum[unit], "area": area[unit], "weight": weight, "x": x, "kind": kind}
    )


def textbook_error(table, parts, design):
    """Of a sum over the rows: units drawn independently within strata."""
    strata = table.stratum if "strata" in design else np.zeros(len(table))
    units = table.area + 1000 * table.stratum if "cluster" in design else np.arange(len(table))
    totals = parts.groupby([strata, units]).sum().groupby(level=0)
    return (totals.var() * totals.size()).sum() ** 0.5


def parts_of_a_mean(table, belongs):
    weights = table.weight * belongs
    return weights * (table.x - np.average(table.x, weights=weights)) / weights.sum()


def standard_error(result):
    return result.boot.t.std() * result.scaling.factor(result.m)


TABLE = survey([2, 3, 4, 7, 5, 12, 3, 2])


def test_the_cholesterol_survey_agrees_with_r():
    result = mb.analyze(NHANES, "share(high_cholesterol)", **DESIGN)
    assert result.estimate == pytest.approx(R["share"], abs=1e-9)
    assert standard_error(result) == pytest.approx(R["standard_error"], rel=0.06)
    assert half_width(result) == pytest.approx(T_16 * R["standard_error"], rel=0.15)
    assert result.scaling.degrees_of_freedom(result.m) == R["degrees_of_freedom"]
    assert (result.n, result.n_clusters, codes(result)) == (7846, 31, {"dropped_rows"})
    assert (result.m_verdict.status, result.rate_verdict.status) == ("sound", "sound")
    each = mb.analyze_each(NHANES, "share(high_cholesterol)", by="sex", **DESIGN)
    for sex, share, error in zip(*R["by_sex"].values(), strict=True):
        assert each[sex].estimate == pytest.approx(share, abs=1e-9)
        assert half_width(each[sex]) == pytest.approx(T_16 * error, rel=0.15)


@pytest.mark.parametrize("left_out", [(), ("strata",), ("cluster",), ("strata", "cluster")])
@pytest.mark.parametrize("where", [None, "kind == 0", "area < 2 and stratum > 0"])
def test_a_total_varies_as_the_textbook_says_whatever_a_filter_keeps(left_out, where):
    design = {part: name for part, name in DESIGN.items() if part not in left_out}
    table = TABLE.assign(area=TABLE.area + 100 * TABLE.stratum * ("strata" in left_out))
    where = where and where.replace("area < 2", "(area < 2 or area > 500)")
    parts = table.weight * table.x * (table.eval(where) if where else 1)
    result = mb.analyze(table, "sum(x)", where=where, n_resamples=8000, tau=0.5, **design)
    assert result.estimate == pytest.approx(parts.sum())
    assert standard_error(result) == pytest.approx(textbook_error(table, parts, design), rel=0.04)


def test_every_size_shows_the_same_variation():
    table = survey([5, 7, 6, 9, 13, 22])
    problem = prepare(table, mb.Settings("sum(x)", n_resamples=8000, **DESIGN))
    sizes = np.array([problem.min_m, 15, 22, 31, 45])
    errors = problem.resampler.table(sizes).std(axis=1) * np.sqrt(sizes / (62 - sizes))
    assert problem.min_m == 13
    assert errors == pytest.approx(textbook_error(table, table.weight * table.x, DESIGN), rel=0.04)


@pytest.mark.parametrize("design", [DESIGN, {"weights": "weight", "strata": "stratum"}])
def test_a_comparison_allows_for_what_the_groups_share(design):
    table = survey([6] * 8)
    found = mb.compare(table, "mean(x)", by="kind", groups=(0, 1), n_resamples=4000, **design)
    parts = parts_of_a_mean(table, table.kind == 0) - parts_of_a_mean(table, table.kind == 1)
    assert found.joint.estimate == pytest.approx(found.estimate)
    error = textbook_error(table, parts, design)
    assert standard_error(found.joint) == pytest.approx(error, rel=0.06)
    assert numbers(pickle.loads(pickle.dumps(found))) == numbers(found)


@pytest.mark.parametrize("design", [DESIGN, {"weights": "weight"}])
def test_a_regression_varies_as_the_sandwich_formula_says(design):
    table = survey([8, 12, 10] * 3)
    found = mb.analyze_each(table, "regression(x ~ kind)", n_resamples=4000, **design)["kind"]
    slope, intercept = np.polyfit(table.kind, table.x, 1, w=table.weight**0.5)
    centred = table.kind - np.average(table.kind, weights=table.weight)
    parts = table.weight * centred * (table.x - intercept - slope * table.kind)
    error = textbook_error(table, parts, design) / (table.weight @ centred**2)
    assert (found.estimate, standard_error(found)) == (
        pytest.approx(slope),
        pytest.approx(error, rel=0.06),
    )


def test_the_order_of_the_rows_the_weights_scale_and_threads_change_nothing():
    result = mb.analyze(TABLE, "median(x)", n_resamples=20_000, workers=1, **DESIGN)
    other = TABLE.sample(frac=1, random_state=0).assign(weight=1e6 * TABLE.weight)
    again = mb.analyze(other, "median(x)", n_resamples=20_000, workers=2, **DESIGN)
    assert numbers(again) == pytest.approx(numbers(result))


def test_a_cache_tells_weights_apart():
    cache, weights = mb.ReplicateCache(), TABLE.weight.to_numpy()
    for each in (weights, weights[::-1]):
        result = mb.analyze(TABLE.x, "mean", weights=each, cache=cache)
        assert result.estimate == pytest.approx(np.average(TABLE.x, weights=each))


@pytest.mark.parametrize("function", [np.average, lambda x, weights: x @ weights / weights.sum()])
def test_a_function_gets_the_weights(function):
    own = mb.analyze(TABLE, function, columns="x", **DESIGN)
    listed = mb.analyze(TABLE, "mean(x)", **DESIGN)
    assert own.estimate == pytest.approx(listed.estimate)
    np.testing.assert_allclose(own.boot.t, listed.boot.t)


def test_clusters_within_strata_need_no_weights_and_leave_the_estimate_alone():
    for statistic in ("quantile(x, 0.8)", "shorth(x)"):
        result = mb.analyze(TABLE, statistic, strata="stratum", cluster="area")
        assert result.estimate == pytest.approx(mb.analyze(TABLE, statistic).estimate)
        assert result.n_clusters == 38
        assert "repeat between strata" in result.notes[0]
    assert "only tell the clusters apart" in result.notes[1]


def test_a_weight_of_0_is_a_filter_and_a_missing_one_drops_its_row():
    filtered = numbers(mb.analyze(TABLE, "gini(x + 9)", where="kind > 0", **DESIGN))
    for absent, found in ((0, set()), (np.nan, {"dropped_rows"})):
        table = TABLE.assign(weight=TABLE.weight.where(TABLE.kind > 0, absent))
        result = mb.analyze(table, "gini(x + 9)", **DESIGN)
        assert (numbers(result), codes(result) & {"dropped_rows"}) == (filtered, found)


def test_a_few_dominant_weights_are_a_doubt_that_names_them():
    values, weights = np.random.default_rng(0).normal(size=500), np.linspace(1, 3, 500)
    assert mb.analyze(values, "mean", weights=weights).trust == "sound"
    weights[[6, 40, 77]] = 300, 250, 200
    result = mb.analyze(values, "mean", weights=weights)
    assert result.trust == "doubt"
    assert "rows 7, 41, 78" in message(result, "dominant_weights")
    weights[100:112] = 250
    assert "about 15 of the 500" in message(
        mb.analyze(values, "mean", weights=weights), "dominant_weights"
    )


@pytest.mark.parametrize("design", [{"weights": "weight"}, {"strata": "stratum"}])
def test_weights_and_strata_do_not_hide_clusters(design):
    table = survey([15] * 3).eval("school = 100 * stratum + area").drop(columns="area")
    assert "'school'" in message(mb.analyze(table, "mean(x)", **design), "possible_clusters")


def test_a_table_of_counts_has_its_known_answer():
    result = mb.analyze(RATINGS, "mean", counts="count")
    assert numbers(result) == pytest.approx((3.41, 3.35, 3.47), abs=0.006)
    assert (result.n, result.trust) == (1000, "sound")


@pytest.mark.parametrize(
    ("statistic", "options"),
    [
        ("median(x)", {}),
        ("max(x)", {"where": "kind > 0"}),
        ("sd(x)", {"cluster": "area"}),
        ("mean(x)", {"strata": "stratum", "where": "x > 1"}),
        ("mean(x)", {"weights": "weight", "strata": "stratum", "where": "kind > 0"}),
        ("median(x)", DESIGN),
    ],
)
def test_counts_give_what_the_repeated_rows_give(statistic, options):
    table = TABLE.assign(times=np.arange(len(TABLE)) % 4)
    repeated = table.loc[table.index.repeat(table.times)]
    counted, expected = (
        mb.analyze(table, statistic, counts="times", **options),
        mb.analyze(repeated, statistic, **options),
    )
    assert numbers(counted) == numbers(expected)
    assert (counted.n, counted.n_filtered) == (expected.n, expected.n_filtered)


def test_counts_work_by_group_and_in_comparisons():
    table = pd.DataFrame({"arm": list("aabb"), "cured": [1, 0, 1, 0], "n": [30, 70, 12, 88]})
    found = mb.compare(table, "share(cured)", by="arm", counts="n")
    expected = mb.compare(([1] * 30 + [0] * 70, [1] * 12 + [0] * 88), "share")
    assert numbers(found) == numbers(expected)


def changed(name, rows, value):
    return TABLE.assign(**{name: TABLE[name].mask(TABLE.index.isin(rows), value)})


def test_without_weights_a_stratum_of_one_row_is_named_and_stays():
    result = mb.analyze(changed("stratum", [7], 99), "mean(x)", strata="stratum")
    assert ("(row 7)" in message(result, "lone_rows"), result.n) == (True, len(TABLE))


@pytest.mark.parametrize(
    ("table", "statistic", "options", "said"),
    [
        (changed("weight", [3, 8], -9), "mean(x)", DESIGN, "'weight' has -9 in rows 3, 8"),
        (changed("weight", [3], np.inf), "mean(x)", DESIGN, "has inf in row 3"),
        (TABLE.assign(weight="heavy"), "mean(x)", DESIGN, "'weight' holds text"),
        (TABLE.assign(weight=0), "mean(x)", DESIGN, "none above 0"),
        (changed("kind", [5], 1.5), "mean(x)", {"counts": "kind"}, "whole .* 1.5 in row 5"),
        (changed("kind", [5], 1e12), "mean(x)", {"counts": "kind"}, "at most 10,000,000"),
        (changed("stratum", [0, 1], 99), "mean(x)", DESIGN, r"99 .* single cluster \(rows 0, 1\)"),
        (TABLE, "shorth(x)", DESIGN, "The shorth cannot be weighted"),
        (TABLE, "mean(x) / max(x)", DESIGN, "The maximum cannot be weighted"),
        (TABLE, "sd(x) / sqrt(n)", DESIGN, "n could be the number of rows"),
        (TABLE, np.median, {**DESIGN, "columns": "x"}, "median cannot be weighted"),
        (TABLE, "mean(x)", {"weights": "weight", "time": True}, "weights and time cannot"),
        (TABLE, "mean(x)", {**DESIGN, "m": 10}, "at least 19"),
        (TABLE, "mean(x)", {**DESIGN, "replace": True}, "with replacement"),
        (TABLE, "mean(x)", {**DESIGN, "where": "stratum == 0"}, "Too few clusters"),
        (TABLE, "median(x)", {"weights": "weight", "interval": "exact"}, "independent rows"),
    ],
)
def test_what_cannot_be_answered_is_refused_by_name(table, statistic, options, said):
    with pytest.raises(mb.InputError, match=said):
        mb.analyze(table, statistic, **options)
