"""Write docs/validation/coverage_tables.md: `python benchmarks/coverage_tables.py [--store FILE]`.

It takes about an hour on two cores. With a store, an interrupted run resumes. `--estimators`
prints the table of the other listed statistics instead, in about ten minutes.
"""

import argparse
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from tables import markdown

import moonboot_lib as mb
from moonboot_lib.simulation import get_model

DATASETS = 2000
DATASETS_FOR_RIVALS = 500
DATASETS_FOR_SLOW_BCA = 200  # its jackknife takes n² steps, which is too much at n = 5000
SIZES = (50, 200, 1000, 5000)
PAPER = [("power", "mean"), ("uniform", "max"), ("normal", "shorth"), ("linear", "xi")]
RIVALS = {"bickel": "paper's route", "ordinary": "ordinary", "bca": "BCa"}

# The default was tuned on the paper's cases and on these; every other case only judges it.
TUNED_ON = [
    *(
        ("exponential", name)
        for name in ("mean", "trimmed_mean", "median", "quantile", "sd", "variance", "iqr")
    ),
    ("pareto(1.5)", "mean"),
    *((model, "max") for model in ("triangular", "beta(2, 2)", "beta(2, 5)")),
    ("power(2)", "min"),
    ("two_humps", "shorth"),
    ("uniform", "min"),
    ("uniform", "range"),
    *(("bivariate_normal", name) for name in ("xi", "pearson", "spearman")),
]
HELD_OUT = [
    *(
        (model, name)
        for name in ("mean", "trimmed_mean", "median", "quantile", "sd", "variance", "iqr")
        for model in ("t(5)", "lognormal", "two_humps")
    ),
    *((model, "max") for model in ("power(2)", "beta(4, 1.5)", "beta(1, 3)")),
    *((model, "min") for model in ("exponential", "beta(2, 5)", "pareto(3)")),
    *((model, "range") for model in ("power(1)", "beta(2, 2)", "beta(0.5, 0.5)")),
    *((model, "shorth") for model in ("t(5)", "lognormal", "beta(2, 5)")),
    *(
        (model, name)
        for name in ("xi", "pearson", "spearman")
        for model in ("sine", "growth", "independent")
    ),
]
OTHERS = sorted(TUNED_ON + HELD_OUT, key=lambda case: list(mb.CATALOGUE).index(case[1]))

# For each, the models that its default was chosen on, and those that only judge it.
ESTIMATORS = {
    "weighted_mean": (["weighted"], ["skewed_weighted", "weighted(0.5, -0.8)", "weighted(1)"]),
    "half_sample_mode": (["normal", "lognormal(0.5)"], ["t(3)", "beta(2, 5)", "two_humps"]),
    "slope": (["linear", "bivariate_normal"], ["growth", "parabola"]),
    "auc": (
        ["two_classes", "two_classes(2, 0.2)"],
        ["skewed_classes", "two_classes(1, 0.3, 2)", "two_classes(1, 0.1)"],
    ),
    "cutpoint": (
        ["two_classes", "two_classes(2, 0.2)"],
        ["skewed_classes", "two_classes(1, 0.3, 2)", "two_classes(1, 0.1)"],
    ),
    "change_point": (
        ["step(0.5)", "step(1)", "step", "step(4)"],
        ["skewed_step", "step(1.5, 0.8)"],
    ),
}
DATASETS_FOR_ESTIMATORS = 1000

INTRODUCTION = f"""# Coverage tables

Made by `python benchmarks/coverage_tables.py`; [coverage.md](coverage.md) reads them for you.

Each cell is {DATASETS:,} data sets, with R = 1000, so a coverage near 0.95 has a standard error of
0.005. The paper's route, the ordinary bootstrap and BCa get the first {DATASETS_FOR_RIVALS} (0.01).
A cell shows the **coverage**, and in brackets the median length over the ideal length. If at
least 5% of the data sets got a warning, `w` is that share, and `e` is the share that was either
covered or warned. A refusal, or an undefined BCa interval, counts as not covered. Cases marked *
were used to tune the default; the others were not.
"""


@dataclass(frozen=True)
class Column:
    heading: str
    n: int
    method: str = "default"
    level: float = 0.95
    digits: int | None = None
    datasets: int = DATASETS

    @property
    def n_datasets(self) -> int:
        if self.method == "bca" and self.n == SIZES[-1]:
            return DATASETS_FOR_SLOW_BCA
        return DATASETS_FOR_RIVALS if self.method in RIVALS else self.datasets


def by_size(sizes: Iterable[int], **options: Any) -> list[Column]:
    return [Column(f"n = {n}", n, **options) for n in sizes]


def beside_rivals(n: int) -> list[Column]:
    rivals = (Column(heading, n, method) for method, heading in RIVALS.items())
    return [Column("default", n), *rivals]


def tables() -> Iterator[tuple[str, Sequence[tuple[str, str]], list[Column]]]:
    yield "Other cases at n = 200", OTHERS, beside_rivals(200)
    for n in SIZES:
        note = f" (BCa: {DATASETS_FOR_SLOW_BCA} data sets)" if n == SIZES[-1] else ""
        yield f"The paper's cases at n = {n}{note}", PAPER, beside_rivals(n)
    yield "Other cases at n = 1000", OTHERS, by_size([1000])
    yield "Rate unknown: the paper's cases", PAPER, by_size(SIZES, method="unknown_rate")
    yield "Rate unknown: other cases", OTHERS, by_size([200], method="unknown_rate")
    for level in (0.9, 0.99):
        yield f"Level {level:.2f}: the paper's cases", PAPER, by_size(SIZES, level=level)
    levels = [Column(f"level {level:.2f}", 200, level=level) for level in (0.9, 0.99)]
    yield "Levels 0.90 and 0.99: other cases at n = 200", OTHERS, levels
    yield "Rounded to two significant digits: the paper's cases", PAPER, by_size(SIZES, digits=2)
    yield "Rounded to two significant digits: other cases", OTHERS, by_size(SIZES[1:3], digits=2)


def measure(cases: Sequence[tuple[str, str]], column: Column, store: Path | None) -> list[str]:
    study = mb.Study(
        [(get_model(model).with_parameters(digits=column.digits), name) for model, name in cases],
        column.n,
        column.method,
        n_datasets=column.n_datasets,
        confidence_level=column.level,
    )
    rows = mb.run_study(study, store=store).iterrows()
    return [cell(row, with_warnings=column.method not in RIVALS) for _, row in rows]


def cell(row: "pd.Series[Any]", *, with_warnings: bool) -> str:
    text = f"{row['coverage']:.3f}"
    if pd.notna(row["relative_length"]):
        text += f" ({row['relative_length']:.2f})"
    if with_warnings and (warned := row["warned"] + row["refused"]) >= 0.05:
        text += f" w {warned:.2f} e {row['covered_or_warned']:.3f}"
    return text


def estimator_rows(names: Iterable[str], store: Path | None) -> Iterator[list[str]]:
    columns = by_size(SIZES[1:3], datasets=DATASETS_FOR_ESTIMATORS)
    yield ["statistic", "model", *(column.heading for column in columns)]
    for name in names:
        tuned_on, held_out = ESTIMATORS[name]
        for model in tuned_on + held_out:
            cells = (measure([(model, name)], column, store)[0] for column in columns)
            yield [name, model + " *" * (model in tuned_on), *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--store", type=Path, help="keep finished cells in this file")
    parser.add_argument("--estimators", nargs="*", choices=ESTIMATORS, help="default: all of them")
    arguments = parser.parse_args()
    store = arguments.store
    if arguments.estimators is not None:
        for line in markdown(estimator_rows(arguments.estimators or ESTIMATORS, store)):
            print(line, flush=True)
        return
    sections = []
    for title, cases, columns in tables():
        rows = [["statistic", "model", *(column.heading for column in columns)]]
        figures = zip(*(measure(cases, column, store) for column in columns), strict=True)
        for (model, name), cells in zip(cases, figures, strict=True):
            rows.append([name, model + ("" if (model, name) in HELD_OUT else " *"), *cells])
        sections.append(f"## {title}\n\n" + "".join(f"{line}\n" for line in markdown(rows)))
        print(sections[-1], flush=True)
    page = Path(__file__).parent.parent / "docs" / "validation" / "coverage_tables.md"
    page.write_text("\n".join([INTRODUCTION, *sections]), encoding="utf-8")


if __name__ == "__main__":
    main()
