"""Whether m, or the rate, can be trusted."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from moonboot_lib._support.console import for_console
from moonboot_lib.warning import AnalysisWarning


class Alternative(NamedTuple):
    """The interval that another m or β would give."""

    label: str
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Verdict:
    """Whether m, or the rate, can be trusted. Print it to read it.

    Attributes
    ----------
    status : {"sound", "doubtful", "warned"}
        "warned" means that this check passed, but the result has a doubt or a question.
    headline, explanation : str
        Plain text: the verdict, and then what was seen and what to do.
    alternatives : tuple
        What it rests on. Each has a ``label``, the ``value`` of m or β, and the ``low`` and
        ``high`` end of the interval that this gives.

    Examples
    --------
    >>> import moonboot_lib as mb
    >>> result = mb.analyze(mb.get_model("normal").draw(1000, 1), "mean")
    >>> result.m_verdict.status, [each.value for each in result.m_verdict.alternatives]
    ('sound', [50, 200])
    """

    status: Literal["sound", "doubtful", "warned"]
    headline: str
    explanation: str
    alternatives: tuple[Alternative, ...] = field(default=(), repr=False)
    findings: tuple[AnalysisWarning, ...] = field(default=(), repr=False)
    """What it adds to the result's warnings."""

    def __str__(self) -> str:
        return for_console(f"{self.headline} {self.explanation}")

    def beside(self, findings: Iterable[AnalysisWarning]) -> "Verdict":
        """A steady interval can still be wrong, so no verdict outvotes a doubt or a question."""
        count = sum(each.severity != "note" for each in findings)
        if self.status != "sound" or not count:
            return self
        stands = "the warning still stands" if count == 1 else "the warnings still stand"
        return replace(self, status="warned", headline=f"{self.headline[:-1]}, but {stands}.")
