"""Time this checkout beside a release: `python benchmarks/against_release.py [COMMIT]`.

The two take turns, each in a process of its own on one thread. A figure is the least CPU time of
all rounds, which other work on the machine disturbs least.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from tables import markdown

ROOT = Path(__file__).resolve().parent.parent
RELEASE, ROUNDS = "643e9ae", 15  # 1.1.0

_WORKER = """
import sys, time, json, numpy as np, pandas as pd, moonboot_lib as mb
rng = np.random.default_rng(0)
x, big = rng.normal(size=200), rng.normal(size=1_000_000)
u, pairs, z = rng.uniform(size=200), rng.normal(size=(200, 2)), rng.normal(size=1000)
table = pd.DataFrame({"v": z, "g": np.arange(1000) % 5, "site": rng.integers(50, size=1000)})
for line in sys.stdin:
    code, count = json.loads(line)
    code, times = compile(code[:-1] + ", workers=1)", "", "eval"), []
    for _ in range(count):
        start = time.process_time()
        eval(code)
        times.append(time.process_time() - start)
    print(min(times), flush=True)
"""
_CASES = {
    "mean, 200 rows": ("mb.analyze(x, 'mean')", 20),
    "median, 200 rows": ("mb.analyze(x, 'median')", 20),
    "0.9 quantile, 200 rows": ("mb.analyze(x, 'quantile')", 20),
    "sd, 200 rows": ("mb.analyze(x, 'sd')", 20),
    "maximum, 200 rows": ("mb.analyze(u, 'max')", 20),
    "shorth, 200 rows": ("mb.analyze(x, 'shorth')", 10),
    "ξ, 200 rows": ("mb.analyze(pairs, 'xi')", 10),
    "a formula, 200 rows": ("mb.analyze(u, 'sd(x) / mean(x)')", 10),
    "a Python function, 200 rows": ("mb.analyze(x, lambda v: v.mean())", 3),
    "Bickel's m for a mean, 1,000 rows": ("mb.analyze(z, 'mean', m='bickel')", 5),
    "clusters, 1,000 rows": ("mb.analyze(table, 'mean(v)', cluster='site')", 5),
    "a series, 1,000 rows": ("mb.analyze(z, 'mean', time=True)", 5),
    "five groups, 1,000 rows": ("mb.analyze_each(table, 'mean(v)', by='g')", 3),
    "two compared, 1,000 rows": ("mb.compare(table, 'mean(v)', by='g', groups=(0, 1))", 3),
    "mean, a million rows": ("mb.analyze(big, 'mean')", 1),
    "maximum, a million rows": ("mb.analyze(big, 'max')", 1),
}


def worker(folder: Path) -> "subprocess.Popen[str]":
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    environment = os.environ | {"PYTHONPATH": str(folder), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-P", "-c", _WORKER]
    return subprocess.Popen(command, env=environment, text=True, **pipes)  # type: ignore[call-overload,no-any-return]


def seconds(process: "subprocess.Popen[str]", case: tuple[str, int]) -> float:
    assert process.stdin is not None
    assert process.stdout is not None
    print(json.dumps(case), file=process.stdin, flush=True)
    return float(process.stdout.readline())


def main(commit: str = RELEASE) -> None:
    archive = subprocess.check_output(["git", "archive", commit, "moonboot_lib"], cwd=ROOT)
    rows = [["analysis", "the release", "now", "ratio"]]
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        with worker(Path(folder)) as old, worker(ROOT) as new:
            for name, case in _CASES.items():
                rounds = [(seconds(old, case), seconds(new, case)) for _ in range(ROUNDS)]
                before, now = map(min, zip(*rounds, strict=True))
                times = (f"{1000 * each:.3g} ms" for each in (before, now))
                rows.append([name, *times, f"{now / before:.2f}"])
    print("\n".join(markdown(rows)))


if __name__ == "__main__":
    main(*sys.argv[1:])
