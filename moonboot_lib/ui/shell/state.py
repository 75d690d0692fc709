"""One visitor's data and settings. They live here, not in widgets, so no page change drops them."""

from dataclasses import dataclass, replace
from typing import Any, NoReturn

import streamlit as st

from moonboot_lib.examples import get_example
from moonboot_lib.settings import Settings
from moonboot_lib.simulation import Model
from moonboot_lib.ui.shell.navigation import page_file
from moonboot_lib.ui.shell.sources import ExampleSource, Source

FIRST_EXAMPLE = "fiji_earthquakes"


@dataclass(frozen=True)
class Analysis:
    """Everything that the analysis pages show follows from this."""

    source: Source
    settings: Settings
    """Its statistic is always text."""
    columns: tuple[str, ...] = ()
    """The columns wished for as x and y. Those missing are chosen from the table."""


def example_analysis(name: str) -> Analysis:
    example = get_example(name)
    return Analysis(ExampleSource(name), Settings(example.statistic), example.columns)


def statistic_for(model: Model) -> str:
    """One to start with."""
    return "mean" if model.columns == 1 else "xi"


def has_analysis() -> bool:
    """False until the visitor first comes to an analysis page."""
    return "analysis" in st.session_state


def current() -> Analysis:
    return st.session_state["analysis"]  # type: ignore[no-any-return]


def use(analysis: Analysis) -> None:
    st.session_state["analysis"] = analysis
    last_of_each_kind()[analysis.source.kind] = analysis


def last_of_each_kind() -> dict[str, Analysis]:
    """So that a look at an example does not cost the visitor their upload and its settings."""
    return st.session_state.setdefault("last_of_each_kind", {})  # type: ignore[no-any-return]


def change(**fields: Any) -> None:
    use(replace(current(), **fields))


def change_settings(**fields: Any) -> None:
    change(settings=replace(current().settings, **fields))


def open_analysis(source: Source, settings: Settings, page: str = "home") -> NoReturn:
    """Leave this page for an analysis page. Call it from the page itself, not from a callback."""
    use(Analysis(source, settings))
    st.switch_page(page_file(page))
