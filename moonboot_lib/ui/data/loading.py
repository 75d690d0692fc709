"""From a source to its table. A session keeps one table, and new data replace it only if read."""

import hashlib
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import NamedTuple, TypeVar

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.examples import get_example
from moonboot_lib.reading import Table, read_pasted, read_table, read_upload
from moonboot_lib.ui.data.outline import Outline
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.sources import (
    ExampleSource,
    FileSource,
    OwnSource,
    SimulatedSource,
    Source,
    is_awaited,
)

T = TypeVar("T")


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


def kept(name: str, key: object, make: Callable[[], T]) -> T:
    """The session's last `make()` under this name, as going through millions of rows is felt."""
    known, value = st.session_state.get(name, (None, None))
    if known != key:
        st.session_state[name] = key, (value := make())
    return value  # type: ignore[no-any-return]


def outline_of(source: Source) -> Outline:
    return kept("outline", source, lambda: Outline(table_of(source)))


def digest_of(source: Source) -> str:
    """Changes with any byte of the data, and with how they are read."""
    content = source.content if isinstance(source, OwnSource) else None
    data = content.encode(errors="surrogatepass") if isinstance(content, str) else content or b""
    return kept("digest", source, lambda: f"{source!r} {hashlib.sha256(data).hexdigest()}")


def offer(source: OwnSource) -> None:
    """For a callback, which can show no spinner: `settle_offer` does the reading."""
    st.session_state["offer"] = source


def settle_offer() -> None:
    """Switch to the offered data. If they cannot be read, all stays and `refusals` says why."""
    if (source := st.session_state.get("offer")) is None:
        return
    earlier = st.session_state.get("table", (None, None))[1]
    try:
        table = table_of(source)
    except InputError as error:
        refusals()[source.kind] = Refusal(source, str(error))
    else:
        refusals().pop(source.kind, None)
        state.move_on(replace(_carried_over(state.current(), earlier, table), source=source))
    del st.session_state["offer"]


def _carried_over(before: state.Analysis, earlier: Table | None, table: Table) -> state.Analysis:
    """What names columns stays only if the new table has them.

    A link's wishes stand even if they cannot be met, so that the page says so.
    """
    if is_awaited(before.source) or (earlier and set(earlier.frame) == set(table.frame)):
        return before
    columns = before.columns if set(before.columns) <= set(table.number_columns) else ()
    return replace(before.without_questions(), columns=columns)


def refusals() -> dict[str, Refusal]:
    """By kind of source."""
    return st.session_state.setdefault("refusals", {})  # type: ignore[no-any-return]


def _read(source: Source) -> Table:
    if isinstance(source, ExampleSource):
        return read_table(get_example(source.name).path)
    if isinstance(source, SimulatedSource):
        frame = source.model.draw_frame(source.n, source.seed).set_axis(range(1, source.n + 1))
        return Table(frame=frame, number_columns=source.model.column_names)
    options = {name: value for name, value in asdict(source.overrides).items() if value is not None}
    if isinstance(source, FileSource):
        return read_upload(source.content or b"", name=source.name, **options)
    options = {name: options.get(name) for name in ("separator", "decimal", "header", "missing")}
    return read_pasted(source.content or "", **options)
