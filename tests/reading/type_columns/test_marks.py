"""Numbers at a limit, with a flag, as a duration, or standing for a missing value."""

import numpy as np
import pytest

from moonboot_lib.reading import read_pasted, read_table


def column(*cells, **options):
    rows = [f"r{at};{cell}" for at, cell in enumerate(cells)]
    return read_table("\n".join(["id;x", *rows]).encode(), **options)


@pytest.mark.parametrize(
    ("cell", "value", "sign"),
    [
        ("<0.5", 0.5, "<"),
        ("< 0,5", 0.5, "<"),
        ("≤2", 2, "<"),
        (">=100", 100, ">"),
        ("<-3", -3, "<"),
    ],
)
def test_a_value_is_kept_at_its_limit(cell, value, sign):
    table = column(cell, 7, cell, cell)
    assert table.frame["x"].tolist() == [value, 7, value, value]
    assert table.at_limit["x"].to_dict() == {2: sign, 4: sign, 5: sign}
    assert "3 of 4 values" in table.cautions_for(["x"])[0]


@pytest.mark.parametrize(("cell", "biased"), [("<LOD", True), ("ND", True), ("oops", False)])
def test_a_limit_that_is_not_stated_is_asked_for(cell, biased):
    (caution,) = column(0.6, cell, 0.7, 2).cautions
    assert ("write the limit" in caution) == biased


def test_a_limit_shares_the_unit_of_its_column():
    table = column("<1 mg", "4 mg", "3 mg", "2 mg", "<9 g")
    np.testing.assert_equal(table.frame["x"].tolist(), [1, 4, 3, 2, np.nan])


@pytest.mark.parametrize(
    "classes", [["<18", "18-65", ">65"], ["<=50K", ">50K"], ["<5", "5-9", "0"]]
)
def test_classes_stay_labels(classes):
    table = read_table("\n".join(["x;class", *(f"1;{name}" for name in classes * 2)]).encode())
    assert table.frame["class"].tolist() == classes * 2


@pytest.mark.parametrize(
    "cell", ["13.1 b", "13.1 ep", "13.1*", "13.1 **", "13.1†", "13.1 (p)", "13.1[2]", "13.1¹"]
)
def test_a_flagged_number_is_kept_with_a_caution(cell):
    table = column(12, cell, 15.5, ": c")
    np.testing.assert_equal(table.frame["x"].tolist(), [12, 13.1, 15.5, np.nan])
    (caution,) = table.cautions
    assert f"footnote mark, such as “{cell}”" in caution


@pytest.mark.parametrize("cells", [(1, 2, "3 k"), (1, 2, "3 bn"), ("1 min", "2 min", "30 s")])
def test_a_multiple_or_another_unit_is_no_flag(cells):
    np.testing.assert_equal(column(*cells).frame["x"].tolist(), [1, 2, np.nan])


@pytest.mark.parametrize(
    ("cells", "seconds"),
    [
        (["1:02:03", "59:58", "126:00:00,5"], [3723, 3598, 453600.5]),
        (["1:02.3", "58.9", "1:00.0"], [62.3, 58.9, 60]),
        (["02:15:33", "-0:00:05", "1:00:99"], [8133, -5, np.nan]),
    ],
)
def test_durations_are_seconds(cells, seconds):
    table = column(*cells)
    np.testing.assert_equal(table.frame["x"].tolist(), seconds)
    assert any("read as seconds" in note for note in table.notes)


@pytest.mark.parametrize(
    "text",
    [
        "day,when,x\n2020-01-02,09:15:00,1\n2020-01-02,14:02:10,5\n",
        "when,x\n23:59:58,1\n23:59:59,4\n00:00:00,2\n00:00:01,9\n",
        "when,x\n3:45,1\n4:10,7\n",
    ],
)
def test_times_of_day_and_doubtful_times_stay_text(text):
    table = read_pasted(text)
    assert table.number_columns == ("x",)
    assert any("“when” is kept as text" in note for note in table.notes)


def test_a_suspected_code_is_what_missing_takes():
    cells = ["317,5", "-99,99", "315,9", "-99,990"]
    suspected = column(*cells).suspected_codes(["x"])
    assert (suspected, column(*cells).suspected_codes(["id"])) == (("-99.99",), ())
    for codes in (suspected, -99.99, "-99,99", np.array([-99.99])):
        table = column(*cells, missing=codes)
        np.testing.assert_equal(table.frame["x"].tolist(), [317.5, np.nan, 315.9, np.nan])
        assert table.cautions == ()


def test_a_word_as_a_code_frees_its_column_and_counts_among_labels():
    table = column("refused", 3, "refused", "refused", 5, missing=["refused", "r1"])
    assert table.frame["x"].dropna().to_dict() == {3: 3, 6: 5}
    assert (table.frame["id"].isna().sum(), table.cautions) == (1, ())


def test_a_code_among_a_columns_real_values_gets_a_caution():
    assert "lies among" in column(850, 999, 1200, missing=999).cautions[0]
