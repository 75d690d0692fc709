"""xlsx, xls and ods, written by other libraries."""

import datetime
import io
import re
import zipfile

import numpy as np
import pytest
import xlwt

from moonboot_lib.errors import InputError
from moonboot_lib.reading import limits, read_table
from tests.reading.writers import edited, ods, saved, xls, xls_book, xlsx, xlsx_book

every_format = pytest.mark.parametrize("write", [xlsx, xls, ods])
DATA = [["x"], [1.5], [2.0], [7.0]]


@every_format
def test_a_sheet_as_people_lay_it_out(write):
    rows = [
        [],
        [None, "Harvest"],
        [],
        [None, "farm", 2019, 2020],
        [None, "A", 2.831, "1,5"],
        [None, "B", 1 / 8, "n.d."],
        [None, "C", 733, 4.125],
        [None, "Total", 735.956, 5.625],
    ]
    table = read_table(write(data=rows))
    assert (table.header, table.number_columns) == (4, ("2019", "2020"))
    assert table.frame["2019"].to_dict() == {5: 2.831, 6: 0.125, 7: 733}
    np.testing.assert_equal(table.frame["2020"].tolist(), [1.5, np.nan, 4.125])
    assert "row 6 (“n.d.”)" in table.cautions[1]


@every_format
def test_the_default_sheet_is_the_first_with_a_table_of_numbers(write):
    data = write(about=[["Read me"]], cover=[["Edition", 2024]], first=DATA, second=[[5], [6]])
    table = read_table(data)
    assert (table.sheet, table.sheets) == ("first", ("about", "cover", "first", "second"))
    assert read_table(data, "Second").sheet == read_table(data, 3).sheet == "second"
    for missing in ("third", 4, -1):
        with pytest.raises(InputError, match="“about”, “cover”, “first”, “second”"):
            read_table(data, missing)


def test_a_hidden_sheet_is_not_the_default():
    book = xlsx_book(lookup=DATA, shown=DATA)
    book["lookup"].sheet_state = "hidden"
    assert read_table(saved(book)).sheet == "shown"


def test_stored_numbers_ignore_the_decimal_mark():
    table = read_table(xlsx(a=[["x"], [2.831], [733], ["1.250"]]), decimal=",")
    assert table.frame["x"].tolist() == [2.831, 733, 1250]


def test_dates_times_and_truth_values_stay_text():
    row = [datetime.datetime(2020, 1, 2, 3, 4), datetime.time(12, 30), True, 1.5]
    table = read_table(xlsx(a=[["day", "time", "ok", "x"], row, row]))
    assert table.frame.iloc[0].tolist() == ["2020-01-02 03:04:00", "12:30:00", "TRUE", 1.5]


def test_the_kinds_of_cell_in_an_xls_file():
    book = xls_book(hidden=DATA, shown=[["day", "moment", "took", "ok", "x"]])
    book.get_sheet(0).visibility = 1
    sheet = book.get_sheet(1)
    for row in (1, 2, 3):
        cells = {"YYYY-MM-DD": 43832, "YYYY-MM-DD h:mm": 43832.5, "[h]:mm:ss": 1.25 * row}
        for at, (shown, value) in enumerate(cells.items()):
            sheet.write(row, at, value, xlwt.easyxf(num_format_str=shown))
        sheet.write(row, 3, True)
    sheet.write(1, 4, 1.5)
    sheet.row(2).set_cell_error(4, "#DIV/0!")
    sheet.write(3, 4, 2)
    table = read_table(saved(book))
    assert table.frame.loc[2].tolist() == [
        "2020-01-02",
        "2020-01-02 12:00:00",
        108_000,
        "TRUE",
        1.5,
    ]
    assert "row 3 (“#DIV/0!”)" in table.cautions_for(["x"])[0]


def test_a_number_that_excel_made_a_date_is_named():
    table = read_table(xlsx(a=[*DATA, [datetime.date(2020, 5, 1)], [3]]))
    assert "2020-05-01" in table.cautions[0]


def test_a_row_of_numbers():
    assert read_table(xlsx(a=[["x", 2.831, 733, 5]])).frame["x"].tolist() == [2.831, 733, 5]


@pytest.mark.parametrize("sheets", [{"a": []}, {"a": [], "b": [["words"], ["only"]]}])
def test_a_workbook_without_numbers(sheets):
    with pytest.raises(InputError, match=r"every cell is empty|No sheet has"):
        read_table(xlsx(**sheets))


@every_format
def test_a_file_cut_short(write):
    with pytest.raises(InputError, match="damaged"):
        read_table(write(a=DATA)[:1000])


def test_a_workbook_with_a_password():
    # Excel wraps an encrypted xlsx in the container of xls, in a stream of this name.
    data = xls(a=DATA) + "EncryptedPackage".encode("utf-16-le")
    with pytest.raises(InputError, match="password"):
        read_table(data)


def test_a_far_cell_is_refused_whatever_size_the_sheet_declares():
    book = xlsx_book(far=DATA, near=DATA)
    book["far"]["XFD1048576"] = 1
    data = edited(saved(book), "xl/worksheets/sheet1.xml", b"A1:XFD1048576", b"A1:A4")
    with pytest.raises(InputError, match="row 1,048,576 and column 16,384"):
        read_table(data, "far")
    assert len(read_table(data, "near").frame) == 3


def test_a_far_cell_that_is_only_formatted_is_harmless():
    book = xlsx_book(a=DATA)
    book["a"]["XFD1048576"].number_format = "0.00"
    assert len(read_table(saved(book)).frame) == 3


def test_repeated_ods_cells_are_counted_before_they_are_built():
    far = (
        b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        b'table:number-columns-repeated="1000" %s/></table:table-row></table:table>'
    )
    filled = far % b'office:value-type="float" office:value="1"'
    with pytest.raises(InputError, match="column 1,000"):
        read_table(edited(ods(a=DATA), "content.xml", b"</table:table>", filled))
    padded = edited(ods(a=DATA), "content.xml", b"</table:table>", far % b"")
    assert len(read_table(padded).frame) == 3


def test_unpacked_size(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to"):
        read_table(xlsx(a=DATA))


SHEET = "xl/worksheets/sheet1.xml"


def with_formulas(*results):
    """As a program writes them: with the results that it was given, and a wish to recalculate."""
    data = xlsx(a=[["x", "y"], *([[3.5, 1], [8, 7]] * 2), *(["=1+1", 4] for _ in results), [2, 2]])
    for result in results:
        empty = re.search(rb"</f><v ?(/>|></v>)", zipfile.ZipFile(io.BytesIO(data)).read(SHEET))[0]
        data = edited(data, SHEET, empty, b"</f> <v>%s</v>" % result)
    return data


@pytest.mark.parametrize("result", [b"0", b""])
def test_formulas_that_were_never_calculated_are_missing(result):
    table = read_table(with_formulas(result, result))
    assert table.frame["x"].dropna().tolist() == [3.5, 8, 3.5, 8, 2]
    assert "row 6 (“#UNCALCULATED!”)" in table.cautions_for(["x"])[0]
    assert table.cautions_for(["y"]) == ()


def test_a_calculated_zero_is_a_number():
    data = edited(with_formulas(b"0"), "xl/workbook.xml", b'fullCalcOnLoad="1"', b"")
    table = read_table(data)
    assert (table.frame.loc[6, "x"], table.cautions) == (0, ())


def test_a_zero_among_given_results_is_kept_with_a_caution():
    table = read_table(with_formulas(b"0", b"2"))
    assert table.frame.loc[6:7, "x"].tolist() == [0, 2]
    assert "may never have been calculated: row 6" in table.cautions_for(["x"])[0]


def test_a_sheet_of_formulas_without_results_says_what_to_do():
    with pytest.raises(InputError, match="recalculate"):
        read_table(xlsx(a=[["x", "who"], ["=1+1", "a"], ["=2+2", "b"]]))


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        (b'table:formula="of:=1/0" %s><text:p>#DIV/0!</text:p>', np.nan),
        (b'table:formula="of:=A1" %s><text:p>Err:522</text:p>', np.nan),
        (b'%s calcext:value-type="error"><text:p>?</text:p>', np.nan),
        (b'table:formula="of:=1+1" %s>', np.nan),
        (b'table:formula="of:=IF(1>2;1/2;0)" %s><text:p>0</text:p>', 0),
    ],
)
def test_ods_stores_failed_formulas_as_zero(cell, value):
    cell %= b'table:number-columns-repeated="2" office:value-type="float" office:value="0"'
    row = b"<table:table-row><table:table-cell %s</table:table-cell></table:table-row>" % cell
    data = ods(a=[["x", "y"], [1, 5], [4, 2]])
    table = read_table(edited(data, "content.xml", b"</table:table>", row + b"</table:table>"))
    np.testing.assert_equal(table.frame.to_numpy(), [[1, 5], [4, 2], [value, value]])


def test_durations_are_seconds():
    cells = [datetime.timedelta(hours=26, seconds=1.5), datetime.time(0, 2, 3)]
    assert read_table(xlsx(a=[["took"], *zip(cells)])).frame["took"].tolist() == [93601.5, 123]


def test_a_sheet_of_truth_values_is_read_but_yields_to_one_of_numbers():
    answers = [["ok"], [True], [False], [True]]
    assert read_table(xlsx(a=answers)).frame["ok"].tolist() == ["TRUE", "FALSE", "TRUE"]
    assert read_table(xlsx(a=answers, b=DATA)).sheet == "b"


def test_a_declared_word_is_missing_in_a_row_that_is_read_as_a_column():
    table = read_table(xlsx(a=[[1.5, 4, "refused", 9, 2]]), missing="refused")
    assert table.frame["column 1"].isna().tolist() == [False, False, True, False, False]
    assert table.cautions == ()
