"""Numbers copied from the console of R, Python and other programs."""

import numpy as np
import pandas as pd
import pytest

from moonboot_lib.reading import read_pasted

VALUES = [1.5, -2.25, 3.5, 1.25, 4.5, 2.0]


@pytest.mark.parametrize(
    "text",
    [
        "> x[1:6]\n[1]  1.50 -2.25  3.50\n[4]  1.25  4.50  2.00\n> ",
        "## [1]  1.50 -2.25  3.50\n## [4]  1.25  4.50  2.00\n",
        "Time Series:\nStart = 1871 \nEnd = 1876 \n[1]  1.50 -2.25  3.50\n[4]  1.25  4.50  2.00\n",
        "".join(f"[1] {value}\n" for value in VALUES),
        np.array_repr(np.array(VALUES, np.float32), max_line_width=30),
        repr(list(np.array(VALUES))),
    ],
)
def test_a_printed_vector_is_one_column(text):
    table = read_pasted(text)
    assert (table.frame.to_dict("list"), table.cautions) == ({"column 1": VALUES}, ())


def test_r_integers():
    np.testing.assert_equal(read_pasted("c(NA, 5L, 7L)").frame["column 1"].tolist(), [np.nan, 5, 7])


@pytest.mark.parametrize("names", ["123456", "abcdef"])
def test_the_names_of_an_r_vector_are_no_data(names):
    text = "{} {} {} \n1.50 -2.25 3.50 \n{} {} {} \n1.25 4.50 2.00 ".format(*names)
    table = read_pasted(text)
    assert table.frame.to_dict("list") == {"column 1": VALUES}
    assert "named vector" in table.cautions[0]


def test_a_sorted_block_of_whole_numbers_is_no_named_vector():
    assert read_pasted("1 2 3 \n4 5 6 \n7 8 9 \n10 11 12 \n").frame.size == 12


@pytest.mark.parametrize(
    "text",
    [
        repr(np.linspace(1, 2, 2000)),
        str(np.linspace(1, 2, 2000)),
        repr(pd.Series(np.linspace(1, 2, 100))),
        repr(pd.DataFrame({"x": np.linspace(1, 2, 100)})),
        "# A tibble: 50 × 1\n      x\n  <dbl>\n1   5.1\n2   4.9\n3   4.7\n# ℹ 47 more rows\n",
        '[1] 1.5 2.5 3.5\n [ reached getOption("max.print") -- omitted 97 entries ]\n',
    ],
)
def test_a_shortened_printout_is_pointed_out(text):
    assert "only part of the data" in read_pasted(text).cautions[0]


def test_dots_for_a_missing_value_are_no_shortening():
    assert read_pasted("x\n1\n...\n3\n").cautions == ()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("> x\n[1] 1 9 5\n> mean(x)\n[1] 5\n", "All 2 printed results"),
        ("x =\n\n   1.0e+03 *\n\n    1.2000\n    0.3500\n", "common factor 1.0e+03"),
        ("   | price  mpg |\n1. | 4,099   22 |\n2. | 4,749   17 |\n", "set the separator"),
        ("The times were 12.5, 13.1, 9.8, 7", "ends in its first value"),
    ],
)
def test_what_may_mislead_gets_a_caution(text, words):
    assert words in read_pasted(text).cautions[0]
