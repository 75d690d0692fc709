import numpy as np
import pandas as pd
import pytest

import moonboot_lib as mb
from moonboot_lib.selection import select
from moonboot_lib.selection.terms import kind_of, read_model, write_model


@pytest.fixture(scope="module")
def table():
    rng = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "pay": rng.lognormal(size=120),
            "Years (school)": rng.integers(0, 12, 120),
            "age": rng.uniform(20, 60, 120),
            "site": rng.choice(["west", "east", "north"], 120),
            "zone": rng.choice([10, 2, 7], 120),
            "name": [f"p{i}" for i in range(120)],
            "day": pd.date_range("2024", periods=120),
        }
    )


def outputs(table, text, **options):
    sample, statistic = select(table, mb.Settings(text, **options))
    return [output.output_name for output in statistic.for_sample(sample).outputs]


@pytest.mark.parametrize("name", ["x", "n", "and", "a + b", "it`s", "y ~ z", "(", "1", 'a"b', "é,"])
def test_any_columns_name_is_written_and_read_back(name):
    text = write_model("quantile_regression", [name], ["b", name + name], {"p": 0.25})
    assert kind_of(text).name == "quantile_regression"
    assert read_model(text)[1:] == ((name,), ("b", name + name), {"p": 0.25})


def test_an_expression_stays_as_it_was_typed():
    text = write_model("regression", ["log(a)"], ["b c", "(a + d)^2"], columns=["a", "b c", "d"])
    assert text == "regression(log(a) ~ `b c` + (a + d)^2)"
    assert read_model(text).right == ("b c", "(a + d)^2")


@pytest.mark.parametrize(
    ("terms", "options", "expected"),
    [
        ("`years (school)` + age^2", {}, ["Years (school)", "age^2"]),
        ("site", {}, ["site: north", "site: west"]),
        ("site", {"where": 'site != "east"'}, ["site: west"]),
        ('label(site, "west")', {}, ["site: east", "site: north"]),
        ("label(zone)", {}, ["zone: 7", "zone: 10"]),
        ("label(zone, 10) + age > -1e+1 * -4", {}, ["zone: 2", "zone: 7", "age > -1e+1 * -4"]),
        ('age * (site == "west")', {}, ['age * (site == "west")']),
    ],
)
def test_the_coefficients_are_named_after_the_terms(table, terms, options, expected):
    assert outputs(table, f"regression(pay ~ {terms})", **options) == ["intercept", *expected]


@pytest.mark.parametrize(
    ("text", "cause", "blamed"),
    [
        ("regression", "outcome ~ predictors", "regression"),
        ("regression(pay, age)", "outcome ~ predictors", "pay"),
        ("regression(pay ~ age", "Close each bracket", "regression"),
        ("regression(pay ~ age) * 2", "nothing after", "regression"),
        ("regression(pay ~ age + )", "missing", ")"),
        ("regression(pay ~ age, site)", "not with commas", "site"),
        ("regression(pay ~ zone + age - 1)", "none can be taken away", "age"),
        ("regression(pay ~ 0 + age)", "must use a column", "0"),
        ("regression(pay + zone ~ age)", "one outcome", "zone"),
        ("regression(pay ~ site + log(aeg))", "Did you mean age", "aeg"),
        ("regression(pay ~ age + Age)", "stands twice", "Age"),
        ("regression(pay ~ age * site)", "holds text", "age"),
        ("regression(pay ~ age + day)", "holds dates", "day"),
        ("regression(site ~ age)", "holds text", "site"),
        ("regression(pay ~ age / mean(age))", "each row by itself", "age"),
        ("regression(pay ~ exec(age))", "Unknown function", "exec"),
        ("quantile_regression(pay ~ age, 90)", "between 0 and 1", "90"),
        ("quantile_regression(pay ~ age, 0.5, p=0.9)", "given twice", "p="),
    ],
)
def test_a_mistake_is_named_where_it_stands(table, text, cause, blamed):
    with pytest.raises(mb.FormulaError, match=cause) as raised:
        outputs(table, text)
    assert text[raised.value.position :].startswith(blamed)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("regression(pay ~ name)", "at most 100 .* 'name' has 120 labels"),
        ('regression(pay ~ label(site, "wets"))', "Did you mean 'west'"),
        ("regression(pay ~ log(`Years (school)`))", "undefined or infinite in .* of the rows"),
    ],
)
def test_terms_that_the_table_cannot_give_are_refused(table, text, cause):
    with pytest.raises(mb.InputError, match=cause):
        outputs(table, text)


def test_a_missing_cell_drops_its_row_and_a_filter_spares_an_undefined_one(table):
    holes = table.assign(site=table["site"].mask(table.index < 7))
    text, where = "regression(pay ~ log(`Years (school)`) + site)", "`Years (school)` > 0"
    sample, _ = select(holes, mb.Settings(text, where=where))
    assert sample.n == (table["Years (school)"][7:] > 0).sum()


def test_a_product_without_its_factors_is_noted(table):
    def codes(terms):
        sample, _ = select(table, mb.Settings(f"regression(pay ~ {terms})"))
        return [warning.code for warning in sample.warnings]

    assert "product_alone" in codes("age * zone")
    assert "product_alone" not in codes("age + zone + age * zone")


@pytest.mark.parametrize("cells", [["1.1", "1.10", "1.2"], pd.Categorical([1, 2, 3])])
def test_text_and_categories_are_labels_though_they_look_like_numbers(cells):
    table = pd.DataFrame({"kind": pd.Series(cells).repeat(30).array, "pay": np.arange(90) % 7})
    fit = mb.analyze_each(table, "regression(pay ~ kind)", n_resamples=100)
    assert list(fit) == ["intercept", *(f"kind: {cell}" for cell in cells[1:])]
