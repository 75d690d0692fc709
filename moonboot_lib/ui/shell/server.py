"""Streamlit's server, run in this process, with nothing sent anywhere."""

from streamlit import net_util
from streamlit.web import cli

from moonboot_lib._support.locations import APP_FOLDER


def serve(host: str, port: int) -> None:
    """Serve the app until the process is told to stop."""
    # No option turns these off, and any request from another origin sets them going.
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": "true",  # also: no prompts, and no writing to the home folder
        "server.fileWatcherType": "none",
        "browser.gatherUsageStats": "false",
        "logger.hideWelcomeMessage": "true",
    }
    flags = [f"--{name}={value}" for name, value in options.items()]
    cli.main(["run", str(APP_FOLDER / "app.py"), *flags], "streamlit", standalone_mode=False)
