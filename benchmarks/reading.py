"""CPU time and peak memory of read_table, and the time that it takes to refuse oversize input.

    python benchmarks/reading.py [SECTION ...]

Each file is read in a new process, beside pandas told the dialect. The two take turns, and
the fastest of several runs counts.
Memory is the peak above what the process held before reading.
"""

import gzip
import multiprocessing
import tempfile
import threading
import time
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
import pandas as pd
import psutil
from tables import Row, run_sections

from moonboot_lib.errors import InputError
from moonboot_lib.reading import MAX_BYTES, read_table

SIZES = (100_000, 1_000_000)
RUNS = 3
# For each dialect: a row's template, what to swap in it, and what pandas must be told.
DIALECTS: dict[str, tuple[str, dict[int, int], dict[str, Any]]] = {
    "plain CSV": ("{:.6f},{:.6f}", {}, {}),
    "semicolons, decimal commas": (
        "{:,.4f};{:,.4f}",
        str.maketrans(".,", ",."),
        {"sep": ";", "decimal": ",", "thousands": "."},
    ),
    "quoted thousands": ('"{:,.2f}",{:.6f}', {}, {"thousands": ","}),
    "space-aligned": ("{:14.5f}{:14.5f}", {}, {"sep": r"\s+"}),
}


def measure(read: Callable[[], object]) -> tuple[float, float]:
    """CPU seconds and peak megabytes of one call."""
    read_table(b"x\n1\n")
    read_table(pd.DataFrame({"x": [1]}).to_parquet())
    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.01):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    start = time.process_time()
    read()
    seconds = time.process_time() - start
    done.set()
    return seconds, (max(sizes) - sizes[0]) / 1024**2


def in_new_process(read: Callable[[], object]) -> tuple[float, float]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, read).result()


def beside_pandas(ours: Callable[[], object], theirs: Callable[[], object]) -> tuple[str, ...]:
    runs = [(in_new_process(ours), in_new_process(theirs)) for _ in range(RUNS)]
    (seconds, peak), (told, _) = map(min, zip(*runs, strict=True))
    return f"{seconds:.2f}", f"{peak:.0f}", f"{told:.2f}", f"{seconds / told:.1f}"


FIGURES = "CPU seconds", "peak, MB", "pandas, CPU seconds", "ratio"


def csv_files(path: Path) -> Iterator[tuple[str, int, dict[str, Any]]]:
    """Writes each file in turn, and says what it is and what pandas must be told."""
    rng = np.random.default_rng(0)
    for (dialect, (template, swap, options)), rows in product(DIALECTS.items(), SIZES):
        if rows == max(SIZES) or not options:
            values = rng.normal(5000, 2000, (2, rows)).tolist()
            header = options.get("sep", ",").replace(r"\s+", " ").join("xy")
            path.write_text("\n".join([header, *map(template.format, *values)]).translate(swap))
            yield dialect, rows, options
    rows = max(SIZES)
    columns = {
        "id": np.arange(rows),
        "day": np.datetime64("2020-01-01") + rng.integers(0, 1000, rows),
        "group": rng.choice(["control", "low dose", "high dose"], rows),
        "x": rng.normal(5000, 2000, rows).round(3),
        "y": np.where(rng.random(rows) < 0.05, np.nan, rng.normal(50, 20, rows).round(1)),
    }
    pd.DataFrame(columns).to_csv(path, index=False)
    yield "five columns, with dates, labels and gaps", rows, {}


def scaling() -> Iterator[Row]:
    yield "CSV, two columns unless it says so", "rows", "file, MB", *FIGURES
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.csv")
        for dialect, rows, options in csv_files(path):
            figures = beside_pandas(
                partial(read_table, path), partial(pd.read_csv, path, **options)
            )
            yield dialect, f"{rows:,}", f"{path.stat().st_size / 1024**2:.0f}", *figures


def parquet() -> Iterator[Row]:
    yield "Parquet, a tenth of it labels", "rows", *FIGURES
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.parquet")
        for width, rows in (500, 100), (5000, 100), (10, 100_000), (10, 1_000_000):
            columns = {
                f"c{at}": rng.normal(size=rows) if at % 10 else rng.choice(["a", "b", "c"], rows)
                for at in range(width)
            }
            pd.DataFrame(columns).to_parquet(path)
            figures = beside_pandas(partial(read_table, path), partial(pd.read_parquet, path))
            yield f"{width:,} columns", f"{rows:,}", *figures


def oversize_files(folder: Path) -> Iterator[tuple[str, Path]]:
    path = folder / "oversize"
    with path.open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    yield "a file over the size limit", path
    path.write_bytes(b"1.5,2.5\n" * 6_000_000)
    yield "6 million lines", path
    pd.DataFrame({"x": np.zeros(6_000_000)}).to_parquet(path)
    yield "6 million Parquet rows", path
    book = openpyxl.Workbook()
    book.worksheets[0]["A1"] = book.worksheets[0]["XFD1048576"] = 1
    book.save(path)
    yield "a cell at XFD1048576", path
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive, archive.open("x", "w") as big:
        for _ in range(1100):
            big.write(bytes(1024**2))
    yield "a workbook that unpacks to 1,100 MB", path
    path.write_bytes(gzip.compress(b"1\n" * 5_000_000) * 500)
    yield "a gzip file that unpacks to 5,000 MB", path


def refusals() -> Iterator[Row]:
    yield "refusing", "CPU seconds"
    with tempfile.TemporaryDirectory() as folder:
        for case, path in oversize_files(Path(folder)):
            start = time.process_time()
            try:
                read_table(path)
            except InputError:
                yield case, f"{time.process_time() - start:.3f}"
            else:
                raise SystemExit(f"Not refused: {case}")


if __name__ == "__main__":
    run_sections(__doc__, scaling, parquet, refusals)
