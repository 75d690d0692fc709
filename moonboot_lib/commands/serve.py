"""`moonboot`: start the app."""

import argparse
import errno
import ipaddress
import os
import re
import socket
import threading
import time
import webbrowser
from contextlib import suppress
from functools import partial

from moonboot_lib.errors import InputError
from moonboot_lib.statistics import load_functions

DEFAULT_HOST = "127.0.0.1"
USUAL_PORTS = range(8501, 8601)
_LARGEST_PORT = 65535
_OWN_NAMES = ("localhost", DEFAULT_HOST, "::1")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the app")
    group.add_argument(
        "--port",
        type=int,
        metavar="N",
        help=f"the port to listen on (default: the first free one from {USUAL_PORTS[0]})",
    )
    group.add_argument("--no-browser", action="store_true", help="do not open a browser")
    group.add_argument(
        "--host",
        default=DEFAULT_HOST,
        metavar="ADDRESS",
        help=f"the address to listen on (default: {DEFAULT_HOST}, this computer only; 0.0.0.0 "
        "lets in everyone who can reach it)",
    )
    group.add_argument(
        "--allowed-host",
        action="append",
        type=_host_name,
        metavar="NAME",
        help="serve only browsers that ask for this name, such as stats.example.org or "
        "*.example.org, or for this computer's own; may be repeated (default: any name)",
    )
    group.add_argument(
        "--max-seconds",
        type=_seconds,
        metavar="S",
        help="the longest that one computation, download or study of a visitor may take "
        "(default: no limit)",
    )
    group.add_argument(
        "--functions", metavar="FILE", help="a Python file whose functions become statistics"
    )


def run(args: argparse.Namespace) -> int:
    port = free_port(args.host, args.port)
    if args.functions is not None:
        load_functions(args.functions)
    from moonboot_lib.ui.pace import CAP_VARIABLE, max_seconds
    from moonboot_lib.ui.server import serve  # the other commands do without Streamlit

    os.environ[CAP_VARIABLE] = str(args.max_seconds or max_seconds())
    own_names = [*_OWN_NAMES, _own_address(args.host)]
    allowed = args.allowed_host + own_names if args.allowed_host else []
    announce = partial(_announce, args.host, port, open_browser=not args.no_browser)
    threading.Thread(target=announce, daemon=True).start()
    return serve(args.host, port, allowed)


def _host_name(text: str) -> str:
    """Streamlit would take anything else too, and then let nobody in."""
    with suppress(ValueError):
        return str(ipaddress.ip_address(text.strip("[]")))
    if not re.fullmatch(r"(\*\.)?[\w.-]+", text, re.ASCII):
        raise argparse.ArgumentTypeError(
            f"{text!r} is no host name. Give one such as stats.example.org, with no http:// or port"
        )
    return text


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if float(text) > 0:
            return float(text)
    raise argparse.ArgumentTypeError(f"give a number of seconds above 0, not {text!r}")


def _own_address(host: str) -> str:
    return {"0.0.0.0": DEFAULT_HOST, "::": "::1"}.get(host, host)


def free_port(host: str, wanted: int | None) -> int:
    """The wanted port, or without a wish the first of the usual ones that is free."""
    if wanted is not None and not 1 <= wanted <= _LARGEST_PORT:
        raise InputError(f"The port must be a number from 1 to {_LARGEST_PORT}, not {wanted}.")
    if not host.strip():  # a socket would take it for "every address"
        raise InputError(f"--host needs an address, such as {DEFAULT_HOST}.")
    for port in USUAL_PORTS if wanted is None else [wanted]:
        if _is_free(host, port):
            return port
    if wanted is None:
        raise InputError("All the usual ports are in use. Choose another one with --port.")
    raise InputError(
        f"Port {wanted} is in use or reserved; moonboot may be running there already. Choose "
        "another port, or leave --port out to get a free one."
    )


def _is_free(host: str, port: int) -> bool:
    try:
        with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
            if os.name == "posix":  # where a port that was just closed is otherwise still taken
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((host, port))
    except (OSError, TypeError) as error:  # a name that cannot be encoded is a TypeError
        if getattr(error, "errno", None) in (errno.EADDRINUSE, errno.EACCES):
            return False
        raise InputError(
            f"Cannot listen on {host!r} ({error}). --host needs an address of this computer, such "
            f"as {DEFAULT_HOST}."
        ) from error
    return True


def _announce(host: str, port: int, open_browser: bool) -> None:
    """Wait until the app answers, then say where it is."""
    own = _own_address(host)
    while not _answers(own, port):
        time.sleep(0.1)
    url = f"http://[{own}]:{port}" if ":" in own else f"http://{own}:{port}"
    print(f"moonboot is running at {url} (Ctrl-C stops it)", flush=True)
    if not _is_loopback(host):
        print(f"Everyone who can reach this computer on port {port} can use it.", flush=True)
    if open_browser:
        with suppress(webbrowser.Error):
            webbrowser.open(url)


def _answers(host: str, port: int) -> bool:
    with suppress(OSError), socket.create_connection((host, port), timeout=1):
        return True
    return False


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
