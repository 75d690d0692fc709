"""The settings that all analysis pages share."""

from contextlib import suppress

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.methods.intervals import interval_types_for
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots.intervals import interval_title
from moonboot_lib.settings import ALL_OPTIONS, ALTERNATIVES, DEFAULTS, changed
from moonboot_lib.ui import state
from moonboot_lib.ui.analysis.loaded import loaded_analysis
from moonboot_lib.ui.analysis.questions import table_questions
from moonboot_lib.ui.analysis.statistic_picker import statistic_picker
from moonboot_lib.ui.analysis.table_view import null_box
from moonboot_lib.ui.data.loading import outline_of
from moonboot_lib.ui.data.outline import Outline
from moonboot_lib.ui.glossary import HELP, in_words
from moonboot_lib.ui.navigation import page_file
from moonboot_lib.ui.widgets import forget_refused_entries, plain, select, setting

_NUMBER = "number"
_ASKED = ("confidence_level", "columns", *state.OF_THE_TABLE)


def sidebar() -> None:
    settings = state.current().settings
    with st.container(border=True, gap="xsmall"):
        outline = _data_summary()
    statistic_picker(outline)
    with st.container():
        if outline:
            table_questions(outline)
    percent = round(100 * settings.confidence_level, 10)
    setting("confidence_level", "Confidence level (%)", value=percent, apply=_set_level)
    with st.container(gap="xsmall"):
        _changes()
    with st.expander("Method", icon=":material/tune:"):
        _method()
    with st.expander("Resampling", icon=":material/shuffle:"):
        for name in ("n_resamples", "seed", "min_m", "replace"):
            setting(name)
        setting("correction", disabled=settings.replace)


def _data_summary() -> Outline | None:
    source, outline = state.current().source, None
    st.markdown(f"**{plain(source.title)}**")
    with st.container(), suppress(InputError):  # the page shows the message
        outline = None if source.is_awaited else outline_of(source)
    rows = f"{len(outline.table.frame):,} rows" if outline else "Not here yet"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(rows, width="stretch")
        st.page_link(page_file("data"), label="Change data", icon=":material/upload_file:")
    return outline


def _set_level(percent: float) -> None:
    if not 1 <= percent < 100:  # 0.95 is far more likely a slip than a wish
        raise InputError(f"Give a percentage from 1 to below 100, such as 95, not {percent:g}.")
    state.change(confidence_level=round(percent / 100, 12))


def _changes() -> None:
    """Settings in a closed box or on another page must not act unseen."""
    analysis = state.current()
    method = {k: v for k, v in changed(analysis.settings).items() if k not in _ASKED}

    def reset() -> None:
        """The question stays: only how it is answered goes back."""
        state.change(choices=(), **{k: v for k, v in DEFAULTS.items() if k not in _ASKED})
        forget_refused_entries()

    if phrases := in_words(method | {"choices": analysis.question.choices}):
        st.caption(f"Changed: {plain('; '.join(phrases))}")
        st.button("Back to the defaults", icon=":material/undo:", on_click=reset, key="reset")


def _method() -> None:
    loaded = None
    with suppress(InputError):  # the page shows the message
        loaded = None if state.current().source.is_awaited else loaded_analysis()
    rules = {name: f"by {rule.label}" for name, rule in SIZE_RULES.items()}
    first_m = max(usual_size(loaded.sample.design.n if loaded else 100), 2)
    _word_or_number("m", {_NUMBER: "a number", **rules}, "m", first_m)
    rates = {"estimate": "estimate it from the data", _NUMBER: "a number"}
    _word_or_number("tau", rates, "β", 0.5, step=0.05)
    types = interval_types_for(loaded.statistic.interval) if loaded else interval_types_for()
    setting("interval", options={name: interval_title(name) for name in types}, unset="default")
    setting("alternative", options=ALTERNATIVES)
    with st.container():
        if loaded and not loaded.row_name:  # a table has this box above it
            null_box()


def _word_or_number(
    name: str, choices: dict[str, str], symbol: str, first: float, **number_box: float
) -> None:
    """A list of choices. `_NUMBER` among them opens a box, which starts at `first`."""
    value = state.current().option(name)
    is_number = isinstance(value, int | float)
    select(
        ALL_OPTIONS[name].label,
        choices,
        _NUMBER if is_number else value,
        lambda choice: state.change(**{name: first if choice == _NUMBER else choice}),
        key=f"{name}_choice",
        help=HELP[name],
        unset="default",
    )
    with st.container():
        if is_number:
            setting(name, symbol, **number_box)
