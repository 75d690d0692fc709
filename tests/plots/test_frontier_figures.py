import numpy as np
import pandas as pd
import pytest

import moonboot_lib as mb
from moonboot_lib.plots import frontier as plots

SHOPS = pd.DataFrame(
    {"shop": ["<b>A", *"BCDE"], "staff": [1, 3, 6, 2, 6], "sales": [2, 6, 8, 2, 6]}
)


def units_of(statistic):
    table = mb.analyze_each(SHOPS, statistic, label="shop", n_resamples=50).table
    (units,) = plots.units_by_group(table).values()
    return units


def test_the_units_are_ranked_and_their_names_stay_text():
    figure = plots.ranking_chart(units_of("dea(sales ~ staff)")).figure
    assert list(figure.data[-1].y) == pytest.approx([1, 1, 1, 0.75, 0.5])
    assert figure.layout.xaxis.ticktext[-2:] == ("E", "D")
    assert "&#60;b&#62;A" in figure.layout.xaxis.ticktext


@pytest.mark.parametrize(
    ("statistic", "heights"),
    [
        ("dea(sales ~ staff)", [2, 4, 6, 8]),
        ('dea(sales ~ staff, orientation="input")', [2, 4, 6, 8]),
        ('dea(sales ~ staff, returns="constant")', [2, 4, 6, 12]),
        ("fdh(sales ~ staff)", [2, 2, 6, 8]),
    ],
)
def test_the_frontier_is_drawn_with_the_subsamples_inside_it(statistic, heights):
    *subsamples, whole, _ = plots.frontier_charts(units_of(statistic))[1].figure.data
    assert list(whole.x[1:-1]) == [1, 2, 3, 6]
    assert list(whole.y[1:-1]) == pytest.approx(heights)
    gaps = [np.interp(line.x[1:], whole.x[1:], whole.y[1:]) - line.y[1:] for line in subsamples]
    assert np.concatenate(gaps).min() > -1e-9
    assert np.concatenate(gaps).max() > 0 or "constant" in statistic


def test_the_summary_says_what_the_median_score_means():
    units = units_of('dea(sales ~ staff, "constant", "input")')
    assert plots.summary(units) == (
        "2 of the 5 units are on the frontier. The median score is 0.67: such a unit could produce "
        "its outputs with 67% of each input."
    )


def test_another_table_has_no_frontier():
    assert not plots.units_by_group(mb.analyze_each(SHOPS, "mean(sales)", by=[0] * 5).table)
