import os
import signal
import socket
from unittest import mock

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from moonboot_lib.commands import serve
from moonboot_lib.ui.pace import max_seconds
from tests.browsing import Visitor
from tests.command_line import moonboot, start


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


def test_a_busy_port_is_named(busy_port):
    status, _, err = moonboot("--port", busy_port)
    assert status == 2
    assert f"Port {busy_port} is in use" in err


def test_without_a_wish_a_busy_port_is_passed_over(busy_port, monkeypatch):
    monkeypatch.setattr(serve, "USUAL_PORTS", [busy_port, 0])  # 0 is always free
    assert serve.free_port("127.0.0.1", None) == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--port", "70000"], "from 1 to 65535"),
        (["--host", ""], "needs an address"),
        (["--functions", "absent.py"], "absent.py"),
        (["--allowed-host", "https://stats.example.org"], "no http:// or port"),
        (["--allowed-host", "stats.example.org:8501"], "no http:// or port"),
        (["--max-seconds", "0"], "above 0"),
        (["--max-seconds", "nan"], "above 0"),
    ],
)
def test_bad_options_are_refused_before_anything_starts(options, cause):
    status, _, err = moonboot(*options)
    assert status == 2
    assert cause in err


@pytest.mark.parametrize("wanted", [True, False])
def test_the_browser_opens_once_the_app_answers(wanted, busy_port, capsys):
    with mock.patch("webbrowser.open") as open_browser:
        serve._announce("127.0.0.1", busy_port, wanted)
    url = f"http://127.0.0.1:{busy_port}"
    assert open_browser.call_args_list == [mock.call(url)] * wanted
    assert url in capsys.readouterr().out


def is_let_in(name, port):
    """As from a browser that knows this computer by that name. The name is never looked up."""
    with socket.create_connection(("127.0.0.1", port)) as local:
        try:
            with connect(f"ws://{name}/_stcore/stream", sock=local, origin=f"http://{name}"):
                return True
        except InvalidStatus:
            return False


def test_without_allowed_hosts_a_proxy_may_pass_on_any_name(monkeypatch):
    monkeypatch.setattr(serve, "_announce", mock.Mock())
    with mock.patch.dict(os.environ), mock.patch("moonboot_lib.ui.server._streamlit") as run:
        moonboot("--max-seconds", 30)
        assert max_seconds() == 30
    assert not [flag for flag in run.call_args.args if "allowedHosts" in flag]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_the_app_starts_with_its_flags_and_ends_on_ctrl_c(browser, tmp_path):
    file = tmp_path / "own.py"
    file.write_text("def midrange(x):\n    return (x.min() + x.max()) / 2\n")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    url = f"http://127.0.0.1:{port}"
    hosts = ["--allowed-host", "stats.invalid", "--allowed-host", "*.class.invalid"]
    with start("--port", port, "--no-browser", "--functions", file, *hosts) as process:
        try:
            assert url in process.stdout.readline().decode()
            names = ["stats.invalid", "a.class.invalid:8501", "localhost", "other.invalid"]
            assert [is_let_in(name, port) for name in names] == [True, True, True, False]
            with Visitor(browser, url) as visitor:
                visitor.open("/?example=river_lengths&statistic=midrange")
                assert "midrange(length_miles)" in visitor.text()
                assert (visitor.exceptions(), visitor.foreign_requests) == ([], [])
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 0
            assert b"Traceback" not in process.stderr.read()
        finally:
            process.kill()
