"""How cells become numbers, and what is said when they do not."""

import numpy as np
import pytest

from moonboot_lib.reading import read_table


def column(*cells, **options):
    rows = [f"r;{cell}" for cell in cells]
    return read_table("\n".join(["id;x", *rows]).encode(), **options)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("+1.5", 1.5),
        (".5", 0.5),
        ("5.", 5),
        ("92.9000E0", 92.9),
        ("1.5D+02", 150),
        ("1,5e-3", 0.0015),
        ("−4", -4),
        ("–4,5", -4.5),
        ("12-", -12),
        ("(35)", -35),
        ("($1,200.50)", -1200.5),
        ("-$3", -3),
        ("$-3", -3),
        ("1.234,5 €", 1234.5),
        ("CHF 1'200.50", 1200.5),
        ("1’200", 1200),
        ("1\u00a0200,5", 1200.5),
        ("1\u202f200\u202f000", 1_200_000),
        ("12,34,567.5", 1_234_567.5),
        ("12.5 %", 12.5),
        ("%12,5", 12.5),
        ("\\450", 450),
        ("1.200,-", 1200),
        ("80,- €", 80),
        ("Fr. 1'200.–", 1200),
        ("３．６", 3.6),
        ("'42", 42),
        ('="007"', 7),
        ("-Inf", -np.inf),
        ("∞", np.inf),
    ],
)
def test_spellings(cell, value):
    assert column(cell, 1, 8).frame["x"].tolist() == [value, 1, 8]


@pytest.mark.parametrize("cell", ["", "NA", "n/a", "#N/A", "NaN", "null", "-", ".", "...", "?"])
def test_missing_values_are_counted_without_a_caution(cell):
    table = column(1, cell, 8)
    np.testing.assert_equal(table.frame["x"].to_numpy(), [1, np.nan, 8])
    assert "“x” has 1 missing value." in table.notes
    assert table.cautions == ()


@pytest.mark.parametrize(
    "cell",
    [
        *("n.d.", "3a", "<LOD", "#DIV/0!", "about 3", "oops", "1.2.3", "10²", "½", "1/2", "3-4"),
        *("12:30", "2020-01-02", "01.02.2020", "TRUE", "--5", "(5", "0x10", "1_000", "1,23,4"),
    ],
)
def test_a_stray_cell_is_left_out_and_named(cell):
    table = column(1, cell, 8)
    np.testing.assert_equal(table.frame["x"].to_numpy(), [1, np.nan, 8])
    assert f"line 3 (“{cell}”)" in table.cautions[0]


@pytest.mark.parametrize("cell", ["n.d.", "about 3", "#DIV/0!", "oops"])
@pytest.mark.parametrize("at", [0, 3])
def test_a_stray_cell_at_either_end_of_a_lone_column(cell, at):
    cells = ["1", "5", "2"]
    cells.insert(at, cell)
    table = read_table("\n".join(["x", *cells]).encode())
    assert table.frame["x"].dropna().tolist() == [1, 5, 2]
    assert cell in table.cautions[0]


def test_cautions_follow_the_chosen_columns():
    table = read_table(b"a,b\n1,2\n3,n.d.\n5,9\n")
    assert table.cautions_for(["a"]) == ()
    assert table.cautions_for(["a", "b"]) == table.cautions != ()
    assert set(table.cautions) <= set(table.notes)


@pytest.mark.parametrize(
    ("cells", "values", "cautioned"),
    [
        (["2.830", "733", "12"], [2830, 733, 12], True),
        (["2.830", "1.5"], [2.83, 1.5], False),
        (["2.830", "0.125"], [2.83, 0.125], False),
        (["2.830", "1.234.567"], [2830, 1_234_567], False),
        (["2.830", "950,5"], [2830, 950.5], False),
        (["2.830", "1.234"], [2.83, 1.234], True),
        (["3.333", "2", "4"], [3.333, 2, 4], True),
        (["2.830", "7330"], [2.83, 7330], True),
        (["1,386", "2,5"], [1.386, 2.5], False),
        (["1,386", "950.5"], [1386, 950.5], False),
        (["1,386", "950"], [1386, 950], True),
        (["1,386", "2,451"], [1.386, 2.451], True),
        (["1,386", "1.5", "1.25"], [1386, 1.5, 1.25], True),
        (["1,5", "1.5", "1.25"], [np.nan, 1.5, 1.25], True),
    ],
)
def test_decimal_or_thousands(cells, values, cautioned):
    table = column(*cells)
    np.testing.assert_equal(table.frame["x"].tolist(), values)
    assert bool(table.cautions) == cautioned


def test_other_columns_settle_the_mark():
    assert read_table(b"a\tb\n1,386\t2,5\n2,100\t3").frame["a"].tolist() == [1.386, 2.1]
    assert read_table(b"a\tb\n1,386\t2.5\n2,100\t3").frame["a"].tolist() == [1386, 2100]


def test_one_cell_deep_in_the_file_settles_the_mark():
    cells = ["1.250"] * 5000
    cells[3333] = "1.250,5"
    assert column(*cells).frame["x"].iloc[0] == 1250


def test_three_decimals_in_a_comma_separated_file_need_no_caution():
    table = read_table(b"a,b\n2.831,1\n1.234,5\n")
    assert (table.frame["a"].tolist(), table.cautions) == ([2.831, 1.234], ())


@pytest.mark.parametrize(("decimal", "value"), [(".", 2.83), (",", 2830)])
def test_decimal_override(decimal, value):
    table = column("2.830", 733, decimal=decimal)
    assert (table.frame["x"].iloc[0], table.decimal, table.cautions) == (value, decimal, ())


def test_a_unit_on_most_cells_is_dropped_and_another_unit_is_left_out():
    table = column("3 kg", "4.5 kg", "900 g", "2kg")
    np.testing.assert_equal(table.frame["x"].tolist(), [3, 4.5, np.nan, 2])
    assert "900 g" in table.cautions[0]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (["12%", "0.15"], "share a unit"),
        (["$3", "€4"], "share a unit"),
        (["(3)", "4"], "read as negative"),
        (["1.5", "-999", "2"], "missing value"),
        (["1.5", "-7999", "2"], "missing value"),
        (["9007199254740993", "1"], "rounded"),
    ],
)
def test_numbers_that_may_mislead_get_a_caution(cells, words):
    assert words in column(*cells).cautions[0]


@pytest.mark.parametrize("cell", ["2020-01-02", "1.2.2020", "12:30", "3 Jan", "TRUE", "A1"])
def test_dates_times_and_labels_stay_text(cell):
    table = read_table(f"when,x\n{cell},1\n{cell},2\n".encode())
    assert table.number_columns == ("x",)
    assert table.frame["when"].tolist() == [cell, cell]
