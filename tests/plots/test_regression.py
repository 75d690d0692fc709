import numpy as np
import pytest

import moonboot_lib as mb
from moonboot_lib.export import DataSource, table_report
from moonboot_lib.groups import solve_table, split_for
from moonboot_lib.plots.forest import samples_of
from moonboot_lib.plots.regression import line_chart
from moonboot_lib.sampling.execution import Execution
from tests.tables import PENGUINS

OUTCOME, PREDICTOR = "bill_length_mm", "body_mass_g"


def table(terms, kind="regression", **options):
    return mb.analyze_each(
        PENGUINS, f"{kind}({OUTCOME} ~ {terms})", n_resamples=100, **options
    ).table


def test_each_group_has_its_least_squares_line_inside_its_band():
    found = table(PREDICTOR, by="species")
    traces = line_chart(found).figure.data
    lines, bands = ([t for t in traces if t.mode == mode] for mode in ("lines", "none"))
    assert len(lines) == 3
    for line, band in zip(lines, bands, strict=True):
        rows = PENGUINS[PENGUINS["species"] == line.name].dropna(subset=[OUTCOME, PREDICTOR])
        assert line.y == pytest.approx(
            np.polyval(np.polyfit(rows[PREDICTOR], rows[OUTCOME], 1), line.x)
        )
        low, high = np.split(band.y, 2)
        assert ((low < line.y) & (line.y < high[::-1])).all()
    assert "Each group's line estimates the mean" in line_chart(found).caption


def test_only_one_predictor_of_numbers_has_a_line():
    median = table(PREDICTOR, "quantile_regression")
    assert "the median of" in line_chart(median).caption
    assert not line_chart(table("sex"))
    assert not line_chart(table(f"{PREDICTOR} + bill_depth_mm"))
    assert not line_chart(mb.analyze(PENGUINS, f"mean({OUTCOME})").table)


def test_the_report_draws_the_line_of_results_that_keep_no_data():
    kept = table(PREDICTOR)
    asked = kept.settings, kept.question
    bare = solve_table(split_for(PENGUINS, *asked), *asked, Execution(keeps_data=False))
    source = DataSource("example", "penguins", columns=(OUTCOME, PREDICTOR))
    assert "<h3>The fitted line</h3>" in table_report(bare, source, samples=samples_of(kept))
