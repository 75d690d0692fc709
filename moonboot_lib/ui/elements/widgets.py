"""Widgets that show a value kept elsewhere."""

from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.ui.elements.text import show_error


class _Refused(NamedTuple):
    entered: Any
    instead_of: Any
    message: str


def bound(
    widget: Callable[..., Any],
    label: str,
    *,
    key: str,
    value: Any,
    apply: Callable[[Any], object],
    clearable: bool = False,
    **options: Any,
) -> None:
    """Draw `widget` at `value`, and hand a change to `apply` before the page runs again.

    If `apply` raises an `InputError`, the entry stays in the widget, with the message below it.
    A `clearable` number box can be emptied, which gives None.
    """
    refused: dict[str, _Refused] = st.session_state.setdefault("refused_entries", {})
    if key in refused and refused[key].instead_of != value:
        del refused[key]

    def on_change() -> None:
        refused.pop(key, None)
        try:
            apply(st.session_state[key])
        except InputError as error:
            refused[key] = _Refused(st.session_state[key], value, str(error))

    shown = refused[key].entered if key in refused else value
    # Setting it at every run would overwrite what the visitor is typing at that moment.
    if key not in st.session_state or st.session_state[key] != shown:
        st.session_state[key] = shown
    else:
        # That value reaches the browser once. A widget that it draws later shows its default.
        options |= _as_default(widget, shown, options)
    if clearable:
        options["value"] = None
    with st.container():
        widget(label, key=key, on_change=on_change, **options)
        if key in refused:
            show_error(refused[key].message)


def _as_default(widget: Callable[..., Any], value: Any, options: dict[str, Any]) -> dict[str, Any]:
    listed = options.get("options", ())
    if widget == st.selectbox:
        return {"index": listed.index(value)} if value in listed else {}
    if widget == st.multiselect:  # a typed entry that was refused is not among the options
        return {"default": [each for each in value if each in listed]}
    return {"default" if widget in (st.segmented_control, st.pills) else "value": value}


def forget_refused_entries() -> None:
    st.session_state.pop("refused_entries", None)


def optional_choice(
    label: str,
    labels: dict[str, str],
    *,
    key: str,
    value: str | None,
    apply: Callable[[str | None], object],
    help: str,
    unset: str = "default",
) -> None:
    """A select box over the keys of `labels`, whose first entry, `unset`, stands for None."""
    options = {"": unset, **labels}
    if value is not None:
        options.setdefault(value, value)  # a link may hold more than the list offers
    bound(
        st.selectbox,
        label,
        key=key,
        value=value or "",
        apply=lambda chosen: apply(chosen or None),
        options=list(options),
        format_func=options.get,
        help=help,
    )
