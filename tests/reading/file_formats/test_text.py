"""Separators, quotes, line ends and encodings."""

import codecs

import numpy as np
import pytest

from moonboot_lib.errors import InputError
from moonboot_lib.reading import read_table

PLAIN = "x,y\n1.5,20\n2.25,31\n-4,7\n"
VALUES = {"x": [1.5, 2.25, -4], "y": [20, 31, 7]}


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.rstrip(),
        PLAIN + "\x1a",
        PLAIN + "\0\0\0",
        PLAIN + ",\n,\n\n",
        *(PLAIN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",\n", " \n")),
        *(PLAIN.replace(",", between) for between in (";", "\t", "|", " ", ", ", " , ", "   ")),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", " ").replace(".", ","),
        "sep=:\n" + PLAIN.replace(",", ":"),
        f"```csv\n{PLAIN}```\n",
        '"x","y"\n"1.5","20"\n"2.25","31"\n"-4","7"\n',
        'x,y\n"1,5",20\n"2,25",31\n-4,7\n',
        '"x" ,"y"\n"1.5" ,20\n2.25, "31"\n-4,7\n',
        "x y\n1.5\t20\n2.25 \t31\n-4 7\n",
        "| x | y |\n|---|--:|\n| 1.5 | 20 |\n| 2.25 | 31 |\n| -4 | 7 |\n",
    ],
)
def test_dialects_give_the_same_table_without_a_caution(text):
    table = read_table(text.encode())
    assert table.frame.to_dict("list") == VALUES
    assert table.cautions == ()


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("Größe €", e) for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        ("Größe €", "utf-32"),
        ("Größe €", "cp1252"),
        ("Température de l’été (°C)", "cp1252"),
        ("Средняя температура воздуха", "cp1251"),
        ("Długość całkowita łańcucha", "cp1250"),
        ("東京の平均気温について", "cp932"),
    ],
)
def test_encodings(name, encoding):
    table = read_table(PLAIN.replace("x", name).encode(encoding))
    assert table.frame[name].tolist() == VALUES["x"]


def test_an_accent_far_down_the_file_still_sets_the_encoding():
    table = read_table(("who,x\n" + "Ann,1\n" * 30_000 + "Zoë,2\n").encode("cp1252"))
    assert (table.frame["who"].iloc[-1], table.encoding) == ("Zoë", "cp1252")


def test_encoding_override():
    data = PLAIN.replace("x", "Größe").encode("cp850")
    assert "Größe" in read_table(data, encoding="cp850").number_columns
    with pytest.raises(InputError, match="not valid utf-8"):
        read_table(data, encoding="utf-8")


def test_files_joined_with_their_marks_and_headers():
    table = read_table(2 * (codecs.BOM_UTF8 + PLAIN.encode()))
    assert table.frame["x"].tolist() == 2 * VALUES["x"]


def test_rows_keep_their_line_numbers_after_a_cell_of_several_lines():
    table = read_table(b'note,x\n"one\n\n""two"", three",1\n\nfour,2\n')
    assert table.frame["note"].to_dict() == {2: 'one\n\n"two", three', 6: "four"}
    assert table.cautions == ()


def test_an_unclosed_quote_does_not_swallow_rows():
    table = read_table(b'size,x\n"5 inch,1\nsmall,2\nbig,3\n"last,4\n')
    assert table.frame["x"].tolist() == [1, 2, 3, 4]


def test_ditto_marks_that_swallow_rows_are_pointed_out():
    table = read_table(b'who,x\nAnn,0\n",1\nBob,2\n",3\n')
    assert "stray quotes" in table.cautions[0]


@pytest.mark.parametrize(
    ("text", "expected", "cautioned"),
    [
        ("x,y\n1,5\n2,7", {"x": [1, 2], "y": [5, 7]}, False),
        ("Wert\n1,5\n2,7", {"Wert": [1.5, 2.7]}, False),
        ("My data\n1,5\n2,7", {"My data": [1.5, 2.7]}, True),
        ("1,5\n2,7", {"column 1": [1.5, 2.7]}, True),
        ("1,5\n2,7\n4", {"column 1": [1.5, 2.7, 4]}, False),
        ("1,5\n2,05", {"column 1": [1.5, 2.05]}, False),
        ("1,5\n2,-7", {"column 1": [1, 2], "column 2": [5, -7]}, False),
        ("Masse, kg\n1,5\n2\n3,25", {"Masse, kg": [1.5, 2, 3.25]}, True),
        ("x, y\n1,5\n2,7", {"x": [1, 2], "y": [5, 7]}, True),
        ("prix\n1 200\n2 300", {"prix": [1200, 2300]}, False),
        ("1 200\n2 300", {"column 1": [1, 2], "column 2": [200, 300]}, True),
        ("who x\nAnn 1,5\nBob 2,5", {"who": ["Ann", "Bob"], "x": [1.5, 2.5]}, False),
    ],
)
def test_one_column_or_two(text, expected, cautioned):
    table = read_table(text.encode())
    assert table.frame.to_dict("list") == expected
    assert bool(table.cautions) == cautioned


def test_overrides_settle_one_column_or_two():
    assert read_table(b"1,5\n2,7", separator="comma").frame.shape == (2, 2)
    assert read_table(b"1,5\n2,7", decimal=".").frame.shape == (2, 2)
    assert read_table(b"kg,net\n1,5\n2,7", decimal=",").frame["kg,net"].tolist() == [1.5, 2.7]


def test_one_line_deep_in_the_file_can_show_that_there_are_two_columns():
    lines = ["1,5"] * 5000
    lines[3333] = "2,-7"
    assert read_table("\n".join(lines).encode()).frame.shape == (5000, 2)


def test_aligned_text_with_blank_cells_and_spaces_in_names():
    table = read_table(
        b"city       pop  land area\n"
        b"New York    12        3.5\n"
        b"Rome         7        1.5\n"
        b"Oslo                  2.5\n"
        b"Bern         1\n"
    )
    assert table.frame["city"].tolist() == ["New York", "Rome", "Oslo", "Bern"]
    np.testing.assert_equal(table.frame["pop"].to_numpy(), [12, 7, np.nan, 1])
    np.testing.assert_equal(table.frame["land area"].to_numpy(), [3.5, 1.5, 2.5, np.nan])


def test_a_short_line_of_unaligned_text_is_left_out_rather_than_shifted():
    table = read_table(b"a b c\n1 2 3\n50 60\n7 8 9\n4 1 1\n")
    assert table.frame["a"].tolist() == [1, 7, 4]
    assert "line 3" in table.cautions[0]


def test_rows_with_too_many_or_too_few_cells_are_named():
    table = read_table(b"x,y\n1,2\n3,4,5\n6\n7,8\n9,1\n")
    assert table.frame["x"].to_dict() == {2: 1, 4: 6, 5: 7, 6: 9}
    assert "line 3" in table.cautions[0]
    assert "line 4" in table.cautions[1]


def test_a_wide_file():
    values = np.random.default_rng(0).normal(size=(4, 1500))
    lines = [[f"g{i}" for i in range(1500)], *values.tolist()]
    table = read_table("\n".join(",".join(map(str, line)) for line in lines).encode())
    np.testing.assert_array_equal(table.frame, values)


@pytest.mark.parametrize("header", ["", "Θερμοκρασία|Ύψος\n", "Θ|Υ\n"])
def test_a_guessed_code_page_swallows_no_separator(header):
    rows = np.random.default_rng(0).integers(100, 999, (40, 2))
    text = header + "".join(f"{a // 10},{a % 10}°|{b}\n" for a, b in rows)
    frame = read_table(text.encode("cp1253")).frame
    np.testing.assert_equal(frame.to_numpy(), rows / [10, 1])


def test_a_letter_may_end_in_the_byte_of_a_pipe():
    assert "ポ".encode("cp932").endswith(b"|")
    table = read_table("東京のポイントについて|y\n1|2\n3|5\n".encode("cp932"))
    assert table.number_columns == ("東京のポイントについて", "y")
