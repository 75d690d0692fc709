import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

import moonboot_lib as mb
from moonboot_lib.sampling.resampler import Resampler
from moonboot_lib.selection import select
from moonboot_lib.statistics import as_unknown
from moonboot_lib.statistics.linear_model import Predictor, fit

ROOT = Path(__file__).parents[2]
R = json.loads((ROOT / "tests/reference/r_models.json").read_text())
QUICK = {"n_resamples": 200, "workers": 1}


def example(name):
    return pd.read_csv(ROOT / "assets/examples" / f"{name}.csv")


def codes(result):
    return {warning.code for warning in result.warnings}


def width(result):
    return np.ptp(result.confidence_interval)


@pytest.fixture
def table():
    rng = np.random.default_rng(2)
    a, b, error = rng.normal(size=(3, 300))
    site = rng.choice(["east", "north", "west"], 300)
    y = 2 * a + (site == "west") + error
    return pd.DataFrame({"y": y, "a": a, "b": b, "site": site, "half": np.arange(300) % 2})


def test_least_squares_has_rs_estimates_and_about_the_lengths_of_hc3():
    r = R["hourly_wages"]
    found = mb.analyze_each(example("hourly_wages"), f"regression({r['model']})")
    assert list(found) == ["intercept", "education", "experience", "gender: male"]
    for result, name in zip(found.values(), r["estimate"], strict=True):
        assert result.estimate == pytest.approx(r["estimate"][name], abs=1e-10)
        assert 0.9 < width(result) / (2 * 1.96 * r["standard_error_hc3"][name]) < 1.25


@pytest.mark.parametrize("r", R["engel_food"], ids=lambda r: str(r["p"]))
def test_quantile_regression_has_rs_estimates(r):
    statistic = f"quantile_regression(food ~ income, {r['p']})"
    found = mb.analyze_each(example("engel_food"), statistic, **QUICK)
    estimates = [result.estimate for result in found.values()]
    assert estimates == pytest.approx(list(r["estimate"].values()), abs=1e-9)


@pytest.mark.parametrize("seed", range(24))
def test_each_subsamples_fit_is_the_best_one_also_with_ties_duplicates_and_weights(seed):
    rng = np.random.default_rng(seed)
    columns = rng.integers(0, 3, (4, 80)) * 1.0 if seed % 2 else rng.standard_t(2, (4, 80))
    weights = rng.integers(0, 4, 80) * 1.0 if seed % 3 == 0 else np.ones(80)
    p, predictors = rng.choice([0.1, 0.5, 0.75]), [Predictor(str(i), i) for i in (1, 2, 3)]
    rows = (rng.integers(0, 80, 80) if seed % 4 < 2 else rng.permutation(80)).astype(np.int32)
    squares, quantile = (
        fit(predictors, each, columns, weights).kernel(*columns, weights=weights)(
            rows[np.newaxis], np.array([30, 60])
        )[0]
        for each in (None, p)
    )
    for place, m in enumerate((30, 60)):
        (y, *terms), w = columns[:, rows[:m]], weights[rows[:m]]
        x = np.column_stack([np.ones(m), *terms])
        expected = np.linalg.lstsq(x * np.sqrt(w)[:, np.newaxis], y * np.sqrt(w))[0]
        assert squares[place] == pytest.approx(expected, abs=1e-9)
        best = linprog(
            np.r_[np.zeros(4), p * w, (1 - p) * w],
            A_eq=np.c_[x, np.eye(m), -np.eye(m)],
            b_eq=y,
            bounds=[(None, None)] * 4 + [(0, None)] * (2 * m),
        )
        residuals = y - x @ quantile[place]
        assert w @ (residuals * (p - (residuals < 0))) == pytest.approx(best.fun, abs=1e-8)


@pytest.mark.parametrize("p", [None, 0.5])
def test_a_subsample_without_a_label_leaves_only_what_depends_on_it_undefined(p):
    rng = np.random.default_rng(0)
    columns = np.array([*rng.normal(size=(2, 90)), np.arange(90) // 30])
    predictors = [Predictor("a", 1), Predictor("g: 1", 2, 1), Predictor("g: 2", 2, 2)]
    rows = np.array([np.arange(60), np.arange(30, 90)], dtype=np.int32)
    values = fit(predictors, p, columns).kernel(*columns)(rows, np.array([60]))[:, 0]
    assert np.isnan(values).tolist() == [[False, False, False, True], [True, False, True, True]]


@pytest.mark.parametrize("kind", ["regression", "quantile_regression"])
def test_a_change_of_units_changes_only_the_units(table, kind):
    moved = table.assign(y=1e-20 * table["y"], a=1e9 + 1e3 * table["a"])
    before, after = (mb.analyze_each(t, f"{kind}(y ~ a + site)", **QUICK) for t in (table, moved))
    for name, unit in (("a", 1e-23), ("site: west", 1e-20)):
        ends = np.array(after[name].confidence_interval) / unit
        assert ends == pytest.approx(before[name].confidence_interval, rel=1e-6)


def test_a_sound_table_has_no_warning_and_the_same_numbers_on_threads_and_when_pickled(table):
    one, two = (mb.analyze_each(table, "regression(y ~ a + site)", workers=n) for n in (1, 2))
    two = pickle.loads(pickle.dumps(two))
    for name, result in one.items():
        assert result.confidence_interval == two[name].confidence_interval
        assert (result.warnings, two[name].trust) == ((), "sound")


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ("a + b + half + (a - 2 * b)", r"'\(a - 2 \* b\)' follows exactly from 'a' and 'b', so"),
        ('site + site == "east"', "from 'site: north' and 'site: west'"),
        ("a + a > 99", "'a > 99' is the same in all 300 rows"),
        ("a + y * 2", "'y' .* follows exactly from the terms"),
    ],
)
def test_collinear_terms_are_named(table, terms, cause):
    with pytest.raises(mb.InputError, match=cause):
        mb.analyze_each(table, f"regression(y ~ {terms})")


def test_too_few_rows_are_named(table):
    with pytest.raises(mb.InputError, match=r"4 coefficients need at least 8 .* there are 7"):
        mb.analyze_each(table[:7], "regression(y ~ a + b + a^2)")
    few = mb.analyze_each(table[:60], "quantile_regression(y ~ a + b, 0.95)", **QUICK)
    assert "few_rows_for_terms" in codes(few["a"])


def test_a_rare_label_is_named_and_spares_the_other_coefficients(table):
    table.loc[:3, "site"], table.loc[4, "site"] = "south", "yonder"
    found = mb.analyze_each(table, "regression(y ~ a + site)", **QUICK)
    (message,) = (w.message for w in found["site: south"].warnings if w.code == "rare_label")
    assert "Only 4 of the 300 rows have the label 'south'" in message
    assert "Only 1 of the 300 rows has the label 'yonder'" in found.refused["site: yonder"]
    assert not codes(found["a"]) | codes(found["site: west"])


def test_a_far_outcome_or_predictor_is_named(table):
    table.loc[7, "y"], table.loc[9, "b"] = 80, 60
    found = mb.analyze_each(table, "regression(y ~ a + b)", **QUICK)
    messages = {warning.code: warning.message for warning in found["b"].warnings}
    assert "row 7." in messages["heavy_tail"]
    assert "row 9," in messages["far_predictor"]
    assert not codes(mb.analyze_each(table, "quantile_regression(y ~ a)", **QUICK)["a"])


def test_a_label_of_few_clusters_is_rare_however_many_rows_it_has(table):
    schools = table.assign(school=table.index // 6, trial=np.where(table.index < 24, "on", "off"))
    found = mb.analyze_each(schools, "regression(y ~ a + trial)", cluster="school", **QUICK)
    assert any("Only 4 of the 50 schools" in w.message for w in found["trial: on"].warnings)


@pytest.mark.parametrize(
    ("lacking", "refused"),
    [("north", ["site: north"]), ("east", ["intercept", "site: north", "site: west"])],
)
def test_groups_share_a_baseline_and_one_that_lacks_a_label_keeps_the_rest(table, lacking, refused):
    table = table[(table["half"] == 0) | (table["site"] != lacking)]
    found = mb.analyze_each(table, "regression(y ~ a + site)", by="half", **QUICK)
    assert list(found.refused) == [(1, name) for name in refused]
    alone = mb.analyze_each(table, "regression(y ~ a + site)", where="half == 1", **QUICK)
    assert found[1, "a"].estimate == pytest.approx(alone["a"].estimate)


@pytest.mark.parametrize("kind", ["regression", "quantile_regression"])
def test_weights_count_as_repeated_rows_in_the_estimate(table, kind):
    table["w"] = 1 + table.index % 3
    weighted = mb.analyze_each(table, f"{kind}(y ~ a + b)", weights="w", **QUICK)
    repeated = mb.analyze_each(
        table.loc[table.index.repeat(table["w"])], f"{kind}(y ~ a + b)", **QUICK
    )
    for name, result in weighted.items():
        assert result.estimate == pytest.approx(repeated[name].estimate, abs=1e-9)
        assert width(result) > width(repeated[name])


@pytest.mark.parametrize("design", [{"cluster": "unit"}, {"strata": "half"}, {"time": True}])
def test_independent_rows_get_about_the_same_interval_under_each_design(table, design):
    table["unit"] = table.index // 5
    plain, designed = (mb.analyze_each(table, "regression(y ~ a + b)", **d) for d in ({}, design))
    assert designed["a"].estimate == plain["a"].estimate
    assert 0.7 < width(designed["a"]) / width(plain["a"]) < 1.5


@pytest.mark.parametrize("model", ["regression({})", "quantile_regression({}, 0.37)"])
def test_starting_from_the_fit_to_all_rows_gives_the_fit_from_scratch(table, model):
    """At 0.5, a label with an even number of rows has several best fits."""
    sample, statistic = select(table, mb.Settings(model.format("y ~ a + site")))
    drawn = sample.columns[:, np.random.default_rng(0).integers(0, 300, (20, 50))]
    fitted = statistic.for_sample(sample).function
    anew = [fit(fitted.predictors, fitted.p, each).coefficients for each in drawn.swapaxes(0, 1)]
    assert fitted(*drawn) == pytest.approx(np.array(anew), abs=1e-9)


@pytest.mark.parametrize("text", ["regression(y ~ a)", "dea(y ~ a)", "at_cutpoint(y, a > 0)"])
def test_several_outputs_cannot_be_computed_where_there_is_room_for_one(table, text):
    sample, statistic = select(table, mb.Settings(text))
    for each in (statistic, as_unknown(statistic)):
        with pytest.raises(mb.InputError, match="gives several values"):
            Resampler(sample, each, 1000, False, seed=1).table([20, 40])


@pytest.mark.parametrize("options", [{}, {"weights": "w"}])
def test_groups_that_share_clusters_are_each_fitted_with_their_own_labels(table, options):
    table = table.assign(unit=table.index // 6, w=1 + table.index % 3)
    table = table[(table["half"] == 1) | (table["site"] != "west")]
    model, options = "regression(y ~ a + site)", {"by": "half", "cluster": "unit", **options}
    each, pairs = (f(table, model, **options, **QUICK) for f in (mb.analyze_each, mb.compare_each))
    joint = pairs[0, 1, "a"].joint
    assert joint.estimate == pytest.approx(each[0, "a"].estimate - each[1, "a"].estimate)
