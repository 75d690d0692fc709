"""Turn a file or pasted text, as people save and type them, into a table."""

from moonboot_lib.reading.file_formats.detection import FILE_EXTENSIONS
from moonboot_lib.reading.limits import MAX_BYTES
from moonboot_lib.reading.reader import read_pasted, read_table, read_upload
from moonboot_lib.reading.table import Table

__all__ = ["FILE_EXTENSIONS", "MAX_BYTES", "Table", "read_pasted", "read_table", "read_upload"]
