"""From a source to its table. A session keeps one table, and new data replace it only if read."""

from dataclasses import asdict, replace
from typing import NamedTuple

import pandas as pd
import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.examples import get_example
from moonboot_lib.reading import Table, read_pasted, read_table
from moonboot_lib.sampling.sample import Sample, as_sample
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.sources import (
    ExampleSource,
    FileSource,
    OwnSource,
    SimulatedSource,
    Source,
    is_awaited,
)


class Refusal(NamedTuple):
    source: OwnSource
    message: str


def table_of(source: Source) -> Table:
    known, table = st.session_state.get("table", (None, None))
    if known != source:
        with st.spinner("Reading the data …"):
            table = _read(source)
        st.session_state["table"] = source, table
    return table  # type: ignore[no-any-return]


def sample_of(source: Source, columns: tuple[str, ...]) -> Sample:
    """Kept too, as cleaning and hashing millions of rows at every click would be felt."""
    known, sample = st.session_state.get("sample", (None, None))
    if known != (source, columns):
        sample = as_sample(table_of(source).frame[list(columns)])
        st.session_state["sample"] = (source, columns), sample
    return sample  # type: ignore[no-any-return]


def offer(source: OwnSource) -> None:
    """For a callback, which can show no spinner: `settle_offer` does the reading."""
    st.session_state["offer"] = source


def settle_offer() -> None:
    """Switch to the offered data. If they cannot be read, all stays and `refusals` says why."""
    if (source := st.session_state.get("offer")) is None:
        return
    try:
        table = table_of(source)
    except InputError as error:
        refusals()[source.kind] = Refusal(source, str(error))
    else:
        refusals().pop(source.kind, None)
        before = state.current()
        # A link's wish for columns stands even if it cannot be met, so that the page says so.
        keep = is_awaited(before.source) or set(before.columns) <= set(table.number_columns)
        state.use(replace(before, source=source, columns=before.columns if keep else ()))
    del st.session_state["offer"]


def refusals() -> dict[str, Refusal]:
    """By kind of source."""
    return st.session_state.setdefault("refusals", {})  # type: ignore[no-any-return]


def _read(source: Source) -> Table:
    if isinstance(source, ExampleSource):
        return read_table(get_example(source.name).path)
    if isinstance(source, SimulatedSource):
        names = ("x", "y")[: source.model.columns]
        rows = pd.RangeIndex(1, source.n + 1)
        frame = pd.DataFrame(source.model.draw(source.n, source.seed), rows, list(names))
        return Table(frame=frame, number_columns=names)
    options = {name: value for name, value in asdict(source.overrides).items() if value is not None}
    if isinstance(source, FileSource):
        return read_table(source.content or b"", name=source.name, **options)
    options = {name: options.get(name) for name in ("separator", "decimal", "header")}
    return read_pasted(source.content or "", **options)
