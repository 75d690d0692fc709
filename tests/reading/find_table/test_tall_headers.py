"""Headers of two rows, rows that describe the columns, and sections."""

import pytest

from moonboot_lib.errors import InputError
from moonboot_lib.reading import read_table

ROWS = "a,12,7.5,3\nb,31,2.5,8\nc,9,4.25,6\nd,17,6,1\ne,24,1.5,9\n"


def read(text, **options):
    return read_table(text.encode(), **options)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("shop,staff,sales,\n,,tea,rum\n", ["shop", "staff", "sales: tea", "sales: rum"]),
        ("shop,staff,sales,\n,,2019,2020\n", ["shop", "staff", "sales: 2019", "sales: 2020"]),
        ("shop,Age?,Rank,\n,Response,tea,rum\n", ["shop", "Age?", "Rank: tea", "Rank: rum"]),
        (",old,,new\nshop,n,mean,n\n", ["shop", "old: n", "old: mean", "new: n"]),
        ("shop,Sales,,\n,x,y,z\n", ["shop", "x", "y", "z"]),
        ("Shops in town,,,\n,x,y,z\n", ["column 1", "x", "y", "z"]),
        ("Run: 3,Volume: 30,,\n,x,y,z\n", ["column 1", "x", "y", "z"]),
        ("shop,x,y,z\n,kg,m,s\n", ["shop", "x", "y", "z"]),
        ("shop,x,y,z\n,1,2,3\n", ["shop", "x", "y", "z"]),
        ("shop,x,y,z\n1,2,3,4\n", ["shop", "x", "y", "z"]),
        ("Run: 3,Volume: 30,,\nSignal,,,\n,,,\n,1,2,3\n", ["column 1", "1", "2", "3"]),
        ("Signal,,,\n,1.0,2.0,3.0\n", ["column 1", "1.0", "2.0", "3.0"]),
        ("Signal,,,\n<>,1,2,3\n", ["<>", "1", "2", "3"]),
    ],
)
def test_the_names_and_all_the_rows(header, names):
    frame = read(header + ROWS).frame
    assert list(frame) == names
    assert frame[names[1]].tolist() == [12, 31, 9, 17, 24]


def test_a_chosen_header_is_one_row():
    assert list(read("shop,staff,sales,\n,,tea,rum\n" + ROWS, header=2).frame)[2:] == ["tea", "rum"]


@pytest.mark.parametrize(("first", "rows"), [(",Response,Response", 3), (",No,No", 4)])
def test_a_survey_tools_second_row_is_no_answer(first, rows):
    frame = read(f"id,Cat?,Dog?\n{first}\n7,Yes,No\n8,No,No\n9,Yes,Yes\n").frame
    assert (list(frame), len(frame)) == (["id", "Cat?", "Dog?"], rows)


@pytest.mark.parametrize("time", ["2021-0{}-01", "2021Q{}", "201{}", "{}"])
def test_rows_that_describe_a_series_are_left_out_with_a_caution(time):
    rows = "".join(f"{time.format(at)},{at}.5,{9 - at}\n" for at in (1, 2, 3, 4))
    text = f"when,a,b\nUnit,EUR,EUR\nMonth,2,2\nCode,K1A,K2B\nCount,4,4\n{rows}"
    table = read(text)
    assert table.frame["a"].tolist() == [1.5, 2.5, 3.5, 4.5]
    assert "describing the columns: line 3" in table.cautions[0]
    assert 4 in read(text, header=1).frame["a"].tolist()


@pytest.mark.parametrize(
    "text",
    ["dose,a\ncontrol,5\n1,6\n2,8\n4,7\n", "who,a,b,c\nAnn,1,2,3\nBo,2,1,3\nCy,3,1,2\nDi,1,3,2\n"],
)
def test_a_first_row_of_data_stays(text):
    assert len(read(text).frame) == 4


@pytest.mark.parametrize("last", ["Aggregated,93,4.1,5", ",93,4.1,5", "All,93,4.1,5"])
def test_a_last_row_that_adds_up_one_column_and_pools_the_others(last):
    table = read(f"page,calls,mean,median\n{ROWS}{last}\n")
    assert len(table.frame) == 5
    assert "total or summary" in table.cautions[0]


SECTIONS = (
    "* Device = 7\n[Notes]\n\n[Raw]\nx\ty\n" + "1\t5\n2\t7\n" * 4 + "[Fit]\nk;v\na;1,5\nb;2\nc;4\n"
)


def test_sections_are_offered_like_sheets():
    table = read(SECTIONS)
    assert (table.sheets, table.sheet, len(table.frame)) == (("Notes", "Raw", "Fit"), "Raw", 8)
    for choice in ({"sheet": "Fit"}, {"header": 15}):
        assert read(SECTIONS, **choice).frame["v"].to_dict() == {16: 1.5, 17: 2, 18: 4}
    with pytest.raises(InputError, match="The sections are: “Notes”, “Raw”, “Fit”"):
        read(SECTIONS, sheet="Results")


def test_a_table_above_the_sections_is_not_lost():
    assert len(read(f"shop,x,y,z\n{ROWS}[Notes]\nnone\n[End]\n").frame) == 5


def test_brackets_within_a_quoted_cell_are_no_sections():
    assert read('note,x\n"\n[a]\n",1\n"\n[b]\n",2\nc,4\n').frame["x"].tolist() == [1, 2, 4]


def test_units_between_the_two_rows_of_a_header_add_no_row():
    text = "id,Cat?,Dog?\n(n),(kg),(kg)\n,Response,Response\n7,Yes,No\n8,No,No\n9,Yes,Yes\n"
    frame = read(text).frame
    assert (list(frame), len(frame)) == (["id", "Cat?", "Dog?"], 3)


@pytest.mark.parametrize(
    "top",
    [
        "date,a,b\nUnit,EUR,EUR\nMonth,2,2\nCount,4,4\nCode,K1A,K2B\n",
        "date,a,b\n\nUnit,EUR,EUR\nFrequency,Quarter,Quarter\n",
        "date,sales,costs\n\n,tea,rum\n",
    ],
)
def test_names_above_the_chosen_header_are_used_or_pointed_to(top):
    table = read(top + "43876,1.5,8\n43966,2.5,7\n44056,3.5,6\n44146,4.5,5\n")
    assert "date" in table.frame or "set the header to 1." in " ".join(table.cautions)


def test_a_title_is_no_rival_to_the_header():
    assert not read("Shops,in town,\nBy,Ann Lee,\n\nshop,x,y,z\n" + ROWS).cautions


@pytest.mark.parametrize("top", ["date,a,b", ",a,b", "date,a", ",a"])
@pytest.mark.parametrize("between", [[], ["Unit,EUR,EUR", "Count,4,4"]])
def test_names_above_the_description_of_a_series_of_serial_dates(top, between):
    lines = [top, *between, "Code,K1A,K2B", "43876,1.5,8", "43966,2.5,7", "44056,3.5,6"]
    width = top.count(",") + 1
    table = read("\n".join(",".join(line.split(",")[:width]) for line in lines))
    assert table.header == 1 or "If it does, set the header to 1." in table.cautions[0]


def test_a_column_called_date_needs_no_caution():
    assert not read("Source,the lab\ndate,a\n43876,1.5\n43966,2.5\n44056,3.5\n").cautions


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        (",new,,old,shop\nmean,n,mean,n,\n", "do not seem to stand over"),
        ("shop,Age?,Pet?,Rank,\nink,rum,tea,Response,\n", "do not seem to stand over"),
        ("shop,sales,size,,\nink,rum,tea,wax,\n", "could hold them too"),
    ],
)
def test_columns_that_were_reversed_under_a_header_of_two_rows(header, cause):
    table = read(header + "1,5,7.5,3,a\n2,9,2.5,8,b\n7,4,4.25,6,c\n3,8,6,1,d\n")
    assert cause in table.cautions[0]
    assert "line 1" in table.cautions[0]


def test_a_header_of_two_rows_that_fit_needs_no_caution():
    assert not read("shop,staff,sales,\n,,tea,rum\n" + ROWS).cautions
