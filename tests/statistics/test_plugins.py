import numpy as np
import pytest

import moonboot_lib as mb
from moonboot_lib.statistics import CATALOGUE, load_functions
from tests.command_line import forgetting_added_functions

FUNCTIONS = '''
from dataclasses import dataclass
from statistics import fmean

@dataclass
class Ends:
    low: "float"
    high: "float"

def _ends(x):
    return Ends(min(x), max(x))

def Midrange(x):
    """Halfway between the ends."""
    ends = _ends(x)
    return fmean([ends.low, ends.high])
'''


@pytest.fixture
def file(tmp_path):
    with forgetting_added_functions():
        yield tmp_path / "functions.py"


def test_public_functions_join_the_catalogue_and_formulas_once(file):
    file.write_text(FUNCTIONS)
    assert load_functions(file) == ("midrange",)
    entry = CATALOGUE["midrange"]
    assert load_functions(str(file)) == ("midrange",)
    assert CATALOGUE["midrange"] is entry
    assert entry.explanation == "Halfway between the ends."
    x = np.arange(41.0)
    assert mb.analyze(x, "Midrange").estimate == 20
    assert mb.analyze(np.c_[x, x**2], "midrange(y) / mean(x)").estimate == 40


def test_a_function_of_two_arguments_gets_a_column_in_each(file):
    file.write_text("def ratio(cost, weight):\n    return cost.sum() / weight.sum()")
    load_functions(file)
    x = np.arange(1.0, 41)
    assert mb.mboot((x, 4 * x), "ratio", 9).t0 == 0.25
    assert set(mb.mboot((x, 4 * x), "ratio(y, x)", 9).t) == {4}


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (None, "Cannot read the file"),
        ("def f(x:\n", "SyntaxError.*line 1"),
        ("a = 1\nimport no_such_module", "ModuleNotFoundError in line 2"),
        ("raise SystemExit(3)", "SystemExit in line 1"),
        ("from math import sqrt", "defines no function"),
        ("def fine(x): ...\ndef mean(x): ...", "name mean .* is taken"),
        ("def log(x): ...", "name log .* is taken"),
        ("def ratio(x, *, unit): ...", "require nothing else"),
        ("def constant(): ...", "must take the sample"),
    ],
)
def test_a_bad_file_is_refused_and_adds_nothing(file, source, cause):
    if source is not None:
        file.write_text(source)
    before = dict(CATALOGUE)
    with pytest.raises(mb.InputError, match=cause):
        load_functions(file)
    assert before == CATALOGUE
