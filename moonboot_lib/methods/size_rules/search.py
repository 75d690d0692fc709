"""What a rule for m works on, and the steps that the rules share."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from moonboot_lib._support.arrays import Floats, Sizes
from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals import Replicates, interval
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.summaries import is_usable
from moonboot_lib.sampling.resampler import Resampler


@dataclass(frozen=True, eq=False)
class SizeSearch:
    resampler: Resampler
    scaling: Scaling
    min_m: int
    settings: Any
    """`Settings`: the confidence level, and each rule's options."""

    @property
    def n(self) -> int:
        return self.scaling.n

    def intervals_at(self, sizes: ArrayLike, kind: str, step: str) -> tuple[Sizes, Floats]:
        """The sizes at which the statistic is mostly defined, and a (low, high) row for each."""
        sizes = np.asarray(sizes, dtype=np.int64)
        resampler, level = self.resampler, self.settings.confidence_level
        table = resampler.table(sizes, step).reshape(-1, resampler.count)
        usable = is_usable(table)
        ends = [
            interval(kind, Replicates(resampler.estimate, row, m, self.n), self.scaling, level)
            for m, row in zip(sizes[usable].tolist(), table[usable], strict=True)
        ]
        return sizes[usable], np.array(ends).reshape(-1, 2)

    def require(self, count: int, needed: int, author: str, remedy: str) -> None:
        word = self.resampler.sample.design.word
        if count < needed:
            raise InputError(
                f"{author}'s method has too few usable subsample sizes: {self.n:,} {word} give it "
                f"{count}, and it needs {needed}. Use more {word}, {remedy}, or another way to "
                "choose m."
            )


def first_minimum(
    method: str, sizes: Sizes, values: Floats, notes: tuple[str, ...] = ()
) -> SizeChoice:
    sizes, values, left_out = defined_part(sizes, values)
    return SizeChoice(method, int(sizes[values.argmin()]), sizes, values, notes + left_out)


def defined_part(sizes: Sizes, values: Floats) -> tuple[Sizes, Floats, tuple[str, ...]]:
    defined = ~np.isnan(values)
    if not defined.any():
        raise InputError("The statistic is undefined on most subsamples at every size tried.")
    note = f"{(~defined).sum()} sizes are left out: the statistic is mostly undefined there."
    return sizes[defined], values[defined], () if defined.all() else (note,)
