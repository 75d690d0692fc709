"""Formulas and filters on a table, against pandas."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import moonboot_lib as mb
from moonboot_lib.selection import select
from moonboot_lib.statistics.formula.tokens import as_label, as_name
from tests.tables import PENGUINS, RIVER, codes, message, numbers

RNG = np.random.default_rng(0)
A, B = RNG.normal(5, 1, 60), RNG.normal(9, 1, 60)


def test_only_the_columns_in_use_drop_rows():
    result = mb.analyze(PENGUINS, "median(body_mass_g)")
    assert (result.n, result.estimate) == (342, PENGUINS.body_mass_g.median())
    assert numbers(result) == numbers(mb.analyze(PENGUINS.body_mass_g, "median"))


def test_a_missing_label_is_missing_and_not_false():
    result = mb.analyze(PENGUINS, 'share(sex == "male")')
    assert (result.n, result.estimate) == (333, 168 / 333)
    assert mb.analyze(PENGUINS, "share(not sex == 'male')").estimate == pytest.approx(165 / 333)


@pytest.mark.parametrize(
    "column",
    [
        [1, 0, 0, 1, None, 1],
        [True, False, False, True, None, True],
        pd.array([True, False, False, True, None, True], dtype="boolean"),
        ["Yes", "no ", "NO", "yes", "", "Yes"],
        ["TRUE", "FALSE", "FALSE", "TRUE", np.nan, "TRUE"],
        pd.Categorical(["y", "n", "n", "y", None, "y"]),
    ],
)
def test_the_share_of_a_yes_no_column(column):
    assert mb.analyze(column, "share").estimate == 0.6
    assert mb.analyze({"ok": column, "v": range(6)}, "share(ok)").estimate == 0.6
    assert mb.analyze({"ok": column, "v": range(6)}, "share(ok == true)").estimate == pytest.approx(
        0.6
    )


@pytest.mark.parametrize(
    ("where", "query"),
    [
        ('species == "Gentoo"', 'species == "Gentoo"'),
        (
            "“Gentoo” != Species and bill_length_mm > 40",
            'species != "Gentoo" and bill_length_mm > 40',
        ),
        ('sex == "male" or body_mass_g < 3500', 'sex == "male" or body_mass_g < 3500'),
        ('not (sex == "male" and island == "Dream")', 'sex == "female" or island != "Dream"'),
        ("island != species", "island != species"),
    ],
)
def test_a_filter_keeps_the_rows_that_pandas_keeps(where, query):
    result, kept = mb.analyze(PENGUINS, "mean(body_mass_g)", where=where), PENGUINS.query(query)
    assert numbers(result) == numbers(mb.analyze(kept.body_mass_g, "mean"))


def test_filtered_rows_are_counted_but_undecided_ones_are_warned_of():
    chinstraps = mb.analyze(PENGUINS, "mean(body_mass_g)", where='species == "Chinstrap"')
    assert (chinstraps.n, chinstraps.n_filtered) == (68, 276)
    assert "dropped_rows" not in codes(chinstraps)
    males = mb.analyze(PENGUINS, "mean(body_mass_g)", where='sex == "male"')
    assert (males.n, males.n_filtered) == (168, 165)
    assert message(males, "dropped_rows").startswith("11 rows")


def test_dates_compare_as_dates():
    assert mb.analyze(RIVER, "mean(height_m)", where='month >= "1983-01-01"').n == 120


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.text(min_size=1, max_size=12), st.text(min_size=1, max_size=12).map(str.strip))
def test_any_name_and_any_label_can_be_written(name, label):
    frame = pd.DataFrame({name: [label or "a", "some other label"] * 10, "the values": range(20)})
    where = f"{as_name(name)} == {as_label(label or 'a')}"
    sample = select(frame, mb.Settings("mean(`the values`)", where=where)).sample
    assert sample.columns[0].tolist() == list(range(0, 20, 2))


@pytest.mark.parametrize(
    ("statistic", "where", "said"),
    [
        ("mean(body_mas_g)", None, "Did you mean body_mass_g?"),
        ('share(sex == "mle")', None, "Did you mean 'male'?"),
        ("share(sex == male)", None, 'in quotes: "male"'),
        ("mean(body_mass_g)", 'species == "gentoo"', "Did you mean 'Gentoo'?"),
        ("mean(body_mass_g)", 'species == "Emperor"', "no label 'Emperor'"),
        ("mean(body_mass_g)", 'species = "Gentoo"', "write =="),
        ("mean(body_mass_g)", 'species > "Adelie"', "no order"),
        ("mean(body_mass_g)", 'species == "Adelie" or "Gentoo"', 'site in ("A", "B")'),
        ("auc(body_mass_g, sex)", None, "compare it with one of its labels"),
        ("mean(body_mass_g)", 'body_mass_g == "heavy"', "holds numbers"),
        ("mean(body_mass_g)", "body_mass_g", "true or false"),
        ("mean(body_mass_g)", "body_mass_g > 1e6", "None of the 344 rows"),
        ("mean(body_mass_g)", "body_mass_g > mean(body_mass_g)", "each row by itself"),
        ("mean(body_mass_g)", '__import__("os").getcwd() == 1', "cannot be used"),
        ('mean("body_mass_g")', None, "backticks"),
        ("mean(sex)", None, "holds text"),
        ("share(body_mass_g)", None, "yes or no"),
        ("weighted_mean(body_mass_g, 20 - bill_depth_mm)", None, "negative"),
        ("mean", None, "as in mean(body_mass_g)"),
        ("body_mass_g", None, "is a column"),
    ],
)
def test_a_mistake_is_named(statistic, where, said):
    with pytest.raises(mb.InputError) as caught:
        mb.analyze(PENGUINS, statistic, where=where)
    assert said in str(caught.value)


def test_a_label_that_never_occurs_has_a_share_of_nothing_and_a_warning():
    result = mb.analyze(PENGUINS, 'share(island == "Anvers")')
    assert (result.estimate, result.confidence_interval.low) == (0, 0)
    assert "absent_label" in codes(result)


def test_names_with_brackets_and_dots():
    frame = pd.DataFrame({"Mass (g)": A, "Sepal.Length": B, "note": "a"})
    assert mb.analyze(frame, "mean(`Mass (g)`) - mean(Sepal.Length)").estimate == pytest.approx(
        A.mean() - B.mean()
    )
    with pytest.raises(mb.FormulaError, match=r"backticks: `Mass \(g\)`"):
        mb.analyze(frame, "mean(Mass (g))")


def test_letters_keep_their_meaning_where_release_1_0_gave_an_answer():
    swapped = pd.DataFrame({"y": A, "x": B})
    result = mb.analyze(swapped, "mean(x) / mean(y)")
    assert result.estimate == pytest.approx(A.mean() / B.mean())
    assert "ambiguous_name" in codes(result)
    by_name = mb.analyze(swapped, "mean(`x`) / mean(`y`)")
    assert (by_name.estimate, codes(by_name)) == (pytest.approx(B.mean() / A.mean()), set())
    counted = mb.analyze(pd.DataFrame({"n": A}), "sum(x) / n")
    assert (counted.estimate, codes(counted)) == (pytest.approx(A.mean()), {"ambiguous_name"})


def test_in_a_wider_table_a_column_s_name_wins():
    frame = pd.DataFrame({"a": A, "x": B, "n": 2 * B})
    assert mb.analyze(frame, "mean(x)").estimate == pytest.approx(B.mean())
    assert mb.analyze(frame, "mean(x / n)", tau=0.5).estimate == pytest.approx(0.5)
