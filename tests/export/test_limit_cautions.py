"""Whether an answer depends on the values that were kept at a limit."""

import numpy as np
import pytest

import moonboot_lib as mb
from moonboot_lib.export.limit_cautions import limit_cautions
from moonboot_lib.reading import read_pasted
from moonboot_lib.sampling.execution import Execution


def caution(below, statistic, sign="<"):
    values = np.random.default_rng(0).uniform(2, 9, 200 - below).round(3)
    limit = "<1" if sign == "<" else ">10"
    table = read_pasted("\n".join(["x", *map(str, values), *[limit] * below]))
    untouched = table.frame.copy()

    result = mb.analyze(table.frame, statistic, rng=1)
    (sentence,) = limit_cautions(table, ["x"], result.table, Execution())
    assert table.frame.equals(untouched)
    return sentence


@pytest.mark.parametrize(
    ("below", "statistic", "sign", "words"),
    [
        (5, "median", "<", "does not depend"),
        (5, "median", ">", "does not depend"),
        (90, "median", "<", "The interval, but not the estimate, depends"),
        (150, "median", "<", "instead of 1."),
        (5, "mean", "<", "moved to near 0, the estimate would be"),
        (5, "max", ">", "instead of 10."),
    ],
)
def test_the_sentence(below, statistic, sign, words):
    assert words in caution(below, statistic, sign)


def test_no_sentence_and_no_work_without_such_values():
    assert limit_cautions(read_pasted("x,y\n1,<2\n3,4"), ["x"], None, None) == ()


def test_ties_at_the_limit_are_broken():
    assert "would be 0.005 instead of 0.1" in caution(20, lambda x: np.mean(x == x.min()))
