import numpy as np
import pandas as pd
import pytest

from moonboot_lib import Table
from moonboot_lib.ui.data.columns import choose_columns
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
    return Table(frame=FRAME, number_columns=names or tuple(FRAME))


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
    assert (
        choose_columns(Table(frame=frame, number_columns=tuple(frame)), (), 2) == tuple(frame)[1:]
    )
