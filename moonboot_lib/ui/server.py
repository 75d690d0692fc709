"""Streamlit's server, run in this process, with nothing sent anywhere."""

import os
import runpy
import sys
from collections.abc import Sequence
from importlib import import_module

from moonboot_lib._support.locations import APP_FOLDER

_LOOK_UPS = ("get_external_ip", "get_internal_ip")
_MAY_CALL_OUT = (
    "moonboot cannot turn off this Streamlit's look-up of your computer's public address, so "
    "Streamlit may ask a service on the internet for it. No data of yours are sent. Streamlit 1.68 "
    "is known to stay silent."
)


def serve(host: str, port: int, allowed_hosts: Sequence[str] = ()) -> int:
    """Serve the app until the process is told to stop, and return the exit status."""
    if not _stop_look_ups():
        print(_MAY_CALL_OUT, file=sys.stderr, flush=True)
    # This option is undocumented. As a flag, it would stop a Streamlit that has dropped it.
    os.environ["STREAMLIT_LOGGER_HIDE_WELCOME_MESSAGE"] = "true"
    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": "true",  # also: no prompts, and no writing to the home folder
        "server.fileWatcherType": "none",
        "browser.gatherUsageStats": "false",
    }
    flags = [f"--{name}={value}" for name, value in options.items()]
    flags += [f"--server.allowedHosts={name}" for name in allowed_hosts]
    return _streamlit("run", str(APP_FOLDER / "app.py"), *flags)


def _stop_look_ups() -> bool:
    """No option turns these off, and any request from another origin sets them going."""
    try:
        private = vars(import_module("streamlit.net_util"))
    except ImportError:
        return False
    found = [name for name in _LOOK_UPS if name in private]
    private.update(dict.fromkeys(found, lambda *_, **__: None))
    return len(found) == len(_LOOK_UPS)


def _streamlit(*arguments: str) -> int:
    """`python -m streamlit`, which is public, unlike the module behind it."""
    own, sys.argv = sys.argv, ["streamlit", *arguments]
    try:
        runpy.run_module("streamlit", run_name="__main__")
    except SystemExit as end:
        return int(bool(end.code))
    finally:
        sys.argv = own
    return 0
