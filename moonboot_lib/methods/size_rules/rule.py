"""What a rule for m is, what it works on, and the steps that the rules share."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from moonboot_lib._support import Floats, Sizes
from moonboot_lib.errors import InputError
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.sampling.resampler import Resampler
from moonboot_lib.warning import AnalysisWarning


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

    def require(self, count: int, needed: int, author: str, remedy: str) -> None:
        word = self.resampler.sample.design.word
        if count < needed:
            raise InputError(
                f"{author}'s method has too few usable subsample sizes: {self.n:,} {word} give it "
                f"{count}, and it needs {needed}. Use more {word}, {remedy}, or another way to "
                "choose m."
            )


@dataclass(frozen=True)
class Criterion:
    """The quantity on a rule's curve."""

    name: str
    """As a table calls it."""
    label: str
    explanation: str


@dataclass(frozen=True)
class SizeRule:
    """All text is plain."""

    name: str
    choose: Callable[[SizeSearch], SizeChoice]
    _: KW_ONLY
    author: str
    explanation: str
    criterion: Criterion
    caption: str
    """How to read its curve."""
    procedure: Callable[[Any], str]
    """From the settings: how m was chosen, for a methods paragraph."""
    reference: tuple[str, str]
    """The citation in `procedure`, and the work in full."""
    options: tuple[str, ...] = ()
    """The names of the settings that only this rule reads."""
    caveat: AnalysisWarning | None = None
    interval: str | None = None
    """The type of interval that it chooses m for, if not for any."""
    uses_rate: bool = True
    uses_level: bool = False
    aims_at_level: bool = False
    """Its criterion should be near the confidence level, rather than low."""
    evenly_spaced: bool = False
    """Its sizes are, so they do not suit a logarithmic axis."""
    is_slow: bool = False
    needs_independent_rows: bool = False

    @property
    def label(self) -> str:
        return f"{self.author}'s method"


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
