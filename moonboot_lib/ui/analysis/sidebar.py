"""The settings that all analysis pages share."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.methods.intervals import interval_types_for
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots.intervals import interval_title
from moonboot_lib.reading import Table
from moonboot_lib.settings import ALTERNATIVES, DEFAULTS, OPTIONS, changed
from moonboot_lib.ui.analysis.loaded import loaded_analysis
from moonboot_lib.ui.analysis.model_terms import written_model
from moonboot_lib.ui.analysis.notices import in_words
from moonboot_lib.ui.analysis.questions import table_questions
from moonboot_lib.ui.analysis.statistic_picker import (
    column_picker,
    columns_in_use,
    statistic_picker,
)
from moonboot_lib.ui.analysis.table_view import null_box
from moonboot_lib.ui.data.loading import outline_of, table_of
from moonboot_lib.ui.data.outline import Outline
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.elements.widgets import bound, forget_refused_entries, optional_choice
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.navigation import page_file
from moonboot_lib.ui.shell.sources import is_awaited, title_of

_NUMBER = "number"
_ASKED = ("confidence_level", *state.OF_THE_TABLE)


def sidebar() -> None:
    with st.sidebar:
        with st.container(border=True, gap="xsmall"):
            table = _data_summary()
        outline = outline_of(state.current().source) if table else None
        statistic = statistic_picker(outline)
        with st.container():
            if outline is not None:
                column_picker(outline, statistic)
        with st.container():
            if outline is not None:
                _ask_about(outline)
        _confidence_level()
        with st.container(gap="xsmall"):
            _changes()
        with st.expander("Method", icon=":material/tune:"):
            _size()
            _rate()
            _interval_type()
            setting(
                st.selectbox,
                "alternative",
                options=list(ALTERNATIVES),
                format_func=ALTERNATIVES.get,
            )
            with st.container():
                if _is_one_number():  # a table has this box above it
                    null_box()
        with st.expander("Resampling", icon=":material/shuffle:"):
            for field in ("n_resamples", "seed", "min_m"):
                setting(st.number_input, field)
            setting(st.toggle, "replace")
            setting(st.toggle, "correction", disabled=state.current().settings.replace)


def setting(widget: Callable[..., Any], field: str, label: str = "", **options: Any) -> None:
    """A widget for one field of `Settings`."""
    if widget == st.number_input:
        options.setdefault("step", OPTIONS[field].step)
    bound(
        widget,
        label or OPTIONS[field].label,
        key=field,
        value=getattr(state.current().settings, field),
        apply=lambda value: state.change_settings(**{field: value}),
        help=HELP[field],
        **options,
    )


def _ask_about(outline: Outline) -> None:
    analysis = state.current()
    chosen, model = columns_in_use(analysis, outline), written_model(analysis.settings.statistic)
    in_use = (
        *chosen,
        *(analysis.question.across or ()),
        *(model.left + model.right if model else ()),
    )
    table_questions(outline, in_use, takes_one_column=len(chosen) == 1)


def _data_summary() -> Table | None:
    source, table = state.current().source, None
    st.markdown(f"**{plain(title_of(source))}**")
    with st.container(), suppress(InputError):  # the page shows the message
        table = None if is_awaited(source) else table_of(source)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(f"{len(table.frame):,} rows" if table else "Not here yet", width="stretch")
        st.page_link(page_file("data"), label="Change data", icon=":material/upload_file:")
    return table


def _confidence_level() -> None:
    bound(
        st.number_input,
        "Confidence level (%)",
        key="confidence_level",
        value=round(100 * state.current().settings.confidence_level, 10),
        apply=_set_level,
        step=1.0,
        format="%g",
        help=HELP["confidence_level"],
    )


def _set_level(percent: float) -> None:
    if not 1 <= percent < 100:  # 0.95 is far more likely a slip than a wish
        raise InputError(f"Give a percentage from 1 to below 100, such as 95, not {percent:g}.")
    state.change_settings(confidence_level=round(percent / 100, 12))


def _changes() -> None:
    """Settings in a closed box or on another page must not act unseen."""
    analysis = state.current()
    method = {k: v for k, v in changed(analysis.settings).items() if k not in _ASKED}
    if phrases := in_words(method | {"choices": analysis.question.choices}):
        st.caption(f"Changed: {plain('; '.join(phrases))}")
        st.button("Back to the defaults", icon=":material/undo:", on_click=_reset, key="reset")


def _reset() -> None:
    """The question stays: only how it is answered goes back."""
    state.change_settings(choices=(), **{k: v for k, v in DEFAULTS.items() if k not in _ASKED})
    forget_refused_entries()


def _size() -> None:
    m = state.current().settings.m
    methods = {name: f"by {rule.label}" for name, rule in SIZE_RULES.items()}
    optional_choice(
        "Subsample size m",
        {_NUMBER: "a number", **methods},
        key="m_choice",
        value=_NUMBER if isinstance(m, int) else m,
        apply=lambda choice: state.change_settings(
            m=_first_size() if choice == _NUMBER else choice
        ),
        help=HELP["m"],
    )
    with st.container():
        if isinstance(m, int):
            setting(st.number_input, "m", "m")


def _first_size() -> int:
    with suppress(InputError):
        return max(usual_size(loaded_analysis().sample.design.n), 2)
    return usual_size(100)


def _rate() -> None:
    tau = state.current().settings.tau
    optional_choice(
        "Rate β",
        {"estimate": "estimate it from the data", _NUMBER: "a number"},
        key="tau_choice",
        value=tau if tau is None or isinstance(tau, str) else _NUMBER,
        apply=lambda choice: state.change_settings(tau=0.5 if choice == _NUMBER else choice),
        help=HELP["tau"],
    )
    with st.container():
        if isinstance(tau, float):
            setting(st.number_input, "tau", "β", step=0.05, format="%g")


def _interval_type() -> None:
    optional_choice(
        "Interval type",
        {name: interval_title(name) for name in _possible_intervals()},
        key="interval",
        value=state.current().settings.interval,
        apply=lambda interval: state.change_settings(interval=interval),
        help=HELP["interval"],
    )


def _possible_intervals() -> Sequence[str]:
    with suppress(InputError):
        if not is_awaited(state.current().source):
            return list(interval_types_for(loaded_analysis().statistic.interval))
    return list(interval_types_for())


def _is_one_number() -> bool:
    with suppress(InputError):
        return not is_awaited(state.current().source) and not loaded_analysis().row_name
    return False
