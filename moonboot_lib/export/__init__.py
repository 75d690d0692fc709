"""A table of estimates as something to take away. Each format has one writer."""

from moonboot_lib._support.console import tolerate_any_encoding
from moonboot_lib.export.methods import methods_paragraph
from moonboot_lib.export.report import groups_report, html_report, table_report
from moonboot_lib.export.script import groups_script, python_script, table_script
from moonboot_lib.export.source import DataSource
from moonboot_lib.export.tables import (
    PAPER_STYLES,
    Curve,
    all_curves,
    curves_csv,
    for_excel,
    groups_csv,
    paper_table,
    replicates_csv,
    table_csv,
)
from moonboot_lib.export.wording import findings_of, reading_rows, refusals, sentence, subject

__all__ = [
    "PAPER_STYLES",
    "Curve",
    "DataSource",
    "all_curves",
    "curves_csv",
    "findings_of",
    "for_excel",
    "groups_csv",
    "groups_report",
    "groups_script",
    "html_report",
    "methods_paragraph",
    "paper_table",
    "python_script",
    "reading_rows",
    "refusals",
    "replicates_csv",
    "sentence",
    "subject",
    "table_csv",
    "table_report",
    "table_script",
    "tolerate_any_encoding",
]
