"""From a table and the settings to a sample: which columns, which rows, collected how."""

from moonboot_lib.selection.rows import Selection, TableRows, select

__all__ = ["Selection", "TableRows", "select"]
