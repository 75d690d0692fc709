import csv
import io

import numpy as np
import pandas as pd
import pytest

from moonboot_lib import diagnostics
from moonboot_lib.export import all_curves, curves_csv, replicates_csv
from tests.export.cases import VALUES, analysed, named


def read(text):
    return pd.read_csv(io.StringIO(text), engine="pyarrow")  # older parsers round


def test_replicates_keep_every_digit_and_undefined_ones_are_empty():
    _, result = analysed("1 / sum(x > 4)", m=6)
    text = replicates_csv(result)
    assert np.isnan(result.boot.t).any()
    assert "nan" not in text
    np.testing.assert_array_equal(read(text)["value"], result.boot.t)
    assert set(read(text)["m"]) == {6}


def test_curves_hold_the_points_behind_the_result_and_those_on_screen():
    problem, result = analysed("max", m="bickel")
    politis = diagnostics.choose_size(problem, "politis")
    table = read(curves_csv(all_curves(problem, result, [politis, result.size_choice])))
    points = {
        key: rows.set_index("m")["value"] for key, rows in table.groupby(["curve", "quantity"])
    }
    fit = result.rate.fit
    assert points["bickel", "kolmogorov_distance"].idxmin() == result.m
    assert points["bickel", "kolmogorov_distance"].index.is_unique
    assert points["politis", "volatility"].idxmin() == politis.m
    assert tuple(points[f"rate_{fit.method}", "spread"]) == fit.spreads
    line = points[f"rate_{fit.method}", "fitted_spread"]
    assert np.polyfit(np.log(line.index), np.log(line), 1)[0] == pytest.approx(-fit.beta)
    assert (points["interval", "low"] == VALUES.max()).all()


def test_no_cell_is_anything_but_a_number_or_a_word():
    problem, result = analysed("-mean(x)", named("=1+1"))
    text = replicates_csv(result) + curves_csv(all_curves(problem, result))
    cells = {cell for row in csv.reader(io.StringIO(text)) for cell in row}
    numbers = [float(cell) for cell in cells if not cell.isidentifier()]
    assert min(numbers) < 0
