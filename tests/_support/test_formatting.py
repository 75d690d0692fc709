import io
import sys
from types import SimpleNamespace

import numpy as np
import pytest

import moonboot_lib as mb
from moonboot_lib._support.console import for_console
from moonboot_lib._support.formatting import format_interval, printed
from moonboot_lib.examples import load_example


def number(text):
    return float(text.replace("−", "-").replace(",", "").replace("∞", "inf"))


def intervals(count):
    """Of every size, lopsided, open, and with an end or the estimate close to 0 or 1."""
    rng = np.random.default_rng(16)
    for _ in range(count):
        below, above, offset = (10 ** rng.uniform(-5, 3, 3) * 10 ** rng.uniform(-3, 6)).tolist()
        start = rng.choice([0, 1]).item() + rng.choice([-1, 1]).item() * offset
        estimate = start + [0, below, -above][rng.integers(3)]
        below, above = (np.inf if rng.random() < 0.05 else each for each in (below, above))
        yield estimate, estimate - below, estimate + above


def test_rounding_never_changes_what_the_numbers_say():
    for exact in intervals(5000):
        shown = [number(text) for text in format_interval(*exact)]
        assert shown[0] == pytest.approx(exact[0], rel=5e-3, abs=0), exact
        assert shown[1:] == pytest.approx(exact[1:], rel=5e-2, abs=0), exact
        assert shown[1] < min(shown[0], exact[0]) <= max(shown[0], exact[0]) < shown[2], exact
        for mark in (0, 1):
            assert np.array_equal(np.sign(np.array(shown) - mark), np.sign(np.array(exact) - mark))


@pytest.mark.parametrize(
    ("numbers", "expected"),
    [
        ((-12.45, -3100.0, 2950.0), ("−12.4", "−3,100", "2,950")),
        ((1.31, 1.0004, 1.72), ("1.31", "1.0004", "1.72")),
        ((0.2, -0.00234, 0.4), ("0.20", "−0.0023", "0.40")),
        ((1e-17, -0.5, 0.5), ("0.00", "−0.50", "0.50")),
        ((3e-9, 1e-9, 5e-9), ("3.0e-09", "1.0e-09", "5.0e-09")),
    ],
)
def test_examples(numbers, expected):
    assert format_interval(*numbers) == expected


def test_an_end_stays_on_its_side_of_the_null_value():
    assert format_interval(7.3, 5.004, 9.6).low == "5.0"
    assert format_interval(7.3, 5.004, 9.6, null=5).low == "5.004"


def test_a_ratio_keeps_its_conclusion():
    ratio = mb.compare(([1] * 8 + [0] * 192, [1] + [0] * 199), "share", kind="ratio")
    assert printed(ratio) == ("8", "1.2", "335")


def test_a_value_of_the_data_is_printed_as_it_is():
    losses = load_example("danish_fire_losses")["loss_million_kroner"]
    for statistic, value in {"max": losses.max(), "median": losses.median()}.items():
        assert printed(mb.analyze(losses, statistic)).estimate == str(value)


def test_what_a_console_cannot_show_is_spelled_out(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert for_console("Köln: β = −0.5") == "Köln: beta = -0.5"


@pytest.mark.parametrize(
    ("statistic", "high"), [("mean", "1.00"), ("mean(x) / 1", "0.9996"), ("share", "0.9996")]
)
def test_one_is_a_landmark_only_for_a_ratio_or_a_bound(statistic, high):
    result = mb.analyze([0, 1, 1 if statistic == "share" else 2] * 20, statistic)
    answer = SimpleNamespace(statistic=result.statistic, settings=result.settings, estimate=0.667)
    answer.confidence_interval = (0.39, 0.9996)
    assert printed(answer).high == high
