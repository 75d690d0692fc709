"""The paper's studies at its full size, beside its figures: `python benchmarks/paper.py [SECTION]`.

`rates` is the whole preset `rate_table`. `coverages` are the three that the paper's text states,
each on its 10,000 data sets. For a whole coverage preset, use `moonboot study --preset P --full`.
"""

import math
import time
from collections.abc import Iterator, Sequence

import pandas as pd
from tables import Row, run_sections

from moonboot_lib.simulation.studies.cells import Cell
from moonboot_lib.simulation.studies.presets import PRESETS, beside_the_paper
from moonboot_lib.simulation.studies.runner import run_cells

STATED = (
    ("chosen_m", "shorth", "politis", 100),
    ("inconsistent", "first_value", "fixed_1/2", 100),
    ("inconsistent", "sum_minus_squares", "fixed_1/2", 5000),
)


def table_of(cells: Sequence[Cell]) -> tuple[pd.DataFrame, str]:
    start = time.process_time()
    *_, last = run_cells(cells, workers=1)
    (table,) = beside_the_paper(last).values()
    return table, f"{time.process_time() - start:.0f} s"


def rates() -> Iterator[Row]:
    yield "statistic", "spread", "γ", "n", "mean β", "the paper", "difference in standard errors"
    table, seconds = table_of(PRESETS["rate_table"].cells(full=True))
    for row in table.to_dict("records"):
        # The paper's mean is of as many data sets, so the difference has twice the variance.
        error = row["sd_beta"] * math.sqrt(2 / row["datasets"])
        yield (
            row["statistic"],
            row["method"],
            f"{row['gamma_low']} to {row['gamma_high']}",
            str(row["n"]),
            f"{row['mean_beta']:.3f}",
            f"{row['paper']:.3f}",
            f"{(row['mean_beta'] - row['paper']) / error:+z.1f}",
        )
    yield "processor time", seconds, *[""] * 5


def coverages() -> Iterator[Row]:
    yield "statistic", "method", "n", "coverage", "the paper", "processor time"
    for preset, *wanted in STATED:
        cells = [
            cell
            for cell in PRESETS[preset].cells(full=True)
            if cell.kind == "coverage"
            and [cell.identity()[name] for name in ("statistic", "method", "n")] == wanted
        ]
        table, seconds = table_of(cells)
        row = table.iloc[0]
        found = f"{row['coverage']:.3f} ({row['coverage_low']:.3f} to {row['coverage_high']:.3f})"
        yield *map(str, wanted), found, f"about {row['paper']}", seconds


if __name__ == "__main__":
    run_sections(__doc__, rates, coverages)
