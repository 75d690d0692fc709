"""Titles, headers, footers and totals."""

import numpy as np
import pytest

from moonboot_lib.reading import read_table

ROWS = "1.5,20\n2.25,31\n4,7\n3,12\n5,9\n"
VALUES = {"x": [1.5, 2.25, 4, 3, 5], "y": [20, 31, 7, 12, 9]}


def read(text, **options):
    return read_table(text.encode(), **options)


@pytest.mark.parametrize(
    "text",
    [
        f"Results, 2nd run\n\nx,y\n{ROWS}",
        f"Results,\nx,y\n{ROWS}",
        f"Source,the lab\nx,y\n{ROWS}",
        f"Samples:,5\nYear:,2020\nx,y\n{ROWS}",
        f"# exported 2024, run 3\n# 1, 2\nx,y\n{ROWS}",
        f"# x,y\n{ROWS}",
        f"x,y\nkg,min\n{ROWS}",
        f"Title\nx,y\n(per day),[-]\n\n{ROWS}",
        f"x,y\n---,---\n{ROWS}",
        f"x,y\n{ROWS}\nSource: the lab, 2020\n© nobody\n",
        f"x,y\n{ROWS}".replace("4,7", "#9,9\n4,7"),
        "A study of 5 rods\n\n  b1 = 0.1 0.2\n\nData:  x  y\n" + ROWS.replace(",", "  "),
    ],
)
def test_what_surrounds_the_table_is_skipped(text):
    table = read(text)
    assert table.frame.to_dict("list") == VALUES
    assert table.cautions == ()


def test_skipped_lines_are_named_and_rows_keep_their_numbers():
    table = read(f"Title\nx,y\nkg,min\n{ROWS}The end\n")
    assert (table.header, table.frame.index.tolist()) == (2, [4, 5, 6, 7, 8])
    for skipped in ("line 1 (“Title”)", "line 3 (“kg min”)", "line 9 (“The end”)"):
        assert any(skipped in note for note in table.notes)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("", ["column 1", "column 2"]),
        ("x,x\n", ["x", "x (2)"]),
        (",y\n", ["column 1", "y"]),
        ('"two\nlines", y \n', ["two lines", "y"]),
        ("2019,2020\n", ["2019", "2020"]),
        ("dose,10\n", ["dose", "10"]),
        ("1st,2nd\n", ["1st", "2nd"]),
        ("Na,K\n", ["Na", "K"]),
        ("=1+1,<b>\n", ["=1+1", "<b>"]),
    ],
)
def test_names(header, names):
    frame = read(header + ROWS).frame
    assert frame.to_dict("list") == dict(zip(names, VALUES.values(), strict=True))


def test_numbered_names_do_not_collide():
    assert list(read("x,x,x (2)\n1,2,3\n4,5,7\n").frame) == ["x", "x (3)", "x (2)"]


def test_years_over_labelled_rows_are_names():
    table = read(";Sales;Sales\nland;2019;2020\nA;1;2\nB;3;5\n")
    assert table.frame.to_dict("list") == {"land": ["A", "B"], "2019": [1, 3], "2020": [2, 5]}


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("runner,100m\nAnn,11.2\nBob,10.9\n", ["100m"]),
        ("2020 sales\n5\n9\n", ["2020 sales"]),
        ("sample,5,50\nA,1,2\nB,4,3\n", ["5", "50"]),
        ("day,7\n2020-01-01,1\n2020-01-02,4\n", ["7"]),
    ],
)
def test_names_that_look_like_numbers(text, names):
    table = read(text)
    assert (list(table.number_columns), len(table.frame)) == (names, 2)


def test_a_first_row_that_may_be_a_scale_is_kept_with_a_caution():
    assert "may be a column name" in read("10,20,30\n4,1,7\n9,2,2\n").cautions[0]


def test_years_over_years_are_data():
    assert len(read("1990 1995\n2001 2003\n1987 1999\n").frame) == 3


def test_a_lone_first_value_that_may_be_a_name_is_kept_with_a_caution():
    table = read("2020\n1.5\n2.5\n3.5\n")
    assert len(table.frame) == 4
    assert "may be a column name" in table.cautions[0]


@pytest.mark.parametrize(
    "text",
    [
        '"","x"\n"1",5\n"2",9\n"3",7\n',
        '"x"\n"1" 5\n"2" 9\n"3" 7\n',
        'x\n"Mazda RX4"\t5\n"Fiat 128"\t9\nValiant\t7\n',
        ",x\n0,5\n1,9\n2,7\n",
        "  x\n1 5\n2 9\n3 7\n",
    ],
)
def test_row_names_are_not_numbers(text):
    table = read(text)
    assert table.number_columns == ("x",)
    assert table.frame["x"].tolist() == [5, 9, 7]


def test_decimal_commas_between_commas_are_pointed_out():
    assert "2 names for 3 columns" in read("x,y\n1,5,79\n3,6,54\n2,1,33\n").cautions[0]


def test_the_larger_of_two_tables_is_read_and_the_header_chooses_the_other():
    text = f"a,b\n1,2\n3,5\n\nx,y\n{ROWS}"
    table = read(text)
    assert table.frame.to_dict("list") == VALUES
    assert "line 2" in table.cautions[0]
    assert read(text, header=1).frame.to_dict("list") == {"a": [1, 3], "b": [2, 5]}


def test_notes_beside_the_table_do_not_move_its_names():
    frame = read("x,y\n1,2\n3,4,,low,3\n5,6,,high,1\n7,9\n").frame
    assert frame[["x", "y"]].to_dict("list") == {"x": [1, 3, 5, 7], "y": [2, 4, 6, 9]}


def test_header_override():
    assert list(read("10,20\n" + ROWS, header=1).frame) == ["10", "20"]
    assert read("2019,2020\n" + ROWS, header=0).frame.iloc[0].tolist() == [2019, 2020]
    assert list(read("x,y\nkg,min\n" + ROWS, header=2).frame) == ["kg", "min"]


def test_rows_of_missing_values_at_either_end_stay_rows():
    frame = read("x,y\nNA,NA\n1,2\n3,NA\nNA,NA\n").frame
    np.testing.assert_equal(frame["x"].tolist(), [np.nan, 1, 3, np.nan])


LABELLED = "who,x,y\n" + "".join(f"p,{row}\n" for row in ROWS.split())


@pytest.mark.parametrize(
    "text",
    [
        LABELLED + "Total,15.75,79\n",
        LABELLED + "Summe,16,80\n",
        LABELLED + "\nMean,3.15,15.8\nSD,1.4,9.8\nMax,5,31\n",
        LABELLED + "Max,5,31\n",
        LABELLED + ",15.75,79\n",
        LABELLED + "everyone,15.75,79\n",
        LABELLED + ",3.15,15.8\n",
        LABELLED.replace("y\n", "y\nTotal,15.75,79\n"),
        f"x,y\n{ROWS}15.75,79\n",
        f"x,y\n{ROWS}15.75,79\n3.15,15.8\n",
        f"x,y\n{ROWS}Total,79\n",
        f"x,y\n{ROWS}\nMean:,15.8\n",
        f"x,y\n{ROWS},79\n",
    ],
)
def test_totals_are_left_out_with_a_caution(text):
    table = read(text)
    assert table.frame[["x", "y"]].to_dict("list") == VALUES
    assert "total or summary" in table.cautions[0]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (LABELLED + "Max,2,8\n", 6),
        (LABELLED + "Total SA,2,8\n", 6),
        ("x\n1\n2\n3\n", 3),
        ("x\n1\n5\n2\n4\n3\n3\n", 6),
        ("x\n0\n0\n0\n1\n0\n0\n1\n", 7),
        ("x\n2\n-1\n3\n-2\n1\n3\n", 6),
    ],
)
def test_rows_that_only_resemble_totals_stay(text, rows):
    table = read(text)
    assert (len(table.frame), table.cautions) == (rows, ())


@pytest.mark.parametrize(
    ("text", "rows"),
    [("x\n1\n2\n4\n7\n", 4), ("g,x\nm,1\nf,2\ntotal,3\nm,4\nf,5\ntotal,9\n", 6)],
)
def test_doubtful_totals_stay_with_a_caution(text, rows):
    table = read(text)
    assert len(table.frame) == rows
    assert "may be a total" in table.cautions[0]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("E,10\nE,20\nE Total,30\nW,5\nW,7\nW Total,12", "line 4 (“E Total 30”)"),
        ("East,30\na,10\nb,20\nWest,12\nc,5\nd,7", "some are subtotals"),
    ],
)
def test_excels_subtotals_and_pivot_tables_are_pointed_out(rows, words):
    assert words in read(f"g,x\n{rows}\nGrand Total,42\n").cautions[1]


def test_a_mean_under_a_column_with_a_gap_is_no_sign_of_subtotals():
    assert len(read("g,x\na,1\nb,\nc,5\nd,9\nMean,5\n").cautions) == 1


@pytest.mark.parametrize("text", ["0\n15\n19\n17\n12\n", "4\n3.5\n4.25\n6.5\n2.75\n"])
def test_a_first_value_that_may_be_pandas_name_or_the_count_is_kept_with_a_caution(text):
    assert "may be a column name" in read(text).cautions[0]


def test_a_first_zero_among_its_like_needs_no_caution():
    assert read("0\n1\n9\n3\n2\n").cautions == ()
