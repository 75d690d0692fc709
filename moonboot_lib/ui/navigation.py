"""The pages, and the frame around them."""

from functools import cache
from typing import NamedTuple
from urllib.parse import quote

import streamlit as st

from moonboot_lib._support.locations import APP_FOLDER

_ASSETS = APP_FOLDER / "assets"
_HAS_NAVIGATION = "has_navigation"


class PageInfo(NamedTuple):
    title: str
    question: str
    is_analysis: bool
    """It works on the visitor's data and settings, so it has their sidebar and their link."""


PAGES = {
    "home": PageInfo("Interval", "What is my interval?", True),
    "data": PageInfo("Data", "What am I analysing?", True),
    "rate": PageInfo("Rate", "How fast does the error shrink?", True),
    "subsample_size": PageInfo("Subsample size", "Which m?", True),
    "coverage": PageInfo("Coverage", "Can I trust it?", False),
    "learn": PageInfo("Learn", "Why does this work?", False),
}


def page_file(name: str) -> str:
    """The path that `st.switch_page` and `st.page_link` take."""
    return f"pages/{name}.py"


def navigation() -> tuple[st.Page, PageInfo]:
    """Draw the frame, and return the page that was asked for."""
    page = _register_pages()
    name = page.url_path or "home"
    st.set_page_config(f"{page.title} · moonboot", _asset(f"icons/{name}.svg"), layout="wide")
    st.logo(_asset("logo.svg"), size="large")
    st.html(f"<style>{_asset('style.css')}{_icon_styles()}</style>")
    st.html(f"<script>{_asset('save_figure.js')}</script>", unsafe_allow_javascript=True)
    return page, PAGES[name]


def guard() -> None:
    """Every page's first call.

    If a server's first request goes straight to a page, Streamlit runs that page without app.py.
    Once it has seen a navigation, it runs app.py for everyone.
    """
    if _HAS_NAVIGATION not in st.session_state:
        _register_pages()
        st.rerun()


def _register_pages() -> st.Page:
    # No `icon`: the browser would fetch a Material icon for its tab from Google.
    pages = [
        st.Page(page_file(name), title=info.title, default=name == "home", help=info.question)
        for name, info in PAGES.items()
    ]
    st.session_state[_HAS_NAVIGATION] = True
    return st.navigation(pages, position="top")


@cache
def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


@cache
def _icon_styles() -> str:
    def rule(name: str) -> str:
        links = "a" if name == "home" else f'a[href$="/{name}"]'
        return f'{links} {{--icon: url("data:image/svg+xml,{quote(_asset(f"icons/{name}.svg"))}")}}'

    return "\n".join(map(rule, PAGES))
