import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from moonboot_lib.export.methods import methods_paragraph, references_in
from moonboot_lib.methods.intervals import INTERVAL_TYPES, interval
from moonboot_lib.methods.size_rules import SIZE_RULES
from tests.export.cases import VALUES, analysed

PAIRS = np.column_stack([VALUES, np.sin(VALUES)])


@pytest.mark.parametrize(
    ("options", "said", "not_said"),
    [
        ({}, ["⌈n^(2/3)⌉ = 19", "β = 1/2, as theory", "^(1/2) in the interval"], "chosen"),
        ({"replace": True}, ["with replacement (Bickel, Götze and van Zwet, 1997)"], "divided"),
        ({"correction": False, "seed": 8, "m": 12}, ["m = 12 ", "seed 8"], "divided"),
        ({"tau": 0.4, "confidence_level": 0.9}, ["β = 0.4.", "A 90% conf"], "theory"),
        ({"tau": "estimate", "rate_method": "variance"}, ["estimated by", "Bertail"], "theory"),
        ({"tau": "estimate", "rate_method": "quantile"}, ["quantile range"], "Bertail"),
        (
            {"statistic": "sum_minus_squares"},
            ["giving −0.", "β = 0.1 was used instead"],
            "theory",
        ),
        (
            {"statistic": "mean(x) + 1", "tau": "estimate"},
            ["noise of such fits"],
            "allowed",
        ),
        ({"statistic": "mean(x) + 1"}, ["root mean square", "symmetric one", "n − 1"], "margin"),
        ({"statistic": "quantile(x, 0.99)", "interval": "skew"}, ["m = 20 observ"], "n^(2/3)"),
        ({"statistic": "quantile(x, 0.9)"}, ["exactly", "order statistics"], "subsamples"),
        ({"time": True}, ["stationary time series", "80 evenly spaced runs"], "random"),
        ({"alternative": "less"}, ["upper confidence bound", "at most"], "∞"),
        ({"interval": "inverted"}, ["r/(1 − r)"], "divided"),
        ({"statistic": "shorth"}, ["(1 − m/n)^(1/3) in the interval"], "rate fit"),
        ({"statistic": "max"}, ["one-sided", "in the rate fit"], "in the interval"),
        ({"interval": "sherman"}, ["needs no rate"], "β"),
        ({"m": "bickel", "q": 0.8}, ["q = 0.8", "in the choice of m"], "Račkauskas"),
        ({"m": "goetze", "n_repeats": 3}, ["averaged over 3", "Račkauskas"], "Sakov"),
        ({"statistic": "xi", "data": PAIRS}, ["Chatterjee, 2021", "of y against x"], "undefined"),
        ({"statistic": "1 / sum(x > 4)", "m": 6}, ["undefined"], "Chatterjee"),
    ],
)
def test_the_paragraph_says_what_was_done_and_nothing_else(options, said, not_said):
    paragraph = methods_paragraph(analysed(**options)[1])
    assert [words for words in said if words not in paragraph] == []
    assert not_said not in paragraph


def test_the_skew_interval_of_symmetric_replicates_is_what_the_paragraph_says():
    result = analysed()[1]
    assert "n − 1 degrees of freedom" in methods_paragraph(result)
    deviations = result.boot.t - result.estimate
    values = result.estimate + np.concatenate([deviations, -deviations])
    share = result.m / result.n
    margin = stats.t.ppf(0.975, result.n - 1) * values.std(ddof=1) * (share / (1 - share)) ** 0.5
    ends = interval("skew", replace(result.boot, t=values), result.scaling, 0.95)
    assert ends == pytest.approx((result.estimate - margin, result.estimate + margin))


def test_dropped_rows_are_mentioned():
    assert "Incomplete observations (3)" in methods_paragraph(analysed()[1], n_dropped=3)


def assert_references_match(paragraph):
    cited = set(re.findall(r"\((?:after )?([A-ZŠ]\w+)[^()]*, (\d{4})\)", paragraph))
    entries = references_in(paragraph)
    assert cited == {re.match(r"(\w+),.*?\((\d{4})\)", entry).groups() for entry in entries}


@pytest.mark.parametrize("kind", INTERVAL_TYPES)
def test_each_type_of_interval_has_the_references_that_it_cites(kind):
    assert_references_match(INTERVAL_TYPES[kind].procedure)


@pytest.mark.parametrize("method", SIZE_RULES)
def test_each_citation_has_its_reference_and_no_other_is_listed(method):
    paragraph = methods_paragraph(analysed(m=method, n_outer=10, replace=True)[1])
    assert "(Dalitz and Lögler, 2025)" in paragraph
    assert_references_match(paragraph)
