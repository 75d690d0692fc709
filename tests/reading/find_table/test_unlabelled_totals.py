"""Totals that no label gives away are pointed out, and sound data are left in peace."""

import numpy as np
import pandas as pd
import pytest

from moonboot_lib.reading import read_table
from moonboot_lib.reading.find_table.totals import totals_caution

GROUPS = np.split(np.random.default_rng(0).integers(500, 90_000, 18), [4, 11, 13])
SUMS = [group.sum() for group in GROUPS]
MEMBERS = list(np.concatenate(GROUPS))
ABOVE = [value for group in GROUPS for value in (group.sum(), *group)]
LAYOUTS = {
    "total first": ([sum(SUMS), *MEMBERS], [1]),
    "total among the rows": ([*MEMBERS[:7], sum(SUMS), *MEMBERS[7:]], [8]),
    "total and subtotals first": ([sum(SUMS), *SUMS, *MEMBERS], [1, 2, 3, 4, 5]),
    "subtotals above": (ABOVE, [1, 6, 14, 17]),
    "total and subtotals above": ([sum(SUMS), *ABOVE], [1, 2, 7, 15, 18]),
    "subtotals below": ([v for group in GROUPS for v in (*group, group.sum())], [5, 13, 16, 22]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_totals_are_named_and_kept(layout):
    values, rows = LAYOUTS[layout]
    frame = pd.DataFrame({"place": "somewhere", "x": values})
    assert f": row {', row '.join(map(str, rows))}." in read_table(frame.to_parquet()).cautions[0]
    table = read_table(frame.to_csv(index=False).encode())
    assert "total or subtotal" in table.cautions[0]
    assert table.frame["x"].tolist() == values


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng, n: rng.integers(1, 6, n),
        lambda rng, n: rng.poisson(0.7, n),
        lambda rng, n: np.sort(np.ceil(10 * rng.pareto(1, n)))[::-1],
        lambda rng, n: np.round(rng.lognormal(0, 2, n), 1),
        lambda rng, n: np.round(300 + rng.normal(0, 0.1, n).cumsum(), 1),
        lambda rng, n: np.arange(n) + rng.integers(0, 2000),
        lambda rng, n: np.resize(np.arange(1, rng.integers(3, 13)), n),
    ],
)
def test_sound_data_get_no_caution(draw):
    rng = np.random.default_rng(0)
    columns = [draw(rng, n).astype(float) for n in rng.integers(6, 60, 100)]
    assert [column for column in columns if totals_caution([column], str)] == []
