"""Files as they are downloaded: zipped, or compressed by themselves."""

import bz2
import gzip
import lzma
from pathlib import Path

import pytest

from moonboot_lib import analyze
from moonboot_lib.errors import InputError
from moonboot_lib.reading import read_table
from tests.reading.writers import xlsx, zipped

DATA = b"x;y\n1,5;2\n3;7\n4;1\n9;9\n2;0\n"


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        bz2.compress,
        lzma.compress,
        lambda data: zipped({"folder/a.csv": data, "__MACOSX/._a.csv": bytes(99), "a.pdf": b"%"}),
        lambda data: zipped({"a.csv.gz": gzip.compress(data)}),
        lambda data: zipped({"no extension": data}),
    ],
)
def test_a_packed_file_reads_as_it_does_unpacked(pack):
    table = read_table(pack(DATA), decimal=",", missing=9)
    assert table.frame.equals(read_table(DATA, missing=9).frame)
    assert (table.separator, table.cautions) == (";", ())
    with pytest.raises(InputError, match="damaged"):
        read_table(pack(DATA)[:-12])


def test_the_largest_table_is_the_default_and_the_others_are_chosen_like_sheets():
    data = zipped({"meta.csv": b"k\n1\n2\n5\n", "readme.txt": b"words " * 99, "data.csv": DATA})
    table = read_table(data)
    assert (table.sheet, table.sheets) == ("data.csv", ("meta.csv", "readme.txt", "data.csv"))
    assert read_table(data, "meta.csv").frame["k"].tolist() == [1, 2, 5]
    with pytest.raises(InputError, match="no file “other”"):
        read_table(data, "other")


def test_a_long_codebook_is_not_taken_for_the_data():
    codebook = "".join(f"{number} is a variable\n" for number in range(40))
    assert read_table(zipped({"README.txt": codebook, "a.csv": DATA})).sheet == "a.csv"
    assert read_table(zipped({"metadata.csv": DATA, "a.txt": "words"})).sheet == "metadata.csv"


def test_a_sheet_of_a_workbook_in_an_archive():
    data = zipped({"b.xlsx": xlsx(one=[["x"], [1], [2], [4]], two=[["y"], [5], [6]])})
    table = read_table(data)
    assert (table.sheet, table.sheets) == ("b.xlsx/one", ("b.xlsx", "b.xlsx/one", "b.xlsx/two"))
    assert read_table(data, "b.xlsx/two").frame["y"].tolist() == [5, 6]


def test_a_larger_file_that_fails_is_not_passed_over_in_silence():
    table = read_table(zipped({"main.parquet": b"PAR1\x15" + bytes(99), "small.csv": DATA}))
    assert "“main.parquet” was passed over. The Parquet file is damaged" in table.cautions[0]


def with_password(data):
    flags = data.index(b"PK\x01\x02") + 8
    return data[:flags] + b"\x01" + data[flags + 1 :]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped({}), "empty"),
        (zipped({"a.txt": b"words", "b.txt": b"more"}), "No file has a column of numbers"),
        (zipped({"_rels/.rels": b"<a/>", "word/document.xml": b"<a/>"}), "no xlsx workbook"),
        (with_password(zipped({"a.csv": DATA})), "password"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(DATA)))), "limit is 3 times"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_nothing_to_read(data, cause):
    with pytest.raises(InputError, match=cause):
        read_table(data)


def test_a_sas_catalog_in_the_archive_gives_the_value_labels():
    table = read_table(Path(__file__).with_name("sas_labels.zip"))
    assert analyze(table.frame, 'share(smoke == "Yes")').estimate == 0.375
