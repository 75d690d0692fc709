"""From a source to its table. A session keeps one table, and new data replace it only if read."""

import hashlib
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import NamedTuple, TypeVar

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.examples import get_example
from moonboot_lib.reading import Table, read_pasted, read_table, read_upload
from moonboot_lib.ui.data.carrying import carried_over
from moonboot_lib.ui.data.outline import Outline
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.sources import (
    ExampleSource,
    FileSource,
    OwnSource,
    PastedSource,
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


def offer(source: OwnSource, *, is_new: bool = False) -> None:
    """For a callback, which can show no spinner: `settle_offer` does the reading.

    The reader's choices of a source that `is_new` were made for an earlier version of it.
    """
    st.session_state["offer"] = source, is_new


def settle_offer(columns_in_use: Callable[[state.Analysis, Outline], tuple[str, ...]]) -> None:
    """Switch to the offered data. If they cannot be read, all stays and `refusals` says why."""
    if "offer" not in st.session_state:
        return
    source, is_new = st.session_state["offer"]
    earlier = st.session_state.get("table", (None, None))[1]
    in_use = () if earlier is None else columns_in_use(state.current(), Outline(earlier))
    try:
        source, notices = _readable(source) if is_new else (source, [])
        table = table_of(source)
    except InputError as error:
        refusals()[source.kind] = Refusal(source, str(error))
        state.use(state.with_known_content(state.current()))  # the file that it was to replace
    else:
        refusals().pop(source.kind, None)
        notices += _move_to(source, table, earlier, in_use)
        state.notify("These data lack something that your settings named.", notices)
    del st.session_state["offer"]


def _readable(source: OwnSource) -> tuple[OwnSource, list[str]]:
    """A new version of a workbook may have renamed the sheet that was chosen."""
    try:
        table_of(source)
    except InputError:
        if (sheet := source.overrides.sheet) is None:
            raise
        source = replace(source, overrides=replace(source.overrides, sheet=None))
        if (used := table_of(source).sheet) is not None:
            return source, [f"There is no table in a sheet '{sheet}', so '{used}' is used."]
    return source, []


def _move_to(
    source: OwnSource, table: Table, earlier: Table | None, in_use: tuple[str, ...]
) -> list[str]:
    """Carry the settings over, and say which go. They return with the columns that they name."""
    before, columns = state.current(), frozenset(table.frame.columns)
    earlier_columns = frozenset(() if earlier is None else earlier.frame.columns)
    left: dict[frozenset[str], state.Analysis] = st.session_state.setdefault("left_set_ups", {})
    if len(in_use) > len(before.columns) and columns > {*in_use} and columns != earlier_columns:
        before = replace(before, columns=in_use)  # or a new column might be taken in their place
    after, gone = carried_over(before, earlier_columns, table)
    if columns in left and columns != earlier_columns:
        state.use(replace(left.pop(columns), source=source))
        return []
    if gone:
        left[earlier_columns] = replace(before, source=PastedSource())  # without the file's bytes
    is_for_a_link = earlier is None and is_awaited(before.source)
    if is_for_a_link or (_has_the_same_rows(earlier, table) and not gone):
        state.use(replace(after, source=source))
    else:
        state.move_on(replace(after, source=source))
    return [f"{phrase} is no longer used." for phrase in gone]


def _has_the_same_rows(earlier: Table | None, table: Table) -> bool:
    """Columns may have come or gone. An m or β that was chosen then still suits."""
    if earlier is None or not (shared := [n for n in table.frame if n in earlier.frame]):
        return False
    return earlier.frame[shared].equals(table.frame[shared])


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
    return read_pasted(source.content or "", text_columns=source.overrides.text, **options)
