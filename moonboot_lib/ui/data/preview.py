"""A table as it was read."""

import streamlit as st

from moonboot_lib.reading import Table
from moonboot_lib.sampling.cells import TableColumn, label_text
from moonboot_lib.ui import state
from moonboot_lib.ui.data.own_data import reader_buttons
from moonboot_lib.ui.widgets import plain

MOST_ROWS, MOST_COLUMNS = 1000, 50
_GUESSES_IN_SIGHT, _FACTS_IN_SIGHT, _MOST_OTHER_NOTES = 3, 5, 50
_LONGEST_CELL = 200


def show_preview(table: Table) -> None:
    rows, columns = table.frame.shape
    shown = table.frame.iloc[:MOST_ROWS, :MOST_COLUMNS].copy()
    labelled = [name for name in shown if TableColumn.of(table.frame[name]).has_value_labels]
    for name in labelled:
        labels = TableColumn.of(table.frame[name]).labels.iloc[:MOST_ROWS].astype(object)
        shown[name] = labels.map(label_text, na_action="ignore").to_numpy()
    numbers = [name for name in shown if name in table.number_columns and name not in labelled]
    for name in shown.columns.difference(numbers):
        shown[name] = shown[name].astype("string").str.slice(stop=_LONGEST_CELL)
    # By default a cell shows four decimals, which would hide a misread or a tiny value.
    in_full = st.column_config.NumberColumn(format="%.12g")
    kinds = {"numbers": len(table.number_columns), "yes or no": len(table.yes_no_columns)}
    kinds["text or dates"] = columns - sum(kinds.values())
    counts = ", ".join(f"{count:,} of {kind}" for kind, count in kinds.items() if count)
    made_up = f" ({counts})" if kinds["numbers"] < columns else ""
    with st.container(gap="xsmall"):
        st.markdown("**The table**")
        st.dataframe(
            shown,
            height=290,
            row_height=28,
            column_config=dict.fromkeys(numbers, in_full),
            placeholder="–",
            alt="The data as they were read",
        )
        st.caption(
            f"Rows: {_share(len(shown), rows)}, numbered as in the source. Columns: "
            f"{_share(shown.shape[1], columns)}{made_up}."
        )


def show_reader_notes(table: Table) -> None:
    """The guesses, then all else that was detected."""
    # Those that a button answers come first, so that they are in sight with it.
    settings = state.current().settings
    weights = settings.weights or settings.counts
    unanswered = (each for each in table.remarks if each.weights is None or each.weights != weights)
    remarks = sorted(unanswered, key=lambda remark: remark.missing_code is None)
    guesses = [plain(remark.text) for remark in remarks if remark.caution]
    facts = [plain(remark.text) for remark in table.remarks if not remark.caution]
    for guess in guesses[:_GUESSES_IN_SIGHT]:
        st.markdown(f":orange-badge[check] {guess}")
    reader_buttons(table, table.number_columns, key="notes")
    if facts:
        st.caption(f"**How it was read.** {' '.join(facts[:_FACTS_IN_SIGHT])}")
    if others := guesses[_GUESSES_IN_SIGHT:] + facts[_FACTS_IN_SIGHT:]:
        with st.expander(f"More notes: {_share(min(len(others), _MOST_OTHER_NOTES), len(others))}"):
            st.markdown("\n".join(f"- {note}" for note in others[:_MOST_OTHER_NOTES]))


def _share(shown: int, total: int) -> str:
    return f"{total:,}" if shown == total else f"the first {shown:,} of {total:,}"
