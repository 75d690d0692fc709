"""Time the app as its visitors feel it: `python benchmarks/browser.py [SECTION ...]`.

It needs Chromium. The browser and the server share this machine's cores.
"""

import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import Browser
from tables import Row, run_sections

from tests.app.crowd import crowd, task
from tests.app.heavy_upload import memory_cap, upload_during
from tests.browsing import Visitor, chromium, serve

MODELS = {"mean": "power", "max": "uniform", "shorth": "normal", "xi": "growth"}
CHANGES = 3
VISITORS, ROUNDS = 30, 6

# What a figure's first trace shows, once it is drawn.
_DRAWN = """(key) => {
  const plot = document.querySelector(`.st-key-chart-${key} .js-plotly-plot`);
  return plot?.querySelector(".cartesianlayer .trace") && JSON.stringify(plot.data[0]);
}"""
_REDRAWN_OR_ASKING = f"""([key, before]) => {{
  const now = ({_DRAWN})(key);
  return (now && now !== before) || document.querySelector(`.st-key-start-${{key}}`);
}}"""
_COVERAGES = """() => {
  const plot = document.querySelector("[class*='st-key-chart-true-coverage'] .js-plotly-plot");
  return plot?.querySelector(".trace") && JSON.stringify(plot.data.map(trace => trace.y));
}"""
_NEW_COVERAGES = f"(before) => {{ const now = ({_COVERAGES})(); return now && now !== before; }}"
_NOTE_COMPILING = """new MutationObserver(() => {
  const alert = document.querySelector("[data-testid=stAlertContentInfo]");
  window.saidCompiling ||= alert?.textContent.includes("Compiling");
}).observe(document, {subtree: true, childList: true});"""


def first_plot(browser: Browser, **environment: str) -> Row:
    """From the start of the server's process, in a browser that has never seen the app."""
    with Visitor(browser, "", animated=True) as visitor:
        visitor.page.add_init_script(_NOTE_COMPILING)
        start = time.perf_counter()
        with serve(**environment) as server:
            visitor.page.goto(server.url)
            visitor.page.wait_for_function(_DRAWN, arg="data", polling=20)
            seconds = time.perf_counter() - start
            said_why = visitor.page.evaluate("window.saidCompiling")
            visitor.wait_until(lambda: len(visitor.points_per_figure()) == 3)  # fills the cache
    return f"{seconds:.1f} s", "yes" if said_why else "no"


def starting() -> Iterator[Row]:
    yield "Numba's cache", "from the start to the first plot", "says that it is compiling"
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        yield "empty", *first_plot(browser, NUMBA_CACHE_DIR=folder)
        for attempt in range(3):
            yield f"filled, start {attempt + 1}", *first_plot(browser, NUMBA_CACHE_DIR=folder)
        # Nobody can make a folder inside a file, and Numba is allowed no other place.
        nowhere = {
            "NUMBA_CACHE_DIR": str(Path(__file__).resolve() / "cache"),
            "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
        }
        yield "cannot be written", *first_plot(browser, **nowhere)


def seconds_to_redraw(visitor: Visitor, label: str, values: Iterator[int], figure: str) -> str:
    """From the Enter key to the redrawn figure: the median of a few changes."""
    field, seconds = visitor.page.get_by_role("spinbutton", name=label, exact=True), []
    for _ in range(CHANGES):
        field.fill(str(next(values)))
        before = visitor.page.evaluate(_DRAWN, figure)
        with visitor.rerun() as page:
            start = time.perf_counter()
            page.keyboard.press("Enter")
            page.wait_for_function(_REDRAWN_OR_ASKING, arg=[figure, before], polling=20)
            seconds.append(time.perf_counter() - start)
        if not (before and visitor.page.evaluate(_DRAWN, figure)):
            return "too slow: asks first"
    return f"{median(seconds):.2f} s"


def redrawing() -> Iterator[Row]:
    """A seed that is new each time leaves no cache anything to answer."""
    yield "n = 1000", "level → intervals", "seed → replicates", "seed → rate fit", "seed → Götze"
    levels, seeds = count(80), count(2)
    with (
        serve() as server,
        chromium() as browser,
        Visitor(browser, server.url, animated=True) as visitor,
    ):
        for statistic, model in MODELS.items():
            visitor.open(f"/?model={model}&n=1000&statistic={statistic}")
            visitor.page.get_by_text("Resampling", exact=True).click()
            cells = [
                seconds_to_redraw(visitor, "Confidence level (%)", levels, "intervals"),
                seconds_to_redraw(visitor, "Seed", seeds, "replicates"),
            ]
            for title, figure in (("Rate", "rate"), ("Subsample size", "goetze")):
                visitor.go_to(title)
                cells.append(seconds_to_redraw(visitor, "Seed", seeds, figure))
            yield statistic, *cells


def true_coverage() -> Iterator[Row]:
    """On a new data set, in a session that has seen the page before."""
    yield "n = 300: from a new seed to the true coverage", "first points", "200 data sets"
    with serve() as server, chromium() as browser, Visitor(browser, server.url) as visitor:
        for statistic, model in MODELS.items():
            visitor.open(f"/subsample_size?model={model}&n=300&statistic={statistic}")
            visitor.page.get_by_text("Resampling", exact=True).click()
            before = visitor.page.evaluate(_COVERAGES)
            with visitor.rerun() as page:
                page.get_by_role("spinbutton", name="Seed", exact=True).fill("2")
                start = time.perf_counter()
                page.keyboard.press("Enter")
                page.wait_for_function(_NEW_COVERAGES, arg=before, polling=20)
                first = time.perf_counter() - start
            yield statistic, f"{first:.1f} s", f"{time.perf_counter() - start:.1f} s"


def visitors() -> Iterator[Row]:
    """Each round has new data and new sessions. The size page is the one that fills the caches.

    Meanwhile a browser uploads a workbook whose sheets, laid out in full, would pass the server's
    memory cap.
    """
    heading = "own right answers", "all served in", "the uploader's answer", "server's memory"
    yield f"{VISITORS} visitors at once", *heading
    with (
        serve() as server,
        memory_cap(server.pid),
        chromium() as browser,
        Visitor(browser, server.url) as uploader,
    ):
        for index in range(ROUNDS):
            tasks = [task(VISITORS * index + number, n=1000) for number in range(VISITORS)]
            queries, intervals = zip(*tasks, strict=True)
            with crowd(server.url, VISITORS) as visit:
                work = partial(_timed_visit, visit, queries)
                (texts, seconds), is_right = upload_during(uploader, work, index)
                visit("subsample_size", queries)
            right = sum(interval in text for interval, text in zip(intervals, texts, strict=True))
            memory = psutil.Process(server.pid).memory_info().rss / 2**20
            upload = "right" if is_right else "WRONG"
            yield f"round {index + 1}", str(right), f"{seconds:.1f} s", upload, f"{memory:.0f} MB"


def _timed_visit(
    visit: Callable[[str, Sequence[str]], list[str]], queries: Sequence[str]
) -> tuple[list[str], float]:
    start = time.perf_counter()
    return visit("", queries), time.perf_counter() - start


if __name__ == "__main__":
    run_sections(__doc__, starting, redrawing, true_coverage, visitors)
