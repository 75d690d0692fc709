"""The difference of two groups as one statistic, for groups that share clusters or times."""

from dataclasses import dataclass, replace

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics import Statistic
from moonboot_lib.statistics.kernels.evaluators import plainly
from moonboot_lib.statistics.kernels.weighted import WeightedEvaluator, WeightedRows
from moonboot_lib.statistics.statistic import BatchFunction, Evaluator
from moonboot_lib.statistics.weighted import WeightedForm, evaluator


def contrast(statistic: Statistic, *, of_logarithms: bool) -> Statistic:
    """It takes one more column, which is 1 in the first group's rows and 0 in the second's."""
    kind = "log ratio" if of_logarithms else "difference"
    function = _Contrast(statistic, of_logarithms)
    joint = Statistic(
        f"{kind} of {statistic.expression}",
        f"{kind} in {statistic.phrase}",
        "",
        function,
        function.kernel,
        columns=None,
        bounds=function.bounds,
        needs_shuffle=statistic.needs_shuffle,
        is_python=statistic.is_python,
        weighted=statistic.weighted and _WeightedContrast(statistic.weighted, function),
    )
    if statistic.rate is None:
        return joint
    inherited = ("rate", "interval", "shrinkage_power", "tail_share")
    return replace(joint, **{trait: getattr(statistic, trait) for trait in inherited})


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

    @property
    def bounds(self) -> tuple[float, float]:
        """Two shares differ by at most 1."""
        ends = np.array(self.statistic.bounds)
        ends = np.maximum(ends, 0) if self.of_logarithms else ends
        low, high = self.between(ends, ends[::-1]).tolist()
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
