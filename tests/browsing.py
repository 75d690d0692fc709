"""A server on a free port, Chromium, and a visitor who waits for the app. Benchmarks use it too."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from moonboot_lib._support.locations import APP_FOLDER

LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 844}
_QUIET = ("background-networking", "component-update", "sync", "quic")
_NO_GRAPHICS_CARD = ("gpu", "software-rasterizer")  # imitating one is slower than doing without

# Counts the runs asked for and answered, so that no wait mistakes an earlier run's end for this
# one's. The page may never show that a quick run took place, so this listens to the messages.
_COUNT_RUNS = f"""
window.asked = window.answered = 0;
window.WebSocket = class extends WebSocket {{
  send(data) {{
    if (data[0] >> 3 === {BackMsg.RERUN_SCRIPT_FIELD_NUMBER}) window.asked++;
    super.send(data);
  }}
  constructor(...options) {{
    super(...options);
    this.addEventListener("message", ({{data}}) => {{
      if (data.byteLength > 127) return;  // below that, protobuf writes each length in one byte
      const bytes = new Uint8Array(data);
      let at = 0;
      while ((bytes[at] & 7) === 2) at += 2 + bytes[at + 1];  // past the hash and the metadata
      const ended = bytes[at] >> 3 === {ForwardMsg.SCRIPT_FINISHED_FIELD_NUMBER};
      if (ended && bytes[at + 1] !== {ForwardMsg.FINISHED_EARLY_FOR_RERUN}) {{
        const asked = window.asked;
        setTimeout(() => requestIdleCallback(() => window.answered = asked), 20);  // once drawn
      }}
    }});
  }}
}};
"""
# Without a graphics card, the spinners take more of the processor than the work they wait for.
_STOP_ANIMATIONS = """
const still = new CSSStyleSheet();
still.replaceSync("* { animation: none !important; transition: none !important }");
document.adoptedStyleSheets = [still];
"""
_SETTLED = """(runs) => window.asked > runs && window.answered === window.asked
  && document.querySelector("[data-test-script-state=notRunning]")
  && !document.querySelector("[data-testid=stSkeleton], [data-stale=true]")
  && [...document.querySelectorAll("[class*='st-key-chart-']")].every(
    (chart) => !chart.checkVisibility() || chart.querySelector(".main-svg .cartesianlayer g"))
"""


class Server(NamedTuple):
    url: str
    pid: int


def unused_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serve(port=None, **environment):
    """`streamlit run app.py`, from another folder, with the app's own configuration."""
    port = port or unused_port()
    command = [sys.executable, "-m", "streamlit", "run", str(APP_FOLDER / "app.py")]
    command += [f"--server.port={port}", "--server.headless=true"]
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen(
            command, cwd=folder, env=os.environ | environment, stdout=subprocess.DEVNULL
        )
        try:
            _wait_until_listening(port, process)
            yield Server(f"http://127.0.0.1:{port}", process.pid)
        finally:
            process.terminate()  # lets it close the coverage lab's workers
            with suppress(subprocess.TimeoutExpired):
                process.wait(10)
            process.kill()
            process.wait()


def _wait_until_listening(port, process):
    deadline = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as client:
            if client.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.05)
    raise RuntimeError("The app's server did not start.")


@contextmanager
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        flags = [f"--disable-{feature}" for feature in (*_QUIET, *_NO_GRAPHICS_CARD)]
        browser = playwright.chromium.launch(executable_path=path, args=flags)
        yield browser
        browser.close()


class Visitor:
    """One browser session. `page` is Playwright's."""

    def __init__(self, browser, url, *, viewport=LAPTOP, animated=False, **options):
        """`options` are Playwright's, such as `color_scheme` and `has_touch`."""
        self.url, self.foreign_requests = url, []
        self.page = browser.new_page(viewport=viewport, **options)
        self.page.set_default_timeout(60_000)
        self.page.add_init_script(_COUNT_RUNS + ("" if animated else _STOP_ANIMATIONS))
        self.page.on("request", self._note_request)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.page.close()

    def open(self, path="/"):
        """Load a URL afresh, which starts a new session."""
        self.page.goto(self.url + path)
        self.page.wait_for_function(_SETTLED, arg=0, polling=25)

    def leave(self):
        """End the session, but stay on the site, so that the app's scripts stay compiled."""
        self.page.goto(f"{self.url}/_stcore/health")
        self.page.evaluate("localStorage.clear(); sessionStorage.clear()")
        self.page.set_viewport_size(LAPTOP)
        self.foreign_requests.clear()

    @contextmanager
    def rerun(self):
        """Act inside the block; afterwards the app has run again and drawn its figures."""
        runs = self.page.evaluate("window.asked")
        yield self.page
        self.page.wait_for_function(_SETTLED, arg=runs, polling=25)

    def wait_until(self, condition):
        """For what takes an unknown number of runs, such as an upload."""
        deadline = time.monotonic() + 90
        while not (condition() and self.page.evaluate(_SETTLED, 0)):
            assert time.monotonic() < deadline, self.text()
            self.page.wait_for_timeout(50)

    def click_point(self, key, index, *, by_touch=False):
        """Click a point of a figure's first curve, and return its x."""
        plot = self.page.locator(f".st-key-chart-{key} .js-plotly-plot")
        x = plot.evaluate("(plot, index) => plot.calcdata[0][index].x", index)
        point = plot.locator(".scatterlayer .point").nth(index)
        with self.rerun():
            point.tap(force=True) if by_touch else point.click(force=True, delay=50)
        return x

    def upload(self, name, content):
        """Returns once the page has an answer for it."""
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        runs = self.page.evaluate("window.asked")
        self.page.locator("input[type=file]").set_input_files(file)
        self.page.wait_for_function(_SETTLED, arg=runs, polling=25)
        # A link that awaits the file names it too, but has no answer yet.
        answer = self.page.locator(".st-key-answer")
        self.wait_until(lambda: self.query().get("file") == name and answer.is_visible())

    def query(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))

    def go_to(self, title):
        with self.rerun() as page:
            page.get_by_test_id("stTopNavLink").filter(has_text=title).last.click()

    def click(self, label):
        with self.rerun() as page:
            page.get_by_role("button", name=label).or_(
                page.get_by_role("radio", name=label)
            ).first.click()

    def choose(self, label, option):
        with self.rerun() as page:
            box = page.get_by_role("combobox", name=label)
            box.click()
            box.fill(option)
            page.get_by_role("option", name=option, exact=True).click()

    def enter(self, label, text):
        with self.rerun() as page:
            field = page.locator("input, textarea").and_(page.get_by_label(label, exact=True))
            field.fill(text)
            field.blur()

    def text(self):
        """The page's text, without the invisible joiners that keep users' text plain."""
        return self.page.get_by_test_id("stMain").inner_text().replace("\u2060", "")

    def points_per_figure(self):
        return self.page.locator(".js-plotly-plot").evaluate_all(
            "(plots) => plots.map((plot) => plot.calcdata?.flat().length ?? 0)"
        )

    def exceptions(self):
        return self.page.get_by_test_id("stException").all_inner_texts()

    def _note_request(self, request):
        if not request.url.startswith((f"{self.url}/", "data:", "blob:")):
            self.foreign_requests.append(request.url)
