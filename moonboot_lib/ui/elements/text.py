"""Users' text, kept plain where Streamlit reads Markdown, and messages on bad input."""

import re
import string

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib.errors import InputError
from moonboot_lib.statistics.formula import FormulaError

_PUNCTUATION = re.compile(f"[{re.escape(string.punctuation)}]")
# Streamlit finds emoji codes, icons, links and arrows after it has removed the backslashes.
_SEAMS = re.compile(r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[-<>~])(?=[->=])", re.IGNORECASE)
_WORD_JOINER = "\u2060"


def plain(text: object) -> str:
    r"""Markdown that shows as exactly this text, on one line.

    For labels, captions, alerts, help texts, radio options and tables. A select box's options,
    `st.text`, `st.code` and `st.dataframe` are plain already.

    >>> print(plain("**a** $x$"))
    \*\*a\*\* \$x\$
    """
    one_line = " ".join(str(text).split())
    return _PUNCTUATION.sub(r"\\\g<0>", _SEAMS.sub(_WORD_JOINER, one_line))


def show_error(error: InputError | str, place: DeltaGenerator | None = None) -> None:
    with (place or st).container():
        st.error(plain(error), icon=":material/error:")
        if isinstance(error, FormulaError):
            st.code(_pointing_at(error), language=None)


def _pointing_at(error: FormulaError) -> str:
    """The stretch of the formula around the mistake, with a mark beneath it."""
    start = max(error.position - 30, 0)
    stretch = re.sub(r"\s", " ", error.formula[start : error.position + 30])
    return f"{stretch}\n{' ' * (error.position - start)}^"
