"""Least squares and quantile regression, with an output for each coefficient."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import starmap
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.statistics.catalogue.relations import RELATION
from moonboot_lib.statistics.formula.tokens import as_label, as_name
from moonboot_lib.statistics.influence import Influence
from moonboot_lib.statistics.linear_model import LinearFit, Predictor, fit
from moonboot_lib.statistics.model import Model, ModelKind, Option, Side
from moonboot_lib.statistics.statistic import Statistic, needs_rows, smooth, usual_size
from moonboot_lib.statistics.weighted import Weighted
from moonboot_lib.warning import AnalysisWarning

if TYPE_CHECKING:
    from moonboot_lib.sampling.sample import Sample

INTERCEPT = "intercept"
MOST_CELLS = 50_000_000
"""Rows times coefficients. Each takes 8 bytes."""

_SPARE_ROWS = 4  # beyond one for each coefficient, so that a subsample has two
_ROWS_FOR_EACH_COEFFICIENT = 25
_ROWS_BEHIND_ONE = 15  # in a subsample, of those on which a coefficient rests
_MOST_ROWS_FOR_RARE = 100_000
_FEWEST_OF_A_LABEL = 10
_FEWEST_BEYOND = 2  # rows beyond a fitted quantile, for each coefficient or of a label
_FEWEST_CARRYING = 2.5  # below this, one row has some 60% of the say
_FEWEST_ERRORS = 3  # likewise for the residuals; normal ones count as a third of the rows
_TERMS_NAMED = 4


def _build(model: Model) -> Statistic:
    p, names = _quantile_of(model), [term.name for term in model.right]
    on = f"{len(names)} terms" if len(names) > _TERMS_NAMED else _and(names)
    kind = LEAST_SQUARES if p is None else QUANTILE
    opening = "regression" if p is None else f"{p:g} quantile regression"
    return smooth(
        model.text,
        f"{opening} of {model.left[0].name} on {on}",
        kind.explanation,
        needs_rows,
        weighted=Weighted(needs_rows),
        columns=1 + len(model.right),
        interval="skew" if p is None else "norm",
        rate_reason="Theory gives the rate β = 0.50 for every coefficient.",
        question=RELATION,
        for_sample=partial(_for_sample, model),
    )


def _quantile_of(model: Model) -> float | None:
    return float(model.options["p"]) if model.options else None


def _and(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _predictors(model: Model) -> Iterator[Predictor]:
    for column, term in enumerate(model.right, start=1):
        if not term.labels:
            yield Predictor(f"`{term.name}`" if term.name == INTERCEPT else term.name, column)
        for code, label in list(enumerate(term.labels))[1:]:
            yield Predictor(f"{term.name}: {label}", column, code)


def _for_sample(model: Model, sample: "Sample") -> Statistic:
    """With an output for each coefficient of the model, also those that these rows lack."""
    predictors, refusals = _estimable(model, sample.columns)
    _check_rows(model, sample.n, len(predictors) + 1)
    fitted = fit(predictors, _quantile_of(model), sample.columns, sample.weights)
    if not (residuals := fitted.residuals(sample.columns)).any():
        raise InputError(
            f"'{model.left[0].name}' is the same in all rows, or follows exactly from the terms. "
            "No error is left from which to build an interval."
        )
    places = {name: place for place, name in enumerate(_names(predictors))}
    names, k = _names(_predictors(model)), len(places)
    if refusals:
        fitted = replace(fitted, reported=tuple(places.get(name, 0) for name in names))
    supports = [_support(model, fitted, place, sample, residuals) for place in range(k)]
    fewest = min(each.rows for each in supports)
    size = _default_size(fitted, fewest, sample)
    # The check halves m, where a fit of a quantile, to a run or to few rows is erratic anyway.
    can_halve = size[0] / sample.design.n >= max(10 * k / sample.n, 20 / fewest)
    whole = replace(
        _build(model),
        function=fitted,
        kernel=fitted.kernel,
        weighted=Weighted(fitted.weighted),
        for_sample=None,
        smallest_m=k + 1 if sample.design.n == sample.n else 2,
        size=partial(_given, size),
        work=k**2 * (0.5 if fitted.p is None else 2.5),
        checks_rate=False,
        checks_m=fitted.p is None and can_halve and not sample.design.is_ordered,
    )
    about_all = (*_few_rows(fitted, sample.n), *_far_residuals(fitted, residuals, sample))

    def output(position: int, name: str) -> Statistic:
        if name in refusals:
            return whole.output(position, name, refusal=refusals[name])
        values, support = partial(fitted.influence, places[name]), supports[places[name]]
        what = name if name == INTERCEPT else f"coefficient of {name}"
        return whole.output(
            position,
            name,
            label=f"{what} in the {whole.label}",
            # The general check would take a small label for a heavy tail. See `_far_residuals`.
            influence=Influence(values, is_bounded=True, is_rough=True),
            freedom=support.freedom,
            checks=(partial(_given, (*about_all, *support.warnings)),),
            refusal=support.refusal,
        )

    return replace(whole, outputs=tuple(starmap(output, enumerate(names))))


def _names(predictors: Iterable[Predictor]) -> list[str]:
    return [INTERCEPT, *(predictor.name for predictor in predictors)]


def _given(answer: Any, _: object) -> Any:
    return answer


def _estimable(model: Model, columns: Floats) -> tuple[list[Predictor], dict[str, str]]:
    """The predictors to fit to these rows, and why a coefficient has no answer, by its name.

    All groups of a table have the same baseline, so that a coefficient means the same in each.
    """
    kept, refusals = list(_predictors(model)), {}
    for column, term in enumerate(model.right, start=1):
        if not term.labels:
            continue
        if len(term.labels) == 1:
            raise InputError(
                f"All rows in use have the label '{term.labels[0]}' in '{term.name}', so there is "
                "nothing to compare it with. Leave that term out of the model."
            )
        present = np.flatnonzero(np.bincount(columns[column].astype(np.intp)))
        for own in [each for each in kept if each.column == column]:
            if present[0] != 0:
                refusals[own.name] = refusals[INTERCEPT] = (
                    f"None of these rows has '{term.labels[0]}', the baseline of '{term.name}'. "
                    "If all groups share a label, make that the baseline, as in "
                    f"{_with_baseline(term.name, term.labels[present[0]])}."
                )
            if own.code not in present:
                label = term.labels[own.code or 0]
                refusals[own.name] = f"None of these rows has the label '{label}' in '{term.name}'."
            if own.code not in present[1:]:
                kept.remove(own)
    return kept, refusals


def _with_baseline(name: str, label: str) -> str:
    return f"label({as_name(name)}, {as_label(label)})"


def _check_rows(model: Model, n: int, k: int) -> None:
    if n < (needed := max(2 * k, k + _SPARE_ROWS)):
        raise InputError(
            f"Too few rows: {k} coefficients need at least {needed} complete rows, and there are "
            f"{n}. Leave out some terms."
        )
    if n * k > MOST_CELLS:
        raise InputError(
            f"The regression of {model.left[0].name} is too large: {n:,} rows times {k} "
            f"coefficients may be at most {MOST_CELLS:,}. Leave out some terms or rows."
        )


def _few_rows(fitted: LinearFit, n: int) -> Iterator[AnalysisWarning]:
    k = len(fitted.coefficients)
    if fitted.p is not None and n * fitted.tail < _FEWEST_BEYOND * k:
        yield AnalysisWarning(
            "few_rows_for_terms",
            f"Only about {n * fitted.tail:.0f} of the {n:,} rows lie beyond the {fitted.p:g} "
            f"quantile, too few to place {k} coefficients; that takes {_FEWEST_BEYOND * k}. The "
            "interval may be too short. Leave out some terms, or choose a quantile nearer to 0.5.",
        )
    elif n < 5 * k:
        yield AnalysisWarning(
            "few_rows_for_terms",
            f"{n:,} rows are few for {k} coefficients. A subsample then fits much worse than all "
            "rows do, which makes the interval longer than it need be. Leave out some terms.",
            severity="note",
        )


def _far_residuals(
    fitted: LinearFit, residuals: Floats, sample: "Sample"
) -> Iterator[AnalysisWarning]:
    """A milder tail needs no word: the degrees of freedom allow for it."""
    squares = _squares(residuals)
    if fitted.p is None and (count := _as_equal(squares)) < min(_FEWEST_ERRORS, sample.n / 10):
        farthest = np.argsort(-squares)[: round(count)]
        share = squares[farthest].sum() / squares.sum()
        yield AnalysisWarning(
            "heavy_tail",
            f"The errors have outliers or a heavy tail: {share:.0%} of their sum of squares comes "
            f"from {sample.name_rows(farthest)}. The interval may be too short. Check the data "
            "there, or use a quantile_regression or the outcome's logarithm.",
        )


class _Support(NamedTuple):
    """What one coefficient rests on."""

    rows: float
    """As many rows of equal say."""
    freedom: float
    warnings: tuple[AnalysisWarning, ...] = ()
    refusal: str = ""


def _support(
    model: Model, fitted: LinearFit, place: int, sample: "Sample", residuals: Floats
) -> _Support:
    """Satterthwaite's degrees of freedom, from the predictors and from the residuals."""
    weights = 1.0 if sample.weights is None else sample.weights / sample.weights.mean()
    reach = fitted.reach(place, sample.columns) * weights
    says = _squares(reach)
    rows, freedom = _as_equal(says), _as_equal(_by_unit(says, sample))
    if fitted.p is not None:  # a row says less about a far quantile than about the median
        freedom = max(freedom * 4 * fitted.tail * (1 - fitted.tail), 1)
    elif (parts := _by_unit(reach * residuals, sample)).any():
        # Twice, as the square of a normal value has the variance 2.
        freedom = min(freedom, 2 * _as_equal(_squares(parts)))

    needed = 0 if fitted.p is None else math.ceil(round(_FEWEST_BEYOND / fitted.tail, 6))
    for units, n, column, value in sorted(_labels_compared(model, fitted, place, sample)):
        if units and (units < _FEWEST_OF_A_LABEL or n < needed):
            message = _rare_message(model, sample, column, value, units, needed)
            if units == 1:
                return _Support(rows, freedom, refusal=message)
            return _Support(rows, freedom, (AnalysisWarning("rare_label", message),))
    if rows < _FEWEST_CARRYING:
        message = (
            f"One row lies so far out among the predictors that it has "
            f"{says.max() / says.sum():.0%} of the say in this coefficient. The interval may be "
            f"too short. Check {sample.name_rows(np.array([says.argmax()]))}, or take the "
            "logarithm of a skewed predictor."
        )
        return _Support(rows, freedom, (AnalysisWarning("far_predictor", message),))
    return _Support(rows, freedom)


def _squares(values: Floats) -> Floats:
    """In units of the largest, so that they cannot overflow."""
    return np.asarray((values / np.abs(values).max()) ** 2)


def _as_equal(says: Floats) -> float:
    """Kish's number of equal parts."""
    return float(says.sum() ** 2 / np.square(says).sum())


def _by_unit(values: Floats, sample: "Sample") -> Floats:
    units = sample.design.unit_of_row
    return values if units is None else np.asarray(np.bincount(units, values), float)


def _labels_compared(
    model: Model, fitted: LinearFit, place: int, sample: "Sample"
) -> Iterator[tuple[int, int, int, float]]:
    """For each label that a coefficient compares: its units and rows, its column and its code."""
    if place == 0:
        compared = [(column, 0.0) for column, term in enumerate(model.right, 1) if term.labels]
    elif (predictor := fitted.predictors[place - 1]).code is not None:
        compared = [(predictor.column, predictor.code), (predictor.column, 0)]
    else:  # a column of two values, such as 0 and 1, is a label in all but name
        cells = sample.columns[predictor.column]
        ends = (cells.min(), cells.max())
        compared = [(predictor.column, end) for end in ends] if np.isin(cells, ends).all() else []
    for column, value in compared:
        has_it = sample.columns[column] == value
        yield int(np.count_nonzero(_by_unit(has_it, sample))), has_it.sum(), column, value


def _rare_message(
    model: Model, sample: "Sample", column: int, value: float, count: int, beyond: int
) -> str:
    term = model.right[column - 1]
    what = f"the label '{term.labels[int(value)]}'" if term.labels else f"the value {value:g}"
    among = f"Only {count} of the {sample.design.n:,} {sample.design.word}"
    seen = f"{among} {'has' if count == 1 else 'have'} {what} in '{term.name}'"
    advice = "Merge it with another label, or leave its rows out with a filter."
    if term.labels and value == 0:
        commonest = term.labels[np.bincount(sample.columns[column].astype(np.intp)).argmax()]
        seen += ", which is the baseline"
        if len(term.labels) > 2 and commonest != term.labels[0]:
            advice = f"Choose a commoner one, as in {_with_baseline(term.name, commonest)}."
    elif not term.labels:
        advice = "Leave that term out of the model."
    if count == 1:
        return f"{seen}. One alone shows no spread, so there is no interval. {advice}"
    needed = _FEWEST_OF_A_LABEL if count < _FEWEST_OF_A_LABEL else f"{beyond} rows"
    return (
        f"{seen}. Subsamples hold too few of them, so the interval is only a rough guide; a sound "
        f"one takes about {needed}. {advice}"
    )


def _default_size(fitted: LinearFit, fewest_rows: float, sample: "Sample") -> tuple[int, str]:
    """A fit to few rows varies more than its share of them says, which lengthens the interval."""
    n, k, design = sample.n, len(fitted.coefficients), sample.design
    usual, reason = usual_size(design.n)
    for_all = max(_ROWS_FOR_EACH_COEFFICIENT, 5 / fitted.tail) * k
    for_rare = min(_ROWS_BEHIND_ONE * n / fewest_rows, _MOST_ROWS_FOR_RARE)
    # Fits of a quantile to more than a third of the rows too often go through the same rows.
    most = min(max(n // (2 if fitted.p is None else 3), 10 * k), (n + k) // 2)
    wanted = min(math.ceil(max(for_all, for_rare)), most)
    if design.is_independent:
        m = max(usual if usual <= most else 0, wanted)
    else:
        m = design.default_size(usual, min(wanted, 5 * k) if design.is_ordered else wanted)
        m = min(max(m, 2 * k * design.n // n), max(design.n // 2, 2))
    if m == usual:
        return m, reason
    purpose = f"{k} coefficients" if for_all >= for_rare else "its rare labels and far rows"
    return m, f"That is more than the usual n^(2/3), to give a subsample enough rows for {purpose}."


_OUTCOME = Side("Outcome", 1)

LEAST_SQUARES = ModelKind(
    "regression",
    "linear regression",
    "How much the outcome's mean rises for each unit of a predictor, with the other predictors "
    "held fixed (least squares).",
    RELATION,
    _OUTCOME,
    Side("Predictors", 100, takes_labels=True),
    _build,
)
QUANTILE = ModelKind(
    "quantile_regression",
    "quantile regression",
    "How much a quantile of the outcome, such as its median, rises for each unit of a predictor, "
    "with the other predictors held fixed.",
    RELATION,
    _OUTCOME,
    Side("Predictors", 50, takes_labels=True),
    _build,
    (Option("p", "Quantile", 0.5),),
)
