"""A Streamlit without the private parts that moonboot uses costs a nicety each, not the app."""

import ast
import os
import sys
from pathlib import Path
from types import ModuleType
from unittest import mock

import pytest
from streamlit import net_util
from streamlit.web.server import server_util

import moonboot_lib
from moonboot_lib.ui import server


@pytest.fixture
def streamlit():
    """Nothing is served, and the look-ups are mocks."""
    look_ups = dict.fromkeys(["get_external_ip", "get_internal_ip"], mock.Mock())
    with (
        mock.patch.dict(os.environ),
        mock.patch.multiple(net_util, **look_ups),
        mock.patch.object(server, "_streamlit", return_value=0) as run,
    ):
        yield run


def test_todays_streamlit_is_kept_from_calling_out(streamlit, capsys):
    look_up = net_util.get_external_ip
    server.serve("127.0.0.1", 8501)
    assert not server_util.is_url_from_allowed_origins("http://other.invalid")
    assert (look_up.called, capsys.readouterr().err) == (False, "")
    flags = {"--server.address=127.0.0.1", "--browser.gatherUsageStats=false"}
    assert flags <= set(streamlit.call_args.args)


@pytest.mark.parametrize("module", [None, ModuleType("net_util")], ids=["moved", "renamed"])
def test_look_ups_that_cannot_be_stopped_are_told(streamlit, module, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "streamlit.net_util", module)
    assert server.serve("127.0.0.1", 8501) == 0
    assert streamlit.called
    assert "may ask a service on the internet" in capsys.readouterr().err


@pytest.mark.parametrize("context", ["moved", "changed"])
def test_a_link_works_without_the_context_of_a_run(open_app, context, monkeypatch):
    open_app()  # Streamlit's own modules get the real one
    later = ModuleType("scriptrunner")
    if context == "changed":
        later.get_script_run_ctx, later.add_script_run_ctx = object, lambda thread: thread
    real_import = __import__

    def import_later(name, importer=None, *others, **options):
        is_ours = (importer or {}).get("__name__", "").startswith("moonboot_lib")
        if is_ours and name.startswith("streamlit.runtime"):
            asked.append(importer["__name__"])
            return later
        return real_import(name, importer, *others, **options)

    asked = []
    monkeypatch.setattr("builtins.__import__", import_later)
    app = open_app(example="old_faithful", statistic="shorth", m="41", seed=str(len(context)))
    assert not app.run().exception
    assert app.session_state["analysis"].settings.m == 41
    assert app.get("plotly_chart")
    assert {"moonboot_lib.ui.links", "moonboot_lib.ui.running"} <= set(asked)


def test_no_module_needs_a_private_part_to_be_imported():
    public = {"streamlit", "streamlit.delta_generator", "streamlit.errors", "streamlit.typing"}
    for file in Path(moonboot_lib.__file__).parent.rglob("*.py"):
        for node in ast.parse(file.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.ImportFrom) and node.module.startswith("streamlit"):
                assert node.module in public, file
