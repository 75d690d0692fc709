"""One click from a caution of the reader to the setting that answers it."""

from collections.abc import Iterable
from dataclasses import replace

import streamlit as st

from moonboot_lib.reading import Table
from moonboot_lib.ui.data.loading import offer
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.sources import OwnSource


def reader_buttons(table: Table, columns: Iterable[str], *, key: str = "answer") -> None:
    """For the file's weights, and each code suspected in the columns. `key` tells places apart."""
    settings = state.current().settings
    if table.weights and table.weights not in (settings.weights, settings.counts):
        for option, words in (("weights", "survey weights"), ("counts", "counts")):
            st.button(
                f"Use {plain(table.weights)} as {words}",
                key=f"reader_{key}_{option}",
                on_click=state.change_settings,
                kwargs={option: table.weights},
                help=HELP["amounts"],
            )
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
