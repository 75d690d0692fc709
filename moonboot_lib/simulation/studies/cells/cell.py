"""The unit of work of a study."""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, ClassVar

from moonboot_lib.sampling.execution import Execution
from moonboot_lib.settings import Settings
from moonboot_lib.simulation.studies.cells.cases import Case

Summary = dict[str, Any]
"""A cell's figures as JSON values; None where there is no figure."""

_deadline = ContextVar("deadline", default=math.inf)


class OutOfTimeError(Exception):
    """No `InputError`, which would count as a refused data set."""


@contextmanager
def at_most(seconds: float) -> Iterator[None]:
    """Measurements in the block raise `OutOfTimeError` once it has lasted so long."""
    token = _deadline.set(time.monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


def _check_deadline(step: str, share: float) -> None:
    if time.monotonic() > _deadline.get():
        raise OutOfTimeError


ONE_THREAD = Execution(workers=1, progress=_check_deadline)
"""A study spreads its data sets over the cores, so each analysis keeps to one."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Cell:
    """One measurement, repeated on `n_datasets` data sets of `n` rows."""

    kind: ClassVar[str]
    """The name of the table that its summary goes into."""

    case: Case
    n: int
    n_datasets: int
    n_resamples: int
    seed: int

    @property
    def label(self) -> str:
        """What people call its method."""
        raise NotImplementedError

    @property
    def can_be_opened(self) -> bool:
        """Whether `analyze` does with `settings` what this cell does."""
        return True

    def settings(self) -> Settings:
        """For a data set of the model, with its columns named as in `Model.draw_frame`."""
        raise NotImplementedError

    def measure(self, index: int) -> Any:
        """The record of one data set. It depends on nothing but the cell and the index."""
        raise NotImplementedError

    def summarise(self, records: Sequence[Any]) -> Summary:
        raise NotImplementedError

    def rows(self, summary: Summary) -> list[Summary]:
        """What the summary adds to its table."""
        return [summary]

    def identity(self) -> dict[str, Any]:
        """All that decides the numbers, as JSON values."""
        sizes = {"n": self.n, "n_datasets": self.n_datasets, "n_resamples": self.n_resamples}
        return {"kind": self.kind, **self.case.identity(), **sizes, "seed": self.seed}
