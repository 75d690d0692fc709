"""The difference of two groups as one statistic, for groups that share clusters or times."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics import Statistic
from moonboot_lib.statistics.influence import Influence
from moonboot_lib.statistics.kernels.evaluators import plainly
from moonboot_lib.statistics.kernels.weighted import WeightedEvaluator, WeightedRows
from moonboot_lib.statistics.statistic import BatchFunction, Evaluator
from moonboot_lib.statistics.weighted import WeightedForm, evaluator
from moonboot_lib.statistics.weighting import on_weighted_rows, with_weighted_form


def contrast(
    statistic: Statistic, second: Statistic, sample: Sample | None = None, *, of_logarithms: bool
) -> Statistic:
    """From the statistic as it is in each group: a mean may be a share in only one of them.

    It takes one more column, which is 1 in the first group's rows and 0 in the second's.
    """
    kind = "log ratio" if of_logarithms else "difference"
    function = _Contrast(statistic, of_logarithms)
    joint = Statistic(
        f"{kind} of {statistic.expression}",
        f"{kind} in {statistic.phrase}",
        "",
        function,
        function.kernel,
        columns=None,
        bounds=function.bounds(statistic.bounds, second.bounds),
        needs_shuffle=statistic.needs_shuffle,
        is_python=statistic.is_python,
        weighted=statistic.weighted and _WeightedContrast(statistic.weighted, function),
    )
    if statistic.rate is not None:
        inherited = ("rate", "interval", "shrinkage_power", "tail_share")
        joint = replace(joint, **{trait: getattr(statistic, trait) for trait in inherited})
    return joint if sample is None else _with_influence(joint, function, sample)


def _with_influence(joint: Statistic, function: "_Contrast", sample: Sample) -> Statistic:
    """So that a heavy tail in either group is allowed for. The other group's rows weigh 0."""
    try:
        form = with_weighted_form(function.statistic).weighted
    except InputError:
        return joint
    if not (isinstance(form, WeightedForm) and form.knows_influence):
        return joint
    values = partial(_with_equal_weights, _WeightedContrast(form, function).influence, sample.n)
    own = function.statistic.influence or Influence(values)
    influence = Influence(values, is_bounded=own.is_bounded, is_quadratic=own.is_quadratic)
    joint = replace(joint, influence=influence)
    if sample.weights is None:
        return joint
    return on_weighted_rows(joint, sample.weights, sample.design.most_rows(2))


def _with_equal_weights(influence: BatchFunction, total: int, *columns: Floats) -> Floats:
    return influence(*columns, np.full(columns[0].shape, total / columns[0].shape[-1]))


@dataclass(frozen=True)
class _Contrast:
    """The batch function of a contrast."""

    statistic: Statistic
    of_logarithms: bool

    def __call__(self, *columns: Floats) -> Floats:
        n = columns[0].shape[-1]
        rows, sizes = np.arange(n, dtype=np.int32)[np.newaxis], np.array([n])
        samples = zip(*columns, strict=True)
        return np.array([self.kernel(*sample)(rows, sizes).item() for sample in samples])

    def kernel(self, *columns: Floats) -> Evaluator:
        *values, marks = columns
        first, second = (_in_group(self.statistic, values, marks == mark) for mark in (1, 0))
        return lambda rows, sizes: self.between(first(rows, sizes), second(rows, sizes))

    def between(self, first: Floats, second: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.log(first) - np.log(second) if self.of_logarithms else first - second

    def bounds(self, *of_each: tuple[float, float]) -> tuple[float, float]:
        """Two shares differ by at most 1."""
        first, second = np.maximum(of_each, 0 if self.of_logarithms else -np.inf)
        low, high = self.between(first, second[::-1]).tolist()
        return low, high


@dataclass(frozen=True)
class _WeightedContrast(WeightedForm):
    form: BatchFunction
    plain: _Contrast

    def __call__(self, *arrays: Floats) -> Floats:
        *values, marks, weights = arrays
        first, second = (self.form(*values, weights * (marks == mark)) for mark in (1, 0))
        return self.plain.between(first, second)

    def kernel(self, rows: WeightedRows, *columns: Floats) -> WeightedEvaluator:
        def in_group(belongs: np.ndarray) -> WeightedEvaluator:
            own_rows, own_part = rows.only(belongs)
            evaluate = evaluator(self.form, own_rows, *(column[belongs] for column in columns[:-1]))
            return lambda draws: evaluate(own_part(draws))

        first, second = (in_group(columns[-1] == mark) for mark in (1, 0))
        return lambda draws: self.plain.between(first(draws), second(draws))

    @property
    def knows_influence(self) -> bool:
        return isinstance(self.form, WeightedForm) and self.form.knows_influence

    def influence(self, *arrays: Floats) -> Floats:
        assert isinstance(self.form, WeightedForm)
        *values, marks, weights = arrays
        found = np.zeros(weights.shape)
        for mark, sign in ((1, 1), (0, -1)):
            own = weights * (marks == mark)
            with np.errstate(all="ignore"):
                scale = sign * weights.sum(axis=-1) / own.sum(axis=-1)
                scale /= self.form(*values, own) if self.plain.of_logarithms else 1
                parts = np.expand_dims(scale, -1) * self.form.influence(*values, own)
            found = np.where(marks == mark, parts, found)
        return found


def _in_group(statistic: Statistic, columns: list[Floats], belongs: np.ndarray) -> Evaluator:
    own = np.array([column[belongs] for column in columns])
    own.flags.writeable = False  # as the data are: no second compilation
    evaluate = statistic.kernel(*own) if statistic.kernel else plainly(statistic.function, *own)
    places, fewest = (
        np.where(belongs, belongs.cumsum() - 1, -1).astype(np.int32),
        statistic.smallest_m,
    )

    def of_its_rows(rows: Rows, sizes: Sizes) -> Floats:
        kept, lengths = _keep(rows, np.atleast_2d(sizes), places, fewest)
        if not belongs.any():
            return np.full(lengths.shape, np.nan)
        return np.where(lengths < fewest, np.nan, evaluate(kept, np.maximum(lengths, fewest)))

    return of_its_rows


@compiled
def _keep(rows: Rows, sizes: Sizes, places: Rows, fewest: int) -> tuple[Rows, Sizes]:
    """The drawn rows that have a place in the group, by that place, and how many at each size."""
    kept = np.zeros((len(rows), max(rows.shape[1], fewest)), np.int32)
    lengths = np.empty((len(rows), sizes.shape[1]), np.int64)
    for replicate, drawn in enumerate(rows):
        length = seen = 0
        for column, m in enumerate(sizes[replicate % len(sizes)]):
            for row in drawn[seen:m]:
                if places[row] >= 0:
                    kept[replicate, length] = places[row]
                    length += 1
            seen, lengths[replicate, column] = m, length
    return kept, lengths
