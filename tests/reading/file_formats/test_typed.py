"""Parquet, Stata, SPSS and SAS."""

import datetime
import decimal
import io

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest

from moonboot_lib.errors import InputError
from moonboot_lib.reading import limits, read_table
from moonboot_lib.reading.file_formats.readstat import as_typed

WRITERS = {
    "parquet": pd.DataFrame.to_parquet,
    "dta": lambda frame, path: frame.to_stata(path, write_index=False),
    "new.dta": lambda frame, path: frame.to_stata(path, write_index=False, version=118),
    "xpt": pyreadstat.write_xport,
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


@pytest.fixture(autouse=True)
def _in_this_process(monkeypatch):
    """Starting a process for each file would take most of these tests' time."""
    monkeypatch.setattr("moonboot_lib.reading.isolation._is_child", True)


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
    assert table.frame.loc[1, "day"] == "2020-01-02"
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


def parquet(columns, **options):
    file = io.BytesIO()
    pq.write_table(pa.table(columns), file, **options)
    return file.getvalue()


def stata(frame, **options):
    file = io.BytesIO()
    frame.to_stata(file, write_index=False, **options)
    return file.getvalue()


@pytest.mark.parametrize("write", [pd.DataFrame.to_parquet, stata])
def test_single_precision_gives_the_numbers_that_were_typed(write):
    typed = np.random.default_rng(0).integers(-99_999, 99_999, 500) / 1000
    frame = pd.DataFrame({"x": np.append(typed, -99.99).astype(np.float32)})
    assert read_table(write(frame), missing=-99.99).frame["x"].dropna().tolist() == typed.tolist()


def test_sas_numbers_of_short_length_give_the_numbers_that_were_typed():
    typed = np.random.default_rng(0).integers(-9999, 9999, 500) / 100
    four_bytes = (typed.view(np.uint64) >> np.uint64(32) << np.uint64(32)).view(float)
    assert (four_bytes != typed).mean() > 0.9
    assert as_typed(four_bytes, 20).tolist() == typed.tolist()


@pytest.mark.parametrize(
    ("odd", "shown"),
    [
        (pa.array([1, None], pa.time64("ns")), "00:00:00.000000001"),
        (pa.array([1, None], pa.timestamp("ns")), "1970-01-01 00:00:00.000000001"),
        (pa.array([253402300799, 0], pa.timestamp("s", "Asia/Tokyo")), "9999-12-31 23:59:59"),
        (pa.array([2**31 - 1, 0], pa.date32()), None),
        (pa.array([b"\xff", b"a"]), None),
        (pa.array([b"\xff", b"a"]).view(pa.string()), None),
        (pa.array([b"abc", b"a"]), "abc"),
        (pa.array([{"a": 1, "b": ["c"]}, None]), None),
        (pa.array([[("k", 1)], []], pa.map_(pa.string(), pa.int8())), None),
        (pa.nulls(2), None),
    ],
    ids=lambda value: str(getattr(value, "type", "")),
)
def test_one_odd_parquet_column_never_costs_the_others(odd, shown):
    delta = {"use_dictionary": False, "column_encoding": {"who": "DELTA_BYTE_ARRAY"}}
    table = read_table(parquet({"odd": odd, "who": ["a", "b"], "x": [1.5, 2]}, **delta))
    assert table.frame[["who", "x"]].to_dict("list") == {"who": ["a", "b"], "x": [1.5, 2]}
    assert table.frame["odd"].fillna("missing").loc[1] == (shown or "missing")
    assert table.cautions_for(["x"]) == ()


def test_parquet_durations_are_seconds():
    took = [datetime.timedelta(hours=1, milliseconds=5), None]
    np.testing.assert_equal(
        read_table(parquet({"t": took})).frame["t"].tolist(), [3600.005, np.nan]
    )


def test_a_flipped_bit_fails_parquets_checksum():
    data = parquet({"x": [1.5, 7.25, 3, 9]}, write_page_checksum=True, compression="none")
    assert read_table(data).frame.loc[2, "x"] == 7.25
    with pytest.raises(InputError, match="checksum"):
        read_table(data.replace(np.float64(7.25).tobytes(), np.float64(7.75).tobytes()))


def test_a_foreign_letter_in_an_old_stata_file():
    data = stata(pd.DataFrame({"town": ["Pie__any", "Nitra"], "x": [1.5, 2]}))
    data = data.replace(b"__", "šť".encode("cp1250"))
    assert read_table(data).frame["x"].tolist() == [1.5, 2]
    assert read_table(data, encoding="cp1250").frame.loc[1, "town"] == "Piešťany"


def test_a_far_date_in_stata():
    frame = pd.DataFrame({"day": pd.to_datetime(["1960-01-08", "2020-01-02"]), "x": [1.5, 2]})
    data = stata(frame, convert_dates={"day": "td"})
    table = read_table(data.replace(np.float64(7).tobytes(), np.float64(9_999_999).tobytes()))
    assert table.frame["day"].fillna("missing").tolist() == ["missing", "2020-01-02"]
    assert (table.frame["x"].tolist(), table.cautions_for(["x"])) == ([1.5, 2], ())


def test_a_table_of_truth_values_needs_no_numbers():
    table = read_table(parquet({"ok": [True, None, False], "who": ["a", "NA", ""]}))
    assert (table.number_columns, table.yes_no_columns) == ((), ("ok",))
    assert table.frame.isna().sum().tolist() == [1, 2]
