"""xlsx, xls and ods, written by other libraries."""

import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

from moonboot_lib.errors import InputError
from moonboot_lib.reading import limits, read_table


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx_book(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def xlsx(**sheets):
    return saved(xlsx_book(**sheets))


def xls(**sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write(i, j, cell)
    return saved(book)


def ods(**sheets):
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine="odf") as writer:
        for name, rows in sheets.items():
            frame = pd.DataFrame([dict(enumerate(row)) for row in rows], dtype=object)
            frame.to_excel(writer, sheet_name=name, header=False, index=False)
    return file.getvalue()


def edited(data, member, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w") as target:
        assert old in source.read(member)
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, content.replace(old, new, 1) if name == member else content)
    return file.getvalue()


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
