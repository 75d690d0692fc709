import os
import signal
import socket
from unittest import mock

import pytest
from streamlit import net_util

from moonboot_lib.commands import serve
from moonboot_lib.ui.shell import server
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


def test_streamlit_is_kept_from_calling_out():
    look_up = mock.Mock()
    with (
        mock.patch.multiple(net_util, get_external_ip=look_up, get_internal_ip=look_up),
        mock.patch.object(server.cli, "main") as streamlit,
    ):
        server.serve("127.0.0.1", 8501)
        assert (net_util.get_external_ip(), net_util.get_internal_ip()) == (None, None)
    flags = {"--server.address=127.0.0.1", "--browser.gatherUsageStats=false"}
    assert flags <= set(streamlit.call_args.args[0])


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_the_app_starts_with_added_functions_and_ends_on_ctrl_c(browser, tmp_path):
    file = tmp_path / "own.py"
    file.write_text("def midrange(x):\n    return (x.min() + x.max()) / 2\n")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    url = f"http://127.0.0.1:{port}"
    with start("--port", port, "--no-browser", "--functions", file) as process:
        try:
            assert url in process.stdout.readline().decode()
            with Visitor(browser, url) as visitor:
                visitor.open("/?example=river_lengths&statistic=midrange")
                assert "the midrange of length_miles" in visitor.text()
                assert (visitor.exceptions(), visitor.foreign_requests) == ([], [])
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 0
            assert b"Traceback" not in process.stderr.read()
        finally:
            process.kill()
