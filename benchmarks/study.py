"""Time a coverage study on one worker and on two: `python benchmarks/study.py [SECTION ...]`.

Each study is 1,000 data sets of n = 200 with the default interval. `presets` needs Chromium.
"""

import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from statistics import median

from tables import Row, run_sections

import moonboot_lib as mb
from moonboot_lib.simulation.studies.presets import PRESETS
from tests.browsing import Visitor, chromium, serve

PAPER = ("mean", "max", "shorth", "xi")
N, DATASETS = 200, 1000


def seconds(name: str, workers: int, executor: Executor | None = None) -> float:
    """The median of three, after a short study that starts the workers."""
    mb.run_study(mb.Study([name], N, n_datasets=100, seed=2), workers=workers, executor=executor)
    study = mb.Study([name], N, n_datasets=DATASETS)
    work = partial(mb.run_study, study, workers=workers, executor=executor)
    return median(timeit.repeat(work, "gc.enable()", number=1, repeat=3))


def workers() -> Iterator[Row]:
    yield "Time, and speed over one worker", "one worker", "two threads", "two processes (default)"
    with ThreadPoolExecutor(2) as threads:
        for name in PAPER:
            one = seconds(name, 1)
            twos = seconds(name, 2, threads), seconds(name, 2)
            yield name, f"{one:.1f} s", *(f"{two:.1f} s, {one / two:.2f}×" for two in twos)


def command() -> Iterator[Row]:
    yield "`moonboot study`, all cores", "time, with the start of Python and the workers"
    for name in PAPER:
        study = f"study --statistic {name} --sizes {N} --datasets {DATASETS}".split()
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            arguments = [sys.executable, "-m", "moonboot_lib", *study]
            subprocess.run(arguments, cwd=folder, check=True, stdout=subprocess.DEVNULL)
            yield name, f"{time.perf_counter() - start:.1f} s"


def presets() -> Iterator[Row]:
    yield "In the browser (the first also starts the workers)", "from the page to a first point"
    with serve() as server, chromium() as browser, Visitor(browser, server.url) as visitor:
        visitor.open("/learn")
        for name, preset in PRESETS.items():
            visitor.page.goto(f"{server.url}/coverage?study={name}")
            visitor.page.get_by_text("The paper found").wait_for()
            start = time.perf_counter()
            visitor.page.locator(".js-plotly-plot .point").first.wait_for()
            yield preset.title, f"{time.perf_counter() - start:.1f} s"


if __name__ == "__main__":
    run_sections(__doc__, workers, command, presets)
