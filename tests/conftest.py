"""Fixtures that run the app: in this process through AppTest, or on a server with a browser."""

import os
import shutil
from unittest.mock import Mock

import pytest
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.runtime.pages_manager import PagesManager
from streamlit.testing.v1 import AppTest

from moonboot_lib._support.locations import APP_FOLDER
from tests.browsing import Visitor, chromium, serve


def _start_after_navigation(manager, *arguments, start=PagesManager.__init__, **options):
    PagesManager.uses_pages_directory = False
    start(manager, *arguments, **options)


@pytest.fixture
def open_app(monkeypatch):
    """`open_app("rate", example="old_faithful")`: an AppTest that has run that page's URL."""
    # AppTest would run a page without app.py, as a server does only until its first navigation.
    monkeypatch.setattr(PagesManager, "__init__", _start_after_navigation)
    # Each AppTest would search all installed packages for components, and the app has none.
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", Mock())

    def open_page(page="home", **query):
        app = AppTest.from_file(str(APP_FOLDER / "app.py"), default_timeout=120)
        app.query_params.update(query)
        if page != "home":
            app.switch_page(f"pages/{page}.py")
        app.run()
        assert not app.exception, app.exception[0].stack_trace
        return app

    return open_page


@pytest.fixture(scope="session")
def browser():
    if shutil.which("chromium") is None and shutil.which("chromium-browser") is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def server(browser):
    with serve() as running:
        yield running


@pytest.fixture(scope="session")
def shared_tab(browser, server):
    """One for all tests, as a new one takes three times as long to load the app."""
    with Visitor(browser, server.url) as guest:
        yield guest


@pytest.fixture
def visitor(shared_tab):
    """A new browser session. It must end with no exception shown and no request to elsewhere."""
    yield shared_tab
    faults = [*shared_tab.exceptions(), *shared_tab.foreign_requests]
    shared_tab.leave()
    assert faults == []
