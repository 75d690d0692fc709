"""One click from the caution that suspects a missing code to a table without it."""

from collections.abc import Iterable
from dataclasses import replace

import streamlit as st

from moonboot_lib.reading import Table
from moonboot_lib.ui.data.loading import offer
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.sources import OwnSource


def missing_code_buttons(table: Table, columns: Iterable[str], *, key: str = "answer") -> None:
    """A button for each code that is suspected in the columns. `key` tells places apart."""
    source = state.current().source
    if isinstance(source, OwnSource):
        for code in table.suspected_codes(columns):
            st.button(
                f"Treat {plain(code)} as missing",
                key=f"missing_code_{key}_{code}",
                on_click=_add_code,
                args=(source, code),
                help="In all columns. To undo it, empty the missing codes on the Data page.",
            )


def _add_code(source: OwnSource, code: str) -> None:
    codes = (*(source.overrides.missing or ()), code)
    offer(replace(source, overrides=replace(source.overrides, missing=codes)))
