"""The estimates, the replicates and the curves as CSV, and the estimates as a table for a paper.

A spreadsheet takes a cell that starts with = or the like for a formula, so such text is written
with an apostrophe in front.
"""

import csv
import io
import math
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from moonboot_lib.diagnostics import IntervalPath, interval_path
from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.export.wording import Answer, own_rows, reading_rows, table_of
from moonboot_lib.methods.rate_fit import RateFit
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.problem import Problem
from moonboot_lib.result import Result
from moonboot_lib.sampling.cells import label_text

Curve = RateFit | SizeChoice | IntervalPath

PAPER_STYLES = {"tabs": "Word or Excel", "markdown": "Markdown", "latex": "LaTeX"}

_IN_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {sign: f"{{{sign}}}" for sign in "[*"}
    | {sign: f"${sign}$" for sign in "<>|"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"−": "$-$", "∞": r"$\infty$"}
)


def for_excel(table: str) -> bytes:
    """CSV as a download. Without the byte order mark, Excel takes UTF-8 for the local encoding."""
    return table.encode("utf-8-sig", errors="backslashreplace")


def table_csv(outcome: Answer) -> str:
    """A row for each answer, unrounded. Two groups that are compared come before their contrast."""
    table = table_of(outcome)
    records = _records(table)
    if table.contrasts and table.headline is not None:
        records = _records(own_rows(table)) | {Key(table.kind): next(iter(records.values()))}
    parts = _parts(records) or ["group"]
    columns = list(dict.fromkeys(name for record in records.values() for name in record))
    rows = ([*_labels(key, parts), *map(record.get, columns)] for key, record in records.items())
    return _as_csv([*parts, *columns], rows)


groups_csv = table_csv


def _records(table: Estimates) -> dict[Key, dict[Any, Any]]:
    null, answers = table.question.null, table.answers
    frame = replace(table, question=replace(table.question, null=None)).to_frame()
    frame = frame.drop(columns="label", errors="ignore").reset_index(drop=True)
    for name, dates in frame.select_dtypes("datetime").items():
        frame[name] = dates.astype(str).where(dates.notna())  # without a time of 00:00:00
    cells = frame.astype(object).where(frame.notna(), None).to_dict("records")
    records = dict(zip(table.order or answers, cells, strict=True))
    if null is not None:
        for key, row in answers.items():
            p = row.p_value(null)
            records[key] |= {"p_value": float(p), "p_value_is_bound": p.is_bound}
    return records


def _parts(keys: Collection[Key]) -> list[str]:
    parts = ("group", "against", "output")
    return [part for part in parts if any(getattr(key, part) is not None for key in keys)]


def _labels(key: Key, parts: Sequence[str]) -> list[str]:
    labels = (getattr(key, part) for part in parts)
    return ["all" * (key == Key()) if label is None else label_text(label) for label in labels]


def replicates_csv(result: Answer) -> str:
    """One row per subsample. The value is empty where the statistic is undefined."""
    table = table_of(result)
    results = table.results
    if table.kind == "function":  # of two samples, which has replicates of its own
        results = {key: pair.joint for key, pair in table.contrasts.items() if pair.joint}
    parts = _parts(results)
    labels = {key: _labels(key, parts) for key in results}
    rows = (
        (*labels[key], number, each.m, None if math.isnan(value) else value)
        for key, each in results.items()
        for number, value in enumerate(each.boot.t.tolist(), start=1)
    )
    return _as_csv((*parts, "replicate", "m", "value"), rows)


def all_curves(problem: Problem, result: Result, shown: Iterable[Curve] = ()) -> list[Curve]:
    """The curves behind the result, its interval at other sizes, and those that are `shown`."""
    result = result.by_subsampling
    candidates = [result.rate.fit, result.size_choice, *shown]
    by_name = {name_of(curve): curve for curve in candidates if curve is not None}
    if "interval" not in by_name:
        by_name["interval"] = interval_path(problem, result.interval, result.scaling.tau)
    return [curve for curve in by_name.values() if len(curve.sizes)]


def name_of(curve: Curve) -> str:
    if isinstance(curve, IntervalPath):
        return "interval"
    return f"rate_{curve.method}" if isinstance(curve, RateFit) else curve.method


def curves_csv(curves: Iterable[Curve]) -> str:
    """One row per point of each curve."""
    rows = (
        (name_of(curve), quantity, f"{size:.12g}", float(value))
        for curve in curves
        for quantity, values in _series(curve)
        for size, value in zip(curve.sizes, values, strict=True)
    )
    return _as_csv(("curve", "quantity", "m", "value"), rows)


def _series(curve: Curve) -> Iterator[tuple[str, Iterable[float]]]:
    if isinstance(curve, RateFit):
        yield "spread", curve.spreads
        yield "fitted_spread", map(curve.fitted_spread, curve.sizes)
    elif isinstance(curve, SizeChoice):
        yield SIZE_RULES[curve.method].criterion.name, curve.values
    else:
        yield "low", curve.low
        yield "high", curve.high


def paper_table(table: Estimates, style: str = "tabs") -> str:
    """The rounded answers, as text to paste into a document in one of `PAPER_STYLES`."""
    records = list(reading_rows(table).values())
    titles = [title for title in records[0] if title != "Trust"]
    rows = [titles, *([" ".join(row.get(t, "").split()) for t in titles] for row in records)]
    if style == "latex":
        head, *body = (" & ".join(c.translate(_IN_LATEX) for c in row) + r" \\" for row in rows)
        start = rf"\begin{{tabular}}{{{'l' * len(titles)}}}"
        lines = [start, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"]
    elif style == "markdown":
        escaped = ([re.sub(r"([\\`*_<>\[\]|$&~])", r"\\\1", c) for c in row] for row in rows)
        head, *body = (f"| {' | '.join(row)} |" for row in escaped)
        lines = [head, "|" + "---|" * len(titles), *body]
    else:
        lines = ["\t".join(str(_as_text(cell)) for cell in row) for row in rows]
    return "\n".join(lines) + "\n"


def _as_text(cell: object) -> object:
    is_risky = isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@＝＋－＠"))
    return f"'{cell}" if is_risky else cell


def _as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_as_text(cell) for cell in row] for row in rows)
    return text.getvalue()
