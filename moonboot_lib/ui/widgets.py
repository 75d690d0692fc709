"""What pages are built from: plain text, messages on bad input, widgets and figures."""

import re
import string
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from html import escape
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib.errors import InputError
from moonboot_lib.sampling.dates import DATE_ORDERS, SAY_THE_ORDER
from moonboot_lib.settings import ALL_OPTIONS, reworded
from moonboot_lib.statistics.formula import FormulaError
from moonboot_lib.ui import state
from moonboot_lib.ui.glossary import HELP

Apply = Callable[[Any], object]

_PUNCTUATION = re.compile(f"[{re.escape(string.punctuation)}]")
# Streamlit finds emoji codes, icons, links and arrows after it has removed the backslashes.
_SEAMS = re.compile(r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[-<>~])(?=[->=])", re.IGNORECASE)
_WORD_JOINER = "\u2060"
_PLOTLY_CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["toImage", "zoomIn2d", "zoomOut2d", "autoScale2d"],
}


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
        if isinstance(error, FormulaError):  # the stretch around the mistake, with a mark beneath
            start = max(error.position - 30, 0)
            stretch = re.sub(r"\s", " ", error.formula[start : error.position + 30])
            st.code(f"{stretch}\n{' ' * (error.position - start)}^", language=None)


@contextmanager
def stop_on_bad_input() -> Iterator[None]:
    """Show an `InputError` as a message, and end the page there."""
    try:
        yield
    except InputError as error:
        show_error(error)
        if SAY_THE_ORDER in str(error):
            setting("date_order", options=DATE_ORDERS, unset="not said", help=None, width=260)
        st.stop()


def bound(
    widget: Callable[..., Any],
    label: str,
    value: Any,
    apply: Apply,
    *,
    key: str,
    clearable: bool = False,
    width: Any = "stretch",
    **more: Any,
) -> None:
    """Draw `widget` at `value`, and hand a change to `apply` before the page runs again.

    If `apply` raises an `InputError`, the entry stays in the widget, with the message below it.
    A `clearable` number box can be emptied, which gives None. `options` may map each option to
    its label, and `help` is by default the glossary's text for `key`.
    """
    refused = st.session_state.setdefault("refused_entries", {})
    if key in refused and refused[key][0] != value:
        del refused[key]
    _, shown, message = refused.get(key, (value, value, ""))

    def on_change() -> None:
        refused.pop(key, None)
        try:
            apply(st.session_state[key])
        except InputError as error:
            refused[key] = value, st.session_state[key], reworded(error, lambda each: each.label)

    more.setdefault("help", HELP.get(key))
    if isinstance(labels := more.get("options"), Mapping):
        more |= {"options": list(labels), "format_func": lambda option: labels.get(option, option)}
    # Setting it at every run would overwrite what the visitor is typing at that moment.
    if key not in st.session_state or st.session_state[key] != shown:
        st.session_state[key] = shown
    else:
        # That value reaches the browser once. A widget that it draws later shows its default.
        more |= _as_default(widget, shown, more.get("options", ()))
    if clearable:
        more["value"] = None
    with st.container(width=width):
        widget(label, key=key, on_change=on_change, **more)
        if message:
            show_error(message)


def _as_default(widget: Callable[..., Any], value: Any, listed: list[Any]) -> dict[str, Any]:
    if widget == st.selectbox:
        return {"index": listed.index(value)} if value in listed else {}
    if widget == st.multiselect:  # a typed entry that was refused is not among the options
        return {"default": [each for each in value if each in listed]}
    return {"default" if widget in (st.segmented_control, st.pills) else "value": value}


def forget_refused_entries() -> None:
    st.session_state.pop("refused_entries", None)


def select(
    label: str, options: Iterable[Any], value: Any, apply: Apply, *, unset: str = "", **more: Any
) -> None:
    """A `bound` select box. `unset` is the label of a first entry that stands for None."""
    labels = dict(options) if isinstance(options, Mapping) else {each: each for each in options}
    if value is not None:
        labels.setdefault(value, value)  # a link may hold more than the list offers
    if unset:
        more["options"] = {"": unset, **labels}
        bound(st.selectbox, label, value or "", lambda new: apply(new or None), **more)
    else:
        bound(st.selectbox, label, value, apply, options=labels, **more)


def select_by_heading(
    label: str, entries: Iterable[tuple[str, str, str]], value: str, apply: Apply, **more: Any
) -> None:
    """Among entries of a heading, a name and a label.

    A select box has no headings, so each is an option that picks its first entry.
    """
    groups: dict[str, dict[str, str]] = {}
    for heading, name, text in entries:
        groups.setdefault(heading, {})[name] = text
    labels: dict[str, str] = {}
    for heading, group in groups.items():
        labels |= {heading: f"▸ {heading.upper()}", **group} if heading else group
    select(label, labels, value, lambda name: apply(next(iter(groups.get(name, [name])))), **more)


def segments(label: str, options: Mapping[str, str], value: str, apply: Apply, **more: Any) -> None:
    """A `bound` row of buttons of which one is pressed. Only a screen reader gets the label."""
    more |= {"required": True, "label_visibility": "collapsed", "help": None}
    bound(st.segmented_control, label, value, apply, options=options, **more)


def setting(name: str, label: str = "", **more: Any) -> None:
    """The widget that suits an option of the analysis. With `options`, that is a select box.

    Its label, help, value and effect are the option's own, unless they are given.
    """
    option, value = ALL_OPTIONS[name], more.pop("value", state.current().option(name))
    more |= {"label": label or option.label, "key": name}
    more.setdefault("apply", state.setter(name))
    if "options" in more:
        select(value=value, **more)
    elif option.kind is bool:
        bound(st.toggle, value=value, **more)
    elif option.kind is str:
        bound(st.text_input, value=value or "", **more)
    elif option.kind is int:
        bound(st.number_input, value=value, step=option.step, **more)
    else:
        more.setdefault("step", float(option.step))
        bound(st.number_input, value=value, format="%g", **more)


def show_figure(
    figure: go.Figure,
    title: str,
    caption: str,
    *,
    key: str,
    help: str | None = None,
    on_click: Callable[[float], None] | None = None,
) -> None:
    """A title, buttons to save as SVG or PNG, the figure, and one sentence on how to read it.

    `title` and `caption` are plain text and `help` is Markdown. `key` is unique on the page and
    names the saved file. `on_click` gets the x of a clicked point, before the page runs again.
    """

    def pass_on_click() -> None:
        if on_click and (points := st.session_state[f"chart-{key}"].selection.points):
            on_click(points[0]["x"])

    buttons = "".join(  # assets/save_figure.js listens to these
        f'<button data-figure-format="{kind.lower()}" data-figure-name="moonboot-{escape(key)}" '
        f'title="Save this figure as {kind}">↓ {kind}</button>'
        for kind in ("SVG", "PNG")
    )
    with st.container(key=f"figure-{key}", gap=None):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.markdown(f"**{plain(title)}**", help=help, width="stretch")
            st.html(f'<span class="save-figure">{buttons}</span>', width="content")
        st.plotly_chart(
            figure,
            key=f"chart-{key}",
            config=_PLOTLY_CONFIG,
            alt=title,
            on_select=pass_on_click if on_click else "ignore",
            selection_mode="points",
        )
        st.caption(plain(caption))
