"""Replicates and curves as CSV.

No cell holds a user's text, so a spreadsheet has nothing that it could take for a formula.
"""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence

from moonboot_lib.export.curves import Curve, name_of
from moonboot_lib.methods.rate_fit import RateFit
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.result import Result


def replicates_csv(result: Result) -> str:
    """One row per subsample. The value is empty where the statistic is undefined."""
    rows = (
        (number, result.m, None if math.isnan(value) else value)
        for number, value in enumerate(result.boot.t.tolist(), start=1)
    )
    return _as_csv(("replicate", "m", "value"), rows)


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


def _as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(rows)
    return text.getvalue()
