import re

import pandas as pd

import moonboot_lib as mb
from moonboot_lib.simulation.studies.presets import PRESETS, beside_the_paper
from moonboot_lib.simulation.studies.runner import run_cells
from moonboot_lib.simulation.studies.tables import readable, what_it_found


def test_only_a_point_whose_whole_bar_is_below_the_level_is_short():
    cells = mb.Study(["xi"], [50, 100], ["goetze", "default", "hulc"]).cells()
    rows = pd.DataFrame(
        {
            "method": [cell.method.name for cell in cells],
            "coverage": [0.6, 0.93, 0.8, 0.97, 0.92, 0.96],
            "coverage_high": [0.7, 0.96, 0.9, 0.99, 0.951, 0.98],
            "warned": [0, 0, 0.5, 0.1, 0, 0],
            "refused": [0, 0, 0.25, 0, 0, 0],
            "relative_length": [0.5, 0.9, 0.7, 1.2, 1.0, 1.4],
            "level": 0.95,
        }
    )
    assert what_it_found({"coverage": rows}, cells) == (
        "With moonboot's default, the coverage is 80% to 97%: clearly short of 95% at 1 of 2 "
        "points; there it warned of or refused 75% of the data sets. Of the others, these fall "
        "clearly short: Götze's m at 1 of 2 points (lowest 60%). Nowhere clearly short: HulC."
    )
    assert what_it_found({"coverage": rows[-2:]}, cells) == (
        "With HulC, the coverage is 92% to 96%: nowhere clearly short of 95%, at 1.0 to 1.4 times "
        "the ideal length."
    )


def test_a_range_that_falls_short_is_not_rounded_up_to_the_level():
    row = mb.run_study(mb.Study(["mean"], 20, n_datasets=2), workers=1)
    rows = pd.concat([row] * 3).assign(
        coverage=0.928, coverage_low=0.902, coverage_high=[0.9476, 0.9497, 0.951]
    )
    assert readable("coverage", rows)["coverage"].tolist() == [
        "0.928 (0.902–0.948)",
        "0.928 (0.9020–0.9497)",
        "0.928 (0.90–0.95)",
    ]


def found_by(cells):
    *_, last = run_cells(cells, workers=1)
    tables = beside_the_paper(last)
    return what_it_found(tables, cells), *tables.values()


def test_the_rates_are_those_of_the_table():
    text, table = found_by(PRESETS["rate_table"].cells(n_datasets=1, sizes=[100]))
    betas = table[table["statistic"] == "max"]["mean_beta"]
    assert f"{betas.min():.2f} to {betas.max():.2f} for the maximum (theory: 1)" in text
    assert text.endswith(f" {(table['mean_beta'] - table['paper']).abs().max():.2f}.")


def test_the_curves_picks_stand_beside_the_m_that_analyze_takes():
    cells = PRESETS["volatility"].cells(sizes=[100], n_resamples=50)
    text, table = found_by(cells)
    (default,) = {mb.analyze(c.case.model.draw(100, 1), c.case.statistic).m for c in cells}
    assert list(map(int, re.findall(r"m = (\d+)", text))) == [*table["m"][table["lowest"]], default]
