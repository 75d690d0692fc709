"""One column a group, and groups whose rows are pairs."""

import numpy as np
import pandas as pd
import pytest

import moonboot_lib as mb
from moonboot_lib.groups.splitting import split_rows
from moonboot_lib.selection.pairs import possible_pairs
from tests.tables import codes, message

RNG = np.random.default_rng(0)
WIDE = pd.DataFrame(
    {"a": [10, 11, 9, 10, 10, 20, 21, 19], "b": [14, None, 13, 16, 12, 15, None, None]}
)
BEFORE = RNG.normal(50, 10, 30)
AFTER = BEFORE + RNG.normal(1.5, 0.5, 30)


def samples(data, statistic="mean", across=("a", "b"), **options):
    split = split_rows(data, mb.Settings(statistic, **options), across=across)
    return {label: split.rows.selection(places).sample for label, places in split.places.items()}


def pairing(data, by="when", across=None, **options):
    split = split_rows(data, mb.Settings("mean(x)", **options), by, across)
    return tuple(possible_pairs(split.rows, *split.places.values()))


def test_without_groups_there_is_one():
    split = split_rows(WIDE, mb.Settings("mean(a)", where="a > 10"))
    assert {key: rows.tolist() for key, rows in split.places.items()} == {None: [1, 5, 6, 7]}


def test_each_column_has_its_own_missing_rows():
    found = samples(WIDE.assign(other=1.0), "quantile(x, 0.5)", ["b", "A"])
    assert {name: sample.columns[0].tolist() for name, sample in found.items()} == {
        "b": WIDE.b.dropna().tolist(),
        "a": WIDE.a.tolist(),
    }
    assert (list(found), found["b"].dropped_rows, found["a"].n_dropped) == (["b", "a"], "row 1", 0)
    split = split_rows(WIDE.assign(other=1.0), mb.Settings("quantile(x, 0.5)"), across=["b", "A"])
    assert split.rows.columns_read == ("a", "b")


def test_the_other_columns_filter_and_cluster():
    wide = pd.DataFrame({"id": range(30), "a": BEFORE, "b": AFTER})
    found = samples(wide, where="id < 20", cluster="id")["b"]
    assert (found.columns[0].tolist(), found.design.n) == (AFTER[:20].tolist(), 20)


def test_columns_of_answers():
    wide = {"a": ["yes", "no", "no", "no"], "b": ["yes", "yes", "no", None]}
    for statistic in "share", 'share(x == "yes")':
        assert [s.columns.mean() for s in samples(wide, statistic).values()] == [1 / 4, 2 / 3]


@pytest.mark.parametrize(
    ("statistic", "across", "said"),
    [
        ("mean", ["a"], "from 2 to 200"),
        ("mean", ["a", "A"], "different columns"),
        ("mean", ["a", "d"], "no column 'd'"),
        ("mean", ["a", "empty"], "'empty' is empty"),
        ("mean", ["a", "words"], "'words' does not hold numbers"),
        ("mean(a)", ["a", "b"], "Call the column x"),
        ("xi", ["a", "b"], "takes two columns"),
        ("regression(a ~ b)", ["a", "b"], "cannot name 'a'"),
    ],
)
def test_what_cannot_be_split_across_columns(statistic, across, said):
    with pytest.raises(mb.InputError, match=said):
        samples(WIDE.assign(empty=np.nan, words="w"), statistic, across)


def test_a_formula_that_drops_valid_values_points_to_across():
    said = message(mb.analyze(WIDE, "mean(a) - mean(b)"), "values_without_partners")
    assert "3 valid values" in said
    assert "across" in said
    assert "values_without_partners" not in codes(mb.analyze(WIDE, "mean(a - b)"))


@pytest.mark.parametrize(
    ("name", "after", "is_asked"),
    [("id", AFTER, True), ("id", AFTER[::-1], True), ("k", AFTER, True), ("k", AFTER[::-1], False)],
)
def test_pairs_are_noticed_by_a_name_or_by_their_likeness(name, after, is_asked):
    long = pd.DataFrame({name: [*range(30)] * 2, "when": np.repeat(["pre", "post"], 30)})
    long = long.assign(x=[*BEFORE, *after]).sample(frac=1, random_state=0)
    asked = pairing(long)
    assert [(w.severity, w.fixes[0].settings) for w in asked] == [
        ("question", {"cluster": name})
    ] * is_asked
    assert pairing(long, cluster=name) == pairing(long, independent=True) == ()
    assert pairing(long.assign(**{name: range(60)})) == ()


def test_columns_that_rise_and_fall_together_may_be_pairs():
    (asked,) = pairing({"a": BEFORE, "b": AFTER}, None, ["a", "b"])
    assert "mean(after - before)" in asked.message
    assert pairing({"a": BEFORE, "b": AFTER[::-1]}, None, ["a", "b"]) == ()
