import numpy as np
import pandas as pd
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


SITES = """
import numpy as np

def gaps(value, treated, site):
    return {
        name: value[(site == name) & (treated == 1)].mean() - value[site == name].mean()
        for name in ("north", "south")
    }

def commonest(site):
    return np.unique(site, return_counts=True)[1].max() / len(site)

def gini(x):
    return 7 + x.mean()
"""


@pytest.fixture
def trial(file):
    file.write_text(SITES)
    load_functions(file)
    rng = np.random.default_rng(3)
    site = rng.choice(["north", "south", None], 120, p=[0.6, 0.3, 0.1])
    return pd.DataFrame(
        {"cost": rng.lognormal(size=120), "drug": rng.choice(["yes", "no"], 120), "site": site}
    )


@pytest.mark.parametrize(
    ("statistic", "columns", "change"),
    [
        ("gaps", ["cost", "drug", "site"], np.asarray),
        ("gaps(cost, drug, site)", None, np.asarray),
        ("gaps(log(cost), drug, site)", None, np.log),
    ],
)
def test_a_function_takes_three_columns_with_labels_and_returns_two_values(
    trial, statistic, columns, change
):
    table = mb.analyze_each(trial, statistic, columns=columns, tau=0.5, m=50, n_resamples=100)
    south = trial[trial["site"] == "south"]
    expected = change(south["cost"][south["drug"] == "yes"]).mean() - change(south["cost"]).mean()
    assert list(table) == ["north", "south"]
    assert table["south"].estimate == pytest.approx(expected)
    assert table["south"].n == trial["site"].notna().sum()


def test_a_function_of_one_column_gets_its_labels_as_text(trial):
    boot = mb.analyze(trial, "commonest(site)", tau=0.5, m=30, n_resamples=100)
    assert boot.estimate == pytest.approx(trial["site"].value_counts(normalize=True).max())


@pytest.mark.parametrize(
    ("statistic", "cause"),
    [
        ("gaps(cost, site)", r"gaps\(value, treated, site\)"),
        ("gaps(log(cost - 1), drug, site)", r"log\(cost - 1\) is undefined"),
        ("commonest(cost, site)", "an argument for each column"),
    ],
)
def test_a_call_that_does_not_fit_is_explained(trial, statistic, cause):
    with pytest.raises(mb.InputError, match=cause):
        mb.analyze_each(trial, statistic)


def test_a_file_keeps_its_own_gini_although_that_is_now_listed(trial):
    assert mb.mboot(np.arange(41.0), "gini", 9).t0 == 27


def test_weights_reach_a_function_with_labels_and_several_values(file):
    file.write_text(
        "import numpy as np\n"
        "def means(value, weights, site):\n"
        "    return {s: np.average(value, weights=weights * (site == s)) for s in 'ab'}"
    )
    load_functions(file)
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {"v": rng.normal(size=80), "w": rng.uniform(1, 5, 80), "site": rng.choice(["a", "b"], 80)}
    )
    quick, own = {"tau": 0.5, "m": 30, "n_resamples": 100}, table[table["site"] == "b"]
    weighted = mb.analyze_each(table, "means(v, site)", weights="w", **quick)
    as_a_column = mb.analyze_each(table, "means(v, w, site)", **quick)
    for found in (weighted, as_a_column):
        assert found["b"].estimate == pytest.approx(np.average(own["v"], weights=own["w"]))
    with pytest.raises(mb.InputError, match="a column for each of its arguments"):
        mb.analyze_each(table, "means(v, site)")
