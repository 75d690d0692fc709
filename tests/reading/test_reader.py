"""Sources, bad input and limits."""

import io
from pathlib import Path

import pandas as pd
import pytest

from moonboot_lib.errors import InputError
from moonboot_lib.reading import MAX_BYTES, limits, read_table

DATA = b"x;y\n1,5;2\n3;7\n"
EXAMPLES = sorted((Path(__file__).parents[2] / "assets" / "examples").glob("*.csv"))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_examples_read_as_pandas_reads_them(path):
    table = read_table(path)
    expected = pd.read_csv(path).select_dtypes("number").astype(float)
    numbers = table.frame[list(table.number_columns)]
    pd.testing.assert_frame_equal(numbers.reset_index(drop=True), expected)
    assert table.cautions == ()


@pytest.mark.parametrize("name", ["a.CSV", "export.xls", "notes.dta", "no extension"])
def test_every_kind_of_source_under_any_name(tmp_path, name):
    path = tmp_path / name
    path.write_bytes(DATA)
    for source in (path, str(path), DATA, io.BytesIO(DATA)):
        table = read_table(source, name=name)
        assert table.frame["x"].tolist() == [1.5, 3]
        assert (table.separator, table.decimal, table.encoding) == (";", ",", "utf-8")
        assert (table.header, table.sheet, table.sheets) == (1, None, ())


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (b"", "empty"),
        (b" \r\n\r\n", "blank"),
        (b'""\n""\n', "every cell is empty"),
        (b"x,y\n", "no rows of numbers"),
        (b"who,where\nAnn,Rome\n", "No column of numbers"),
        (b"a b\nc 1\n2 d\ne f 3\ng 4 h\n5 i j\n", "No column of numbers"),
        (b"x\nNA\nNA\n", "No column of numbers"),
        (bytes(range(256)), "not text"),
        (b"%PDF-1.7 1 2 3", "PDF"),
        (b"7z\xbc\xaf\x27\x1c", "Unpack"),
        (b"<html><td>1</td>", "HTML"),
        (b'[{"x": 1, "y": 2}]', "JSON"),
        ("no such file.csv", "no file"),
        ("nul\0.csv", "no file"),
        (Path(__file__).parent, "folder"),
        (io.StringIO("1 2 3"), "binary mode"),
        (None, "Give a path"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_names_the_cause(source, cause):
    with pytest.raises(InputError, match=cause):
        read_table(source)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"separator": "ab"}, "cannot be the separator"),
        ({"separator": "\n"}, "cannot be the separator"),
        ({"separator": "|"}, "check the separator"),
        ({"decimal": ";"}, "decimal mark must be"),
        ({"encoding": "klingon"}, "not a known encoding"),
        ({"encoding": "zip"}, "not a known encoding"),
        ({"header": -1}, "counted from 1"),
        ({"header": "1"}, "counted from 1"),
        ({"header": 3}, "No numbers were found under line 3"),
        ({"header": 10**30}, "past the end"),
        ({"missing": [None]}, "number or a text"),
        ({"sheet": "a"}, "has none"),
    ],
)
def test_bad_overrides_name_the_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        read_table(DATA, **options)


def test_a_file_over_the_size_limit(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(InputError, match="200 MB"):
        read_table(tmp_path / "big.csv")


def test_too_many_rows_or_columns():
    with pytest.raises(InputError, match="the limit is 5,000,000"):
        read_table(b"1\n" * 5_100_000)
    with pytest.raises(InputError, match="20,001 columns"):
        read_table(3 * (b"1;" * limits.MAX_COLUMNS + b"1\n"))
