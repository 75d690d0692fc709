"""Small files that swell, read in a child process under a cap of 4 GB."""

import gzip
import io
import json
import os
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from moonboot_lib.errors import InputError
from moonboot_lib.reading import read_upload
from moonboot_lib.reading.isolation import in_own_process
from tests.reading.writers import edited, ods, saved, xls_book, xlsx, zipped

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the cap needs Linux")

CHILD = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
from moonboot_lib import InputError, read_table
for path in sys.argv[1:]:
    try:
        table = read_table(path)
        print(json.dumps(f"{len(table.frame)} rows of {table.number_columns} {table.cautions}"))
    except InputError as error:
        print(json.dumps(str(error)))
"""
DATA = [["x"], [1.5], [2], [7]]
NUMBER = b'<table:table-cell office:value-type="float" office:value="1"/>'


def ods_with(xml):
    return edited(ods(a=DATA), "content.xml", b"</table:table>", xml + b"</table:table>")


def ods_rows(count, cells):
    return b'<table:table-row table:number-rows-repeated="%d">%s</table:table-row>' % (count, cells)


def sparse_ods_sheets():
    far = b'<table:table-cell table:number-columns-repeated="998"/>' + NUMBER
    sheet = ods_rows(1, NUMBER) + ods_rows(19_000, b"<table:table-cell/>") + ods_rows(1, far)
    start = b'</table:table><table:table table:name="s%d">'
    return ods_with(b"".join(start % at + sheet for at in range(12)))


def repeated_ods_text():
    cell = b'<table:table-cell office:value-type="string"><text:p>%s</text:p></table:table-cell>'
    return ods_with(ods_rows(1_000_000, cell % (b"a" * 5000)))


def shared_xlsx_text():
    rows = b"".join(b'<row><c r="A%d" t="s"><v>1</v></c></row>' % r for r in range(6, 100_000))
    data = edited(xlsx(a=DATA), "xl/worksheets/sheet1.xml", b"</sheetData>", rows + b"</sheetData>")
    archive = zipfile.ZipFile(io.BytesIO(data))
    texts = b"<sst><si><t>x</t></si><si><t>%s</t></si></sst>" % (b"a" * 50_000)
    return zipped(
        {n: archive.read(n) for n in archive.namelist()} | {"xl/sharedStrings.xml": texts}
    )


def sparse_xls_sheets():
    book = xls_book(**{f"s{at}": DATA for at in range(12)})
    for at in range(12):
        book.get_sheet(at).write(65_535, 255, 1)
    return saved(book)


def long_parquet_labels():
    codes = np.arange(1_000_000, dtype=np.int32) % 3
    labels = pa.DictionaryArray.from_arrays(codes, [letter * 2000 for letter in "abc"])
    file = io.BytesIO()
    pq.write_table(pa.table({"label": labels, "x": codes}), file, store_schema=False)
    return file.getvalue()


def shared_stata_text():
    file = io.BytesIO()
    frame = pd.DataFrame({"label": "short", "x": np.arange(5000.0)})
    frame.to_stata(file, write_index=False, version=118, convert_strl=["label"])
    # Lengthened afterwards, which pandas would do for every row.
    long = (1_000_006).to_bytes(4, "little") + b"a" * 1_000_000
    data = bytearray(file.getvalue().replace(b"\6\0\0\0short", long + b"short"))
    offsets = np.frombuffer(data, "<u8", 14, data.index(b"<map>") + 5)
    offsets[11:] += 1_000_000
    return bytes(data)


def swelling_gzip():
    return gzip.compress(b"1\n" * 5_000_000) * 500


def swelling_zip():
    return zipped({"a.csv": bytes(201 * 2**20)})


OUTCOMES = {
    sparse_ods_sheets: "3 rows of ('x',)",
    repeated_ods_text: "over the limit of 400 MB",
    shared_xlsx_text: "over the limit of 400 MB",
    sparse_xls_sheets: "rows of ('x',",
    long_parquet_labels: "1000000 rows of ('x',) ('“label” was left empty: the text of all cells",
    shared_stata_text: "5000 rows of ('x',) ('“label” was left empty: the text of all cells",
    swelling_gzip: "over the limit of 200 MB",
    swelling_zip: "over the limit of 200 MB",
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    paths = [tmp_path_factory.mktemp("swelling") / "file" for _ in OUTCOMES]
    for path, write in zip(paths, OUTCOMES, strict=True):
        path.write_bytes(write())
    child = subprocess.run([sys.executable, "-c", CHILD, *paths], capture_output=True, text=True)
    assert child.returncode == 0, child.stderr
    return dict(zip(OUTCOMES, map(json.loads, child.stdout.splitlines()), strict=True))


@pytest.mark.parametrize("write", OUTCOMES, ids=lambda write: write.__name__)
def test_an_answer_or_a_refusal_that_names_the_limit(outcomes, write):
    assert OUTCOMES[write] in outcomes[write]


def test_a_reader_that_crashes_ends_only_its_own_process():
    with pytest.raises(InputError, match="it is damaged, or takes more memory"):
        in_own_process(os.abort)


def test_an_upload_is_read_in_another_process(monkeypatch):
    data = xlsx(a=DATA)
    monkeypatch.setattr("moonboot_lib.reading.reader.read_any", None)
    assert read_upload(data, name="a.xlsx", missing=7).frame["x"].dropna().tolist() == [1.5, 2]
