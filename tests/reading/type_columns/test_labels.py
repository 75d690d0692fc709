"""Columns of text: missing labels, and tables that have only yes and no."""

import pytest

from moonboot_lib.reading import read_pasted


def labels(*cells):
    table = read_pasted("\n".join(["label;x", *(f"{cell};{at}" for at, cell in enumerate(cells))]))
    return table.frame["label"].fillna("missing").tolist()


def test_missing_labels_are_missing():
    assert labels("a", "", "NA", "n/a", "?", "-", "#N/A", "#REF!") == ["a"] + 7 * ["missing"]


def test_labels_that_only_look_missing():
    assert labels("None", "Na", "+", "-") == ["None", "Na", "+", "-"]


@pytest.mark.parametrize(
    "text",
    [
        "ok\nYes\nno\nNA\nYes\n",
        "ok\n\nYes\nno\n?\nYes",
        "who,ok\nAnn Lee,Yes\nBo,no\nCy,\nDi,Yes\n",
        'Survey 2024\n\n"who";"ok"\n"Lee, A";Yes\nBo;no\nCy;NA\nDi;Yes\n',
        "ok other\nYes TRUE\nno FALSE\nNA TRUE\nYes TRUE\n",
        "ok,x\nYes,1.5\nno,2\n,7\nYes,\n",
    ],
)
def test_a_table_with_a_yes_no_column(text):
    table = read_pasted(text)
    assert table.frame["ok"].fillna("missing").tolist() == ["Yes", "no", "missing", "Yes"]
    assert (table.yes_no_columns[0], table.cautions) == ("ok", ())


@pytest.mark.parametrize("text", ["ok Y N Y", "ok T F T", "Y yes no yes"])
def test_letters_are_answers_unless_they_name_the_column(text):
    name, *cells = text.split()
    table = read_pasted(text.replace(" ", "\n"))
    assert (table.yes_no_columns, table.frame[name].tolist()) == ((name,), cells)


def test_a_lone_letter_is_no_answer():
    assert read_pasted("sex,x\nF,1\nF,2\nF,7\n").yes_no_columns == ()


def test_a_row_of_answers():
    assert read_pasted("yes, no, yes").frame["column 1"].tolist() == ["yes", "no", "yes"]


def test_a_third_answer_makes_plain_labels():
    assert read_pasted("ok,x\nyes,1\nno,2\nmaybe,3\n").yes_no_columns == ()
