"""A result as something to take away: a sentence, a report, tables and a script."""

from moonboot_lib._support.console import tolerate_any_encoding
from moonboot_lib.export.curves import Curve, all_curves
from moonboot_lib.export.report import groups_report, html_report
from moonboot_lib.export.script import groups_script, python_script
from moonboot_lib.export.source import DataSource
from moonboot_lib.export.tables import curves_csv, for_excel, groups_csv, replicates_csv
from moonboot_lib.export.wording import sentence

__all__ = [
    "Curve",
    "DataSource",
    "all_curves",
    "curves_csv",
    "for_excel",
    "groups_csv",
    "groups_report",
    "groups_script",
    "html_report",
    "python_script",
    "replicates_csv",
    "sentence",
    "tolerate_any_encoding",
]
