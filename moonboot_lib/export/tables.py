"""Replicates, curves and groups as CSV.

A spreadsheet takes a cell that starts with = or the like for a formula, so such text is written
with an apostrophe in front.
"""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from moonboot_lib.export.curves import Curve, name_of
from moonboot_lib.groups import Comparison, GroupResults
from moonboot_lib.groups.splitting import label_text
from moonboot_lib.methods.rate_fit import RateFit
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.result import Result


def for_excel(table: str) -> bytes:
    """CSV as a download. Without the byte order mark, Excel takes UTF-8 for the local encoding."""
    return table.encode("utf-8-sig", errors="backslashreplace")


def replicates_csv(result: Result) -> str:
    """One row per subsample. The value is empty where the statistic is undefined."""
    return _as_csv(("replicate", "m", "value"), _replicates(result))


def _replicates(result: Result) -> Iterator[tuple[int, int, float | None]]:
    for number, value in enumerate(result.boot.t.tolist(), start=1):
        yield number, result.m, None if math.isnan(value) else value


def curves_csv(curves: Iterable[Curve]) -> str:
    """One row per point of each curve."""
    rows = (
        (name_of(curve), quantity, f"{size:.12g}", float(value))
        for curve in curves
        for quantity, values in _series(curve)
        for size, value in zip(curve.sizes, values, strict=True)
    )
    return _as_csv(("curve", "quantity", "m", "value"), rows)


def groups_csv(outcome: GroupResults | Comparison) -> str:
    """One row per group, and a last one for their difference or ratio."""
    groups = outcome.groups if isinstance(outcome, Comparison) else outcome
    frame = groups.to_frame().rename(index=label_text).reset_index(names="group")
    rows: list[dict[Any, Any]] = frame.astype(object).where(frame.notna(), None).to_dict("records")
    if isinstance(outcome, Comparison):
        ends = outcome.confidence_interval._asdict()
        rows.append({"group": outcome.kind, "estimate": outcome.estimate, **ends})
    return _as_csv(list(frame.columns), ([row.get(name) for name in frame] for row in rows))


def group_replicates_csv(groups: GroupResults) -> str:
    rows = (
        (label_text(label), *row) for label, result in groups.items() for row in _replicates(result)
    )
    return _as_csv(("group", "replicate", "m", "value"), rows)


def _series(curve: Curve) -> Iterator[tuple[str, Iterable[float]]]:
    if isinstance(curve, RateFit):
        yield "spread", curve.spreads
        yield "fitted_spread", map(curve.fitted_spread, curve.sizes)
    elif isinstance(curve, SizeChoice):
        yield SIZE_RULES[curve.method].criterion.name, curve.values
    else:
        yield "low", curve.low
        yield "high", curve.high


def _as_text(cell: object) -> object:
    is_risky = isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@＝＋－＠"))
    return f"'{cell}" if is_risky else cell


def _as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_as_text(cell) for cell in row] for row in rows)
    return text.getvalue()
