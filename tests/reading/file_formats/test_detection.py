"""A format is one module and one line of a table."""

import sys
from types import SimpleNamespace

import pyarrow as pa

from moonboot_lib.reading import read_table
from moonboot_lib.reading.file_formats import detection
from moonboot_lib.reading.file_formats.typed import Stored, typed_table
from tests.reading.writers import zipped


def test_a_new_format_is_detected_and_read_even_in_an_archive(monkeypatch):
    def read(request):
        values = pa.array(list(request.data[4:]))
        return typed_table("Toy", [Stored("byte", values)], len(values), request.overrides)

    monkeypatch.setitem(sys.modules, f"{detection.__package__}.toy", SimpleNamespace(read=read))
    line = detection.FileFormat("Toy", "toy:read", "toy", rb"TOY!")
    monkeypatch.setattr(detection, "FORMATS", (line, *detection.FORMATS))
    for data in (b"TOY!\1\2\7", zipped({"a.toy": b"TOY!\1\2\7"})):
        assert read_table(data).frame["byte"].tolist() == [1, 2, 7]
