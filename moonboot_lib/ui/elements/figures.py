"""The one way to show a figure."""

from collections.abc import Callable
from html import escape

import plotly.graph_objects as go
import streamlit as st

from moonboot_lib.ui.elements.text import plain

_CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["toImage", "zoomIn2d", "zoomOut2d", "autoScale2d"],
}


def show_figure(
    figure: go.Figure,
    *,
    key: str,
    title: str,
    caption: str,
    help: str | None = None,
    on_click: Callable[[float], None] | None = None,
) -> None:
    """A title, buttons to save as SVG or PNG, the figure, and one sentence on how to read it.

    `title` and `caption` are plain text and `help` is Markdown. `key` is unique on the page and
    names the saved file. `on_click` gets the x of a clicked point, before the page runs again.
    """
    chart_key = f"chart-{key}"

    def pass_on_click() -> None:
        if on_click and (points := st.session_state[chart_key].selection.points):
            on_click(points[0]["x"])

    with st.container(key=f"figure-{key}", gap=None):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.markdown(f"**{plain(title)}**", help=help, width="stretch")
            st.html(_save_buttons(key), width="content")
        st.plotly_chart(
            figure,
            key=chart_key,
            config=_CONFIG,
            alt=title,
            on_select=pass_on_click if on_click else "ignore",
            selection_mode="points",
        )
        st.caption(plain(caption))


def _save_buttons(name: str) -> str:
    """assets/save_figure.js listens to these."""
    buttons = (
        f'<button data-figure-format="{kind.lower()}" data-figure-name="moonboot-{escape(name)}" '
        f'title="Save this figure as {kind}">↓ {kind}</button>'
        for kind in ("SVG", "PNG")
    )
    return f'<span class="save-figure">{"".join(buttons)}</span>'
