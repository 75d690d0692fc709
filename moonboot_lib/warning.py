"""What a check finds, how grave it is, and the settings that would mend it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

Severity = Literal["note", "question", "doubt"]
Trust = Literal["sound", "question", "doubt"]

SEVERITIES: tuple[Severity, ...] = ("doubt", "question", "note")
"""From the gravest down."""


@dataclass(frozen=True)
class Fix:
    """What a button says, and the fields of `Settings` that it changes."""

    label: str
    settings: dict[str, Any]


@dataclass(frozen=True)
class AnalysisWarning:
    """Something that a check found about an interval.

    Attributes
    ----------
    code : str
        Stays the same from release to release.
    message : str
        Plain text: what was seen, and what to do.
    fixes : tuple
        Settings that may mend it, or the answers to a question. Each has a ``label``, and
        ``settings`` to pass to `analyze`.
    severity : {"doubt", "question", "note"}
        A doubt means that the interval may be wrong. A question is one that only you can answer.
        A note is worth knowing, and does not lower ``result.trust``.

    Examples
    --------
    >>> import moonboot_lib as mb
    >>> [(w.code, w.severity) for w in mb.analyze([3, 1, 4, 1, 5, 9, 2, 6], "mean").warnings]
    [('small_sample', 'doubt')]
    """

    code: str
    message: str
    fixes: tuple[Fix, ...] = field(default=(), repr=False, compare=False)
    severity: Severity = "doubt"


def trust_of(findings: Iterable[AnalysisWarning]) -> Trust:
    found = {finding.severity for finding in findings}
    return "doubt" if "doubt" in found else "question" if "question" in found else "sound"


def gravest_first(findings: Iterable[AnalysisWarning]) -> list[AnalysisWarning]:
    return sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))
