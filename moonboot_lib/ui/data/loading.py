"""From a source to its table, and what stays of the settings when another table takes its place.

A session keeps one table, and new data replace it only once they are read.
"""

from contextlib import suppress
from dataclasses import asdict, replace
from itertools import pairwise

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.examples import get_example
from moonboot_lib.reading import Table, read_pasted, read_table, read_upload
from moonboot_lib.settings import Question
from moonboot_lib.statistics.formula.tokens import tokenize
from moonboot_lib.ui import state
from moonboot_lib.ui.data.outline import Outline
from moonboot_lib.ui.state import Analysis, ExampleSource, Focus, OwnSource, SimulatedSource, Source

_ROLES = {
    "where": "The filter {}",
    "cluster": "The clustering by '{}'",
    "strata": "The stratifying by '{}'",
    "time": "The order by '{}'",
    "weights": "The weighting by '{}'",
    "counts": "The counting by '{}'",
    "label": "The naming by '{}'",
}


def outline_of(source: Source) -> Outline:
    def read() -> Outline:
        with st.spinner("Reading the data …"):
            return Outline(_read(source))

    return state.kept("outline", source, read)


def last_outline() -> Outline | None:
    return st.session_state.get("outline", (None, None))[1]  # type: ignore[no-any-return]


def _read(source: Source) -> Table:
    if isinstance(source, ExampleSource):
        return read_table(get_example(source.name).path)
    if isinstance(source, SimulatedSource):
        frame = source.model.draw_frame(source.n, source.seed).set_axis(range(1, source.n + 1))
        return Table(frame=frame, number_columns=source.model.column_names)
    options = asdict(source.overrides)
    if isinstance(source.content, bytes):
        return read_upload(source.content, name=source.title, **options)
    del options["sheet"], options["encoding"]
    return read_pasted(source.content or "", text_columns=options.pop("text"), **options)


def offer(source: OwnSource, *, is_new: bool = False) -> None:
    """For a callback, which can show no spinner: `settle_offer` does the reading.

    The reader's choices of a source that `is_new` were made for an earlier version of it.
    """
    st.session_state["offer"] = source, is_new


def settle_offer() -> None:
    """Switch to the offered data. If they cannot be read, all stays and the visit notes why."""
    if "offer" not in st.session_state:
        return
    (source, is_new), earlier, visit = st.session_state["offer"], last_outline(), state.visit()
    try:
        source, notices = _readable(source) if is_new else (source, [])
        outline = outline_of(source)
    except InputError as error:
        visit.refusals[source.kind] = source, str(error)
        state.use_with_known_content(state.current())  # the file that it was to replace
    else:
        visit.refusals.pop(source.kind, None)
        notices += [f"{gone} is no longer used." for gone in _move_to(source, outline, earlier)]
        title = "These data lack something that your settings named."
        visit.notice = state.current(), title, notices
    del st.session_state["offer"]


def _readable(source: OwnSource) -> tuple[OwnSource, list[str]]:
    """A new version of a workbook may have renamed the sheet that was chosen."""
    try:
        outline_of(source)
    except InputError:
        if (sheet := source.overrides.sheet) is None:
            raise
        source = source.overriding("sheet", None)
        if (used := outline_of(source).table.sheet) is not None:
            return source, [f"There is no table in a sheet '{sheet}', so '{used}' is used."]
    return source, []


def _move_to(source: OwnSource, outline: Outline, earlier: Outline | None) -> list[str]:
    """Carry the settings over, and say which go. They return with the columns that they name."""
    before, set_ups = state.current(), state.visit().left_set_ups
    columns = frozenset(outline.table.frame.columns)
    earlier_columns = frozenset(earlier.table.frame.columns if earlier else ())
    if columns != earlier_columns:
        if columns in set_ups:
            state.use(replace(set_ups.pop(columns), source=source))
            return []
        in_use = earlier.in_use(before) if earlier else ()
        if len(in_use) > len(before.columns) and columns > set(in_use):
            before = replace(before, columns=in_use)  # or a new column might take their place
    after, gone = _carried_over(before, source, outline, earlier_columns)
    if gone:
        set_ups[earlier_columns] = replace(before, source=OwnSource(None))  # without the bytes
    # An m or β still suits the rows that a link was made for, or the same rows with other columns.
    if earlier is None:
        is_the_same = before.source.is_awaited
    else:
        shared = list(columns & earlier_columns)
        old, new = earlier.table.frame[shared], outline.table.frame[shared]
        is_the_same = bool(shared) and not gone and old.equals(new)
    (state.use if is_the_same else state.move_on)(after)
    return gone


def _carried_over(
    before: Analysis, source: OwnSource, outline: Outline, earlier_columns: frozenset[str]
) -> tuple[Analysis, list[str]]:
    """Every setting whose columns the new table has, and a phrase for each of the others."""
    formula, names = str(before.settings.statistic), set(outline.table.frame.columns)
    if not isinstance(before.source, OwnSource):
        # What an example or a model opened with was not the visitor's choice.
        after = before.for_other_data(source)
        if formula == _opening_statistic(before.source) or _names_in(formula) - {"x", "y", "n"}:
            after = after.having(statistic=_suited_to(outline))
        return after, []

    # The earlier table's columns tell a formula's columns from its other words.
    lost = set(map(_folded, earlier_columns)) - set(map(_folded, names))

    def is_lost(text: str) -> bool:
        return text not in names and bool(lost & {_folded(text), *_names_in(text)})

    after, gone = replace(before, source=source), []
    for option, phrase in _ROLES.items():
        if isinstance(value := before.option(option), str) and is_lost(value):
            gone.append(phrase.format(value))
            after = after.having(**{option: None})
    if missing := list(filter(is_lost, before.question.across or [before.by or ""])):
        gone += [f"The grouping by '{name}'" for name in missing]
        after = replace(after, question=Question(), focus=Focus())
    if missing := list(filter(is_lost, before.columns)):
        gone += [f"The column '{name}'" for name in missing]
        after = replace(after, columns=())
    if lost & _names_in(formula) - {"x", "y"}:
        gone.append(f"The statistic {formula}")
        after = after.having(statistic=_suited_to(outline))
    return after, gone


def _opening_statistic(source: ExampleSource | SimulatedSource) -> str:
    if isinstance(source, ExampleSource):
        return get_example(source.name).statistic
    return "max" if source.model.name == state.FIRST_MODEL else source.model.first_statistic


def _suited_to(outline: Outline) -> str:
    return "share" if set(outline.measurements(1)) <= set(outline.yes_or_no) else "mean"


def _names_in(formula: str) -> set[str]:
    """The words that may be columns: not a function, nor a statistic's bare name."""
    with suppress(InputError):
        tokens = tokenize(formula, model=True)
        return {
            _folded(token.text)
            for token, following in pairwise(tokens)
            if token.kind in ("name", "column") and following.text != "(" and len(tokens) > 2
        }
    return set()


def _folded(name: str) -> str:
    return " ".join(name.lower().split())
