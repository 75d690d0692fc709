import numpy as np
import pandas as pd
import pytest

import moonboot_lib as mb
from moonboot_lib.sampling.data import as_data
from moonboot_lib.selection.choosing import Chooser, plain_roles
from tests.command_line import moonboot
from tests.tables import PUPILS

RNG = np.random.default_rng(0)
FRAME = pd.DataFrame(
    {
        "Patient ID": RNG.permutation(900)[:40],
        "year": np.arange(1980, 2020),
        "MON": np.arange(40) % 12 + 1,
        "constant": 7,
        "group": np.arange(40) % 2,
        "sparse": [1.5, 2.5] + [np.nan] * 38,
        "fluid": RNG.normal(size=40),
        "weight": RNG.normal(size=40),
    },
    dtype=float,
)


def table_with(*names):
    return FRAME[list(names or FRAME)]


def choose_columns(frame, wished, count):
    chooser = Chooser(as_data(frame), mb.Settings("mean"), ())
    return tuple(chooser.promising(plain_roles(count), wished))


@pytest.mark.parametrize(
    ("wished", "count", "chosen"),
    [
        ((), 1, ("fluid",)),
        ((), 2, ("fluid", "weight")),
        (("weight",), 2, ("weight", "fluid")),
        (("year", "weight"), 1, ("year",)),
        (("gone", "fluid"), 2, ("weight", "fluid")),
    ],
)
def test_measurements_go_before_labels_and_wishes_before_both(wished, count, chosen):
    assert choose_columns(table_with(), wished, count) == chosen


def test_a_time_axis_stays_x():
    assert choose_columns(table_with("year", "constant", "weight"), (), 2) == ("year", "weight")


def test_too_few_columns_give_fewer():
    assert choose_columns(table_with("weight"), (), 2) == ("weight",)


@pytest.mark.parametrize("name", ["school", "Schule"])
def test_an_upload_does_not_open_on_an_id_column(name):
    frame = PUPILS.rename(columns={"school": name}).sample(frac=1, random_state=0)
    assert choose_columns(frame, (), 2) == tuple(frame)[1:]


@pytest.mark.parametrize(
    ("names", "statistic", "where", "chosen"),
    [
        (["site", "weight"], "mean", None, ["weight"]),
        (["site", "weight"], "mean", "weight > -1", ["weight"]),
        (["fluid", "weight"], "mean", "weight > -1", ["fluid"]),
        (["cured", "weight"], "share", "weight > -1", ["cured"]),
        (["cured", "site"], "share", None, ["cured"]),
        (["site", "weight", "cured"], "auc", None, ["weight", "cured"]),
        (["site", "fluid", "weight"], "mean(x) - mean(y)", None, ["fluid", "weight"]),
    ],
)
def test_the_library_and_the_command_choose_alike(names, statistic, where, chosen):
    frame = FRAME.assign(site=list("ab") * 20, cured=["yes", "no", "no", "yes"] * 10)[names]
    content, flags = frame.to_csv(index=False).encode(), ["--where", where] * bool(where)
    printed = moonboot("analyze", "-", "--statistic", statistic, "--json", *flags, stdin=content)
    result = mb.analyze(frame, statistic, where=where)
    assert printed.json()["columns"] == list(result.column_names) == chosen


def test_a_column_called_y_is_treated_like_any_other():
    by_letter, by_name = (
        mb.analyze(
            pd.DataFrame({"a": FRAME.fluid, name: FRAME.weight}), f"max({name})", tau="estimate"
        )
        for name in "yb"
    )
    assert by_letter.interval == by_name.interval
    assert by_letter.confidence_interval == by_name.confidence_interval


def test_a_function_gets_the_columns_that_its_arguments_are_called_after():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(60, 3)), columns=["age", "pay", "hours"])
    table["site"] = ["a", "b"] * 30

    def rate(pay, hours, site):
        return np.mean((pay - hours)[site == "a"])

    result = mb.analyze(table, rate, n_resamples=50, tau=0.5)
    assert result.estimate == pytest.approx(rate(table.pay, table.hours, table.site))
    assert "rate(pay, hours, site)" in str(result)


@pytest.mark.parametrize(
    ("cells", "advice"), [(["a", "b"], 'labels, as in k == "a"'), (["2021-03-04"] * 2, "a date")]
)
def test_a_column_without_numbers_is_refused_with_an_example_of_its_own(cells, advice):
    with pytest.raises(mb.InputError, match=advice):
        mb.analyze(pd.DataFrame({"k": cells * 5, "v": range(10)}), "mean(k)")


def test_a_table_that_was_read_points_to_its_frame():
    with pytest.raises(mb.InputError, match=r"\.frame"):
        mb.analyze(mb.read_table(b"x\n1\n2\n4\n8\n9\n"), "mean")


@pytest.mark.parametrize("name", ["wage", "d(wage)", "Wage (%)"])
def test_a_column_in_place_of_a_statistic_is_named_as_the_cause(name):
    frame = FRAME[["fluid", "group"]].rename(columns={"fluid": name})
    with pytest.raises(mb.InputError, match="is a column") as refusal:
        mb.analyze(frame, name)
    flags = "--statistic", name, "--by", "group", "--compare", 0, 1
    outcome = moonboot("analyze", "-", *flags, stdin=frame.to_csv(index=False).encode())
    assert str(refusal.value) in outcome.err


def test_a_column_does_not_hide_the_statistic_that_it_is_named_after():
    frame = FRAME[["fluid"]].assign(**{"mean(fluid)": 0.0})
    assert mb.analyze(frame, "mean(fluid)").estimate == pytest.approx(FRAME.fluid.mean())
    for name in "max", "max(x)":
        assert mb.analyze({name: range(40)}, name).estimate == 39
