"""A reason not to trust an interval, and the settings that would mend it."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Fix:
    """What a button says, and the fields of `Settings` that it changes."""

    label: str
    settings: dict[str, Any]


@dataclass(frozen=True)
class AnalysisWarning:
    """A reason not to trust an interval.

    Attributes
    ----------
    code : str
        Stays the same from release to release.
    message : str
        Plain text: what was seen, and what to do.
    fixes : tuple
        Settings that may mend it. Each has a ``label``, and ``settings`` to pass to `analyze`.

    Examples
    --------
    >>> import moonboot_lib as mb
    >>> [warning.code for warning in mb.analyze([3, 1, 4, 1, 5, 9, 2, 6], "mean").warnings]
    ['small_sample']
    """

    code: str
    message: str
    fixes: tuple[Fix, ...] = field(default=(), repr=False, compare=False)
