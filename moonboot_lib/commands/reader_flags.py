"""The flags that overrule the reader, and the file that they apply to."""

import argparse
import sys
from typing import Any

from moonboot_lib.errors import InputError
from moonboot_lib.export.source import STANDARD_INPUT
from moonboot_lib.reading import Table, read_table

FILE_HELP = (
    "text (CSV and the like), a workbook, Parquet, Stata, SPSS, SAS or R, also as zip or gzip; "
    "- is standard input"
)
_OPTIONS = ("sheet", "separator", "decimal", "encoding", "header", "missing", "text")


def add_reader_flags(parser: argparse.ArgumentParser) -> None:
    reading = parser.add_argument_group("reading the file (each is detected if left out)")
    reading.add_argument(
        "--sheet", metavar="NAME", help="a workbook's sheet, an archive's file or an R object"
    )
    reading.add_argument("--separator", metavar="CHAR", help="such as ';', tab or space")
    reading.add_argument("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    reading.add_argument("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    reading.add_argument(
        "--header", type=int, metavar="LINE", help="the line with the column names; 0 for none"
    )
    reading.add_argument(
        "--missing",
        action="append",
        metavar="VALUE",
        help="a code that stands for a missing value, such as -99.99; give it once for each code",
    )
    reading.add_argument(
        "--text",
        action="append",
        metavar="C",
        help="a column to keep as it is written, such as a version; give it once for each column",
    )


def reader_options(args: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(args, name) for name in _OPTIONS}


def read_file(args: argparse.Namespace) -> Table:
    if args.file != STANDARD_INPUT:
        return read_table(args.file, **reader_options(args))
    if sys.stdin is None:
        raise InputError("Standard input is closed. Name a file, or pipe the data in.")
    return read_table(sys.stdin.buffer, **reader_options(args))
