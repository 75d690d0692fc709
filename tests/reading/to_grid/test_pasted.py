"""Numbers as people type and paste them."""

import numpy as np
import pytest

from moonboot_lib.errors import InputError
from moonboot_lib.reading import read_pasted, read_table


@pytest.mark.parametrize(
    ("text", "values"),
    [
        *((between.join("194"), [1, 9, 4]) for between in (", ", ",", " ", ";", "\t", "\n")),
        *((between.join("194"), [1, 9, 4]) for between in ("\u00a0", "，", "、")),
        ("1,5 2,5", [1.5, 2.5]),
        ("1,5; 2", [1.5, 2]),
        ("1,5, 2,5, 3", [1.5, 2.5, 3]),
        ("1.5,2.5, 3.5", [1.5, 2.5, 3.5]),
        ("100 200 300", [100, 200, 300]),
        ("100,200,300", [100, 200, 300]),
        ("1, 2, 3,", [1, 2, 3]),
        ("1, n.d., 4", [1, np.nan, 4]),
        ("1, oops, 4", [1, np.nan, 4]),
        ("[1, 2, 3]", [1, 2, 3]),
        ("[1,5]", [1, 5]),
        ("[1.  2.5 3. ]", [1, 2.5, 3]),
        ("array([1., 2., 4.])", [1, 2, 4]),
        ("x <- c(1, NA,\n  3)", [1, np.nan, 3]),
        (" [1] 1 9 3\n [4] 4 5", [1, 9, 3, 4, 5]),
        ("weight 1 9 4", [1, 9, 4]),
        ("Times: 1.5, 9, 4", [1.5, 9, 4]),
        ("x = 1,5, 9,5, 4", [1.5, 9.5, 4]),
        ("weights\n1.5, 9, 4", [1.5, 9, 4]),
        ("(5)\n(6)\n(8)", [-5, -6, -8]),
        ("7", [7]),
    ],
)
def test_one_sample_pasted_or_in_a_file(text, values):
    for table in read_pasted(text), read_table(text.encode()):
        assert table.frame.shape[1] == 1
        np.testing.assert_equal(table.frame.iloc[:, 0].tolist(), values)


@pytest.mark.parametrize(
    "text",
    [
        "1\t2\r\n3\t4\r\n5\t9\r\n8\t1\r\n",
        "x\ty\n1\t2\n3\t4\n5\t9\n8\t1",
        "[(1,2), (3,4), (5,9), (8,1)]",
        "[[1 2]\n [3 4]\n [5 9]\n [8 1]]",
        "x 1 3 5 8\ny 2 4 9 1",
    ],
)
def test_pairs(text):
    assert read_pasted(text).frame.to_numpy().tolist() == [[1, 2], [3, 4], [5, 9], [8, 1]]


def test_a_blank_cell_from_a_spreadsheet_stays_in_its_column():
    frame = read_pasted("\t2\n3\t4\n5\t\n8\t1").frame
    np.testing.assert_equal(frame.to_numpy(), [[np.nan, 2], [3, 4], [5, np.nan], [8, 1]])


@pytest.mark.parametrize("text", ["1 2 3\n4 5 6\n7", "1, 2, 3,\n4, 5, 6,\n7", "1 2\n3 4 5 6\n7"])
def test_a_list_that_wraps_is_one_column(text):
    table = read_pasted(text)
    assert table.frame["column 1"].tolist() == [1, 2, 3, 4, 5, 6, 7]
    assert "one column" in table.cautions[0]


def test_a_full_block_is_a_table_with_a_caution():
    table = read_pasted("1 2 3\n4 5 6\n9 1 1")
    assert table.frame.shape == (3, 3)
    assert "one sample" in table.cautions[0]


def test_a_very_long_line():
    values = np.random.default_rng(0).normal(size=100_000).tolist()
    assert read_pasted(", ".join(map(str, values))).frame["column 1"].tolist() == values


@pytest.mark.parametrize("text", ["", " \n", "hello", "[]", "\ud800"])
def test_text_without_numbers_is_refused(text):
    with pytest.raises(InputError, match=r"no text|no rows of numbers"):
        read_pasted(text)
