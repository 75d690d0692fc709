"""A stored cell is reused only when the code is known to be the same."""

import importlib
import os
import subprocess
import sys

import pytest

import moonboot_lib as mb
from moonboot_lib.simulation.studies.fingerprint import fingerprint

HEAD = "import functools, threading, dataclasses, numba, numpy as np, pandas as pd\n"
# Each reaches the value SHIFT in the module own_helper.
WAYS = {
    "function": "from own_helper import shift\ndef f(x): return x.mean() + shift()",
    "constant": "from own_helper import SHIFT\ndef f(x): return x.mean() + SHIFT",
    "array": "from own_helper import SHIFT\nW = np.full(9, SHIFT)\ndef f(x): return W[0]",
    "frame": "from own_helper import SHIFT\nW = pd.DataFrame({'a': [SHIFT], 'b': ['c']})\n"
    "def f(x): return W.a[0]",
    "module": "import own_helper\ndef f(x): return np.median(x) + own_helper.shift()",
    "late import": "def f(x):\n    import own_helper\n    return own_helper.SHIFT",
    "nested": "from own_helper import shift\ndef f(x): return sum(shift() for _ in {'a', 'b'})",
    "default": "from own_helper import SHIFT\ndef f(x, s=SHIFT): return s",
    "partial": "from own_helper import SHIFT\nf = functools.partial(np.quantile, q=SHIFT)",
    "cached": "import own_helper\ng = functools.cache(own_helper.shift)\ndef f(x): return g()",
    "object": "from own_helper import shift\n@dataclasses.dataclass\nclass F:\n    k: int = 1\n"
    "    @property\n    def s(self): return shift()\n    def __call__(self, x): return self.s\n"
    "f = F()",
    "njit": "from own_helper import SHIFT\n@numba.njit\ndef f(x): return x[0] + SHIFT",
}


@pytest.fixture
def edit(tmp_path, monkeypatch):
    """Saves the helper with a shift, and imports a statistic anew."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def forget():
        for name in ("own_helper", "own_statistic"):
            sys.modules.pop(name, None)

    def save(way, shift):
        (tmp_path / "own_helper.py").write_text(f"SHIFT = {shift}\ndef shift(): return SHIFT\n")
        (tmp_path / "own_statistic.py").write_text(HEAD + way)
        forget()
        importlib.invalidate_caches()
        return importlib.import_module("own_statistic").f

    yield save
    forget()


@pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
def test_an_edit_is_seen_wherever_the_function_reaches(edit, way):
    first, edited, restored = (fingerprint(edit(way, shift)) for shift in (0, 1, 0))
    assert first == restored != edited


def test_another_process_agrees_unless_the_code_cannot_be_examined(edit, tmp_path):
    unknown = ["L = threading.Lock()\ndef f(x): return L", "def f(x): return eval('1')"]
    edit(WAYS["constant"], 0)
    for number, way in enumerate([*WAYS.values(), *unknown]):
        (tmp_path / f"way{number}.py").write_text(HEAD + way)
    program = (
        f"from {fingerprint.__module__} import fingerprint\n"
        f"for i in range({len(WAYS) + 2}): print(fingerprint(__import__(f'way{{i}}').f))"
    )
    # Each process has a hash seed of its own, and so its own order of a set.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONHASHSEED": "random"}
    first = subprocess.check_output(
        [sys.executable, "-c", program], env=environment, text=True
    ).split()
    names = [f"way{number}" for number in range(len(WAYS) + 2)]
    second = [fingerprint(importlib.import_module(name).f) for name in names]
    agree = [a == b for a, b in zip(first, second, strict=True)]
    assert agree == [True] * len(WAYS) + [False] * 2


def study_of(function):
    case = mb.Case("normal", function, true_value=0)
    return mb.Study([case], 50, n_datasets=6, n_resamples=40)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_study_after_an_edit_gives_the_new_coverage(edit, tmp_path, workers):
    options = {"workers": workers, "store": tmp_path / "cells.jsonl"}
    before, after = (
        mb.run_study(study_of(edit(WAYS["function"], shift)), **options)["coverage"][0]
        for shift in (0, 100)
    )
    assert before > 0.5
    assert after == 0


def test_a_compiled_function_resumes(edit, tmp_path):
    options = {"workers": 1, "store": tmp_path / "cells.jsonl"}
    study = study_of(edit(WAYS["njit"], 0))
    mb.run_study(study, **options)
    for again in (study, study_of(edit(WAYS["njit"], 0))):
        assert next(mb.iter_study(again, **options)).is_complete
