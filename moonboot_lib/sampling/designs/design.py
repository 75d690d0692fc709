"""What a unit is, how many there are, and how m of them are drawn."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from moonboot_lib._support import Floats, Rows, Sizes
from moonboot_lib.sampling.designs.urn import Seeds, Urn
from moonboot_lib.warning import AnalysisWarning

Drawer = Callable[[Seeds, Sizes], tuple[Rows, Sizes]]
"""Seeds and rising numbers of units -> each replicate's rows, and how many of them make each size.

The second is shaped (replicates, sizes) where units differ in their number of rows.
"""


@dataclass(frozen=True)
class Units:
    """What a result keeps of its design. All text is plain."""

    design: str
    """The field of `Settings` that chose it; empty for independent rows."""
    n: int
    word: str
    """What n and m count, such as "rows" or "schools"."""
    subsample: str
    """Such as "30 of 160 schools"."""
    assumption: str
    """How a methods paragraph says that the data were treated."""


class Design(ABC):
    """How the rows were collected. A smaller subsample is always the start of a larger one."""

    name: ClassVar[str]
    """The field of `Settings`, the flag and the link parameter that name its column."""
    label: ClassVar[str]
    """Answers "How were the rows collected?"."""
    explanation: ClassVar[str]
    column_is_optional: ClassVar[bool] = False
    fewest_labels: ClassVar[int] = 2
    """A column with fewer different values cannot mark it."""
    is_independent: ClassVar[bool] = False
    is_ordered: ClassVar[bool] = False
    """A function must get the rows in their order, and none can be drawn twice."""
    smallest_gamma: ClassVar[float] = 0.0
    """Below n to this power, subsamples say nothing about the rate."""

    n: int
    """The number of units."""
    assumption: str
    smallest_m = 2
    """Smaller subsamples would not show every stratum's variation."""
    weights: Floats | None = None
    """One for each row, if the statistic has to be weighted."""
    unit_of_row: Rows | None = None
    """Each row's cluster, numbered from 0, if clusters are drawn."""
    word = "rows"
    notes: tuple[str, ...] = ()
    _degrees_of_freedom: int

    @abstractmethod
    def drawer(self, with_replacement: bool) -> Drawer: ...

    @abstractmethod
    def take(self, rows: Rows) -> "Design":
        """The design of the subsample with these rows."""

    def seeds(self, random: Seeds) -> Seeds:
        """One for each replicate, given as many random ones as were asked for."""
        return random

    @property
    def shows_the_rate(self) -> bool:
        """Whether small subsamples are miniatures of the data, so that a fit can check theory."""
        return True

    @property
    def size_to_see_all(self) -> float:
        """From this m on, a subsample holds nearly every stratum."""
        return self.smallest_m

    def most_rows(self, m: int) -> int:
        return m

    def default_size(self, usual: int, rows_needed: int) -> int:
        """From ⌈n^(2/3)⌉, and the rows that the statistic would like a subsample to have."""
        return max(usual, min(rows_needed, self.n // 4))

    @property
    def freedom(self) -> Callable[[int], float] | None:
        """The degrees of freedom of a standard error at each m. None for independent rows."""
        return partial(_at_every_size, self._degrees_of_freedom)

    def findings(self, m: int, level: float) -> Iterable[AnalysisWarning]:
        return ()

    def subsample(self, m: int) -> str:
        return f"{m:,} of {self.n:,} {self.word}"

    def units(self, m: int) -> Units:
        name = self.name if self.unit_of_row is None else "cluster"
        return Units(name, self.n, self.word, self.subsample(m), self.assumption)


class IndependentRows(Design):
    """Any m of the rows."""

    name = ""
    label = "independently"
    explanation = "No row says anything about another."
    is_independent = True
    freedom = None

    def __init__(self, n: int) -> None:
        self.n = n
        self.assumption = (
            f"treating the n = {n:,} observations as independent and identically distributed"
        )

    def drawer(self, with_replacement: bool) -> Drawer:
        urn = Urn(self.n, with_replacement)
        return lambda seeds, sizes: (urn.draw(seeds, sizes[-1]), sizes)

    def take(self, rows: Rows) -> Design:
        return IndependentRows(len(rows))


def _at_every_size(value: float, m: int) -> float:
    return value


def units_needed(level: float) -> int:
    """30 at 95%, and more at higher levels."""
    return math.ceil(round(30 * math.log(1 - level) / math.log(0.05), 6))


def effective_number(amounts: Floats) -> float:
    """Kish's number of equal amounts that would be as concentrated."""
    return float(amounts.sum() ** 2 / (amounts * amounts).sum())


def codes_of(labels: Any) -> Rows:
    """Numbered in the labels' own order, so that the order of the rows does not matter."""
    return np.asarray(pd.factorize(labels, sort=True)[0], dtype=np.int32)
