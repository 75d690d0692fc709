"""The difference of two groups as one statistic, for groups that are drawn together."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from moonboot_lib._support import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals import interval_types_for
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics import Statistic
from moonboot_lib.statistics.influence import Influence
from moonboot_lib.statistics.kernels.evaluators import BatchFunction, Evaluator
from moonboot_lib.statistics.kernels.weighted import WeightedEvaluator, WeightedRows
from moonboot_lib.statistics.weighted import Weighted
from moonboot_lib.statistics.weighting import on_weighted_rows, with_weighted_form


def contrast(
    first: Statistic, second: Statistic, sample: Sample | None = None, *, of_logarithms: bool
) -> Statistic:
    """From the statistic as it is in each group: a regression may lack a label in one of them.

    The sample's last column is 1 in the first group's rows and 0 in the second's.
    """
    kind = "log ratio" if of_logarithms else "difference"
    function = _Contrast(first, second, of_logarithms)
    joint = Statistic(
        f"{kind} of {first.expression}",
        f"{kind} in {first.phrase}",
        "",
        function,
        function.kernel,
        columns=None,
        bounds=function.bounds,
        needs_shuffle=first.needs_shuffle,
        is_python=first.is_python,
        weighted=function.weighted,
        freedom=min(first.freedom, second.freedom),
        checks_rate=first.checks_rate,
        checks_m=first.checks_m,
    )
    if first.rate is not None:
        inherited = ("rate", "interval", "shrinkage_power", "tail_share")
        joint = replace(joint, **{trait: getattr(first, trait) for trait in inherited})
    if joint.interval not in interval_types_for():  # it is for that statistic, not a difference
        joint = replace(joint, interval="norm")
    return joint if sample is None else _with_influence(joint, function, sample)


def _with_influence(joint: Statistic, function: "_Contrast", sample: Sample) -> Statistic:
    """So that a heavy tail in either group is allowed for. The other group's rows weigh 0."""
    try:
        both = [with_weighted_form(each) for each in (function.first, function.second)]
    except InputError:
        return joint
    form = replace(function, first=both[0], second=both[1]).weighted
    if form is None or form.influence is None:
        return joint
    known = [each.influence for each in both if each.influence]
    influence = Influence(
        partial(_with_equal_weights, form.influence, sample.n),
        is_bounded=all(each.is_bounded for each in known),
        is_quadratic=any(each.is_quadratic for each in known),
    )
    return on_weighted_rows(
        replace(joint, influence=influence), sample.weights, sample.design.most_rows(2)
    )


def _with_equal_weights(influence: BatchFunction, total: int, *columns: Floats) -> Floats:
    return influence(*columns, np.full(columns[0].shape, total / columns[0].shape[-1]))


@dataclass(frozen=True)
class _Contrast:
    """The batch function of a contrast."""

    first: Statistic
    second: Statistic
    of_logarithms: bool

    def __call__(self, *columns: Floats) -> Floats:
        n = columns[0].shape[-1]
        rows, sizes = np.arange(n, dtype=np.int32)[np.newaxis], np.array([n])
        samples = zip(*columns, strict=True)
        return np.array([self.kernel(*sample)(rows, sizes).item() for sample in samples])

    def kernel(self, *columns: Floats) -> Evaluator:
        *values, marks = columns
        first = _in_group(self.first, values, marks == 1)
        second = _in_group(self.second, values, marks == 0)
        return lambda rows, sizes: self.between(first(rows, sizes), second(rows, sizes))

    def between(self, first: Floats, second: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.log(first) - np.log(second) if self.of_logarithms else first - second

    @property
    def bounds(self) -> tuple[float, float]:
        """Two shares differ by at most 1."""
        lowest = 0 if self.of_logarithms else -np.inf
        first, second = np.maximum([self.first.bounds, self.second.bounds], lowest)
        low, high = self.between(first, second[::-1]).tolist()
        return low, high

    @property
    def weighted(self) -> Weighted | None:
        forms = self._weighted_forms
        if len(forms) < 2:
            return None
        influence = self._influence if all(form.influence for form in forms.values()) else None
        return Weighted(self._with_weights, self._weighted_kernel, influence)

    @property
    def _weighted_forms(self) -> dict[int, Weighted]:
        """By each group's mark."""
        forms = {1: self.first.weighted, 0: self.second.weighted}
        return {mark: form for mark, form in forms.items() if form is not None}

    def _with_weights(self, *arrays: Floats) -> Floats:
        *values, marks, weights = arrays
        forms = self._weighted_forms.items()
        return self.between(*(form(*values, weights * (marks == mark)) for mark, form in forms))

    def _weighted_kernel(self, rows: WeightedRows, *columns: Floats) -> WeightedEvaluator:
        def in_group(mark: int, form: Weighted) -> WeightedEvaluator:
            own_rows, own_part = rows.only(belongs := columns[-1] == mark)
            evaluate = form.evaluator(own_rows, *(column[belongs] for column in columns[:-1]))
            return lambda draws: evaluate(own_part(draws))

        first, second = (in_group(*each) for each in self._weighted_forms.items())
        return lambda draws: self.between(first(draws), second(draws))

    def _influence(self, *arrays: Floats) -> Floats:
        *values, marks, weights = arrays
        found = np.zeros(weights.shape)
        for mark, form in self._weighted_forms.items():
            assert form.influence is not None
            own = weights * (marks == mark)
            with np.errstate(all="ignore"):
                scale = (1 if mark else -1) * weights.sum(axis=-1) / own.sum(axis=-1)
                scale /= form(*values, own) if self.of_logarithms else 1
                parts = np.expand_dims(scale, -1) * form.influence(*values, own)
            found = np.where(marks == mark, parts, found)
        return found


def _in_group(statistic: Statistic, columns: list[Floats], belongs: np.ndarray) -> Evaluator:
    own = np.array([column[belongs] for column in columns])
    own.flags.writeable = False  # as the data are: no second compilation
    evaluate, fewest = statistic.evaluator(*own), statistic.smallest_m
    places = np.where(belongs, belongs.cumsum() - 1, -1).astype(np.int32)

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
