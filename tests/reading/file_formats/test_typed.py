"""Parquet, Stata and SPSS."""

import decimal

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from moonboot_lib.errors import InputError
from moonboot_lib.reading import limits, read_table

WRITERS = {
    "parquet": pd.DataFrame.to_parquet,
    "dta": lambda frame, path: frame.to_stata(path, write_index=False),
    "new.dta": lambda frame, path: frame.to_stata(path, write_index=False, version=118),
    "sav": pyreadstat.write_sav,
    "zsav": lambda frame, path: pyreadstat.write_sav(frame, path, compress=True),
}
FRAME = pd.DataFrame(
    {
        "x": [0.1 + 0.2, np.nan, 2.831],
        "count": [1, 2, 3],
        "who": ["a", "b", "c"],
        "day": pd.to_datetime(["2020-01-02"] * 3),
        "typed": ["1,5", "n.d.", "3"],
    }
)


@pytest.fixture(params=WRITERS)
def data(request, tmp_path):
    path = tmp_path / f"data.{request.param}"
    WRITERS[request.param](FRAME, path)
    return path.read_bytes()


def test_columns_keep_their_values_and_kinds(data):
    table = read_table(data)
    assert table.number_columns == ("x", "count", "typed")
    np.testing.assert_array_equal(table.frame["x"], FRAME["x"])
    np.testing.assert_equal(table.frame["typed"].tolist(), [1.5, np.nan, 3])
    assert table.frame["count"].dtype == float
    assert table.frame.loc[1, "day"].startswith("2020-01-02")
    assert "row 2 (“n.d.”)" in table.cautions_for(["typed"])[0]


def test_too_many_rows(data, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    with pytest.raises(InputError, match="3 rows; the limit is 2"):
        read_table(data)


def test_a_file_cut_short(data):
    with pytest.raises(InputError, match="damaged"):
        read_table(data[: len(data) // 2])


def test_parquet_types():
    frame = pd.DataFrame(
        {
            "price": [decimal.Decimal("0.30"), None],
            "big": pd.array([2**60 + 1, None], "Int64"),
            "ok": [True, False],
            "group": pd.Categorical(["a", "b"]),
            "nested": [[1], [2, 3]],
        },
        index=[7, 3],
    )
    table = read_table(frame.to_parquet())
    assert list(table.frame) == list(frame)
    assert table.number_columns == ("price", "big")
    assert table.frame.loc[1, ["price", "ok", "group"]].tolist() == [0.3, "True", "a"]
    assert "rounded" in table.cautions_for(["big"])[0]


def test_spss_codes_are_pointed_out_and_declared_missing_values_are_missing(tmp_path):
    pyreadstat.write_sav(
        pd.DataFrame({"sex": [1.0, 2, 1], "age": [30.0, 99, 41]}),
        tmp_path / "a.sav",
        variable_value_labels={"sex": {1: "male", 2: "female"}},
        missing_ranges={"age": [99]},
    )
    table = read_table(tmp_path / "a.sav")
    np.testing.assert_equal(table.frame["age"].tolist(), [30, np.nan, 41])
    assert "2 for “female”" in table.cautions_for(["sex"])[0]


@pytest.mark.parametrize(
    ("frame", "cause"), [(FRAME[:0], "no rows"), (FRAME[["who", "day"]], "no column of numbers")]
)
def test_nothing_to_analyse(frame, cause):
    with pytest.raises(InputError, match=cause):
        read_table(frame.to_parquet())
