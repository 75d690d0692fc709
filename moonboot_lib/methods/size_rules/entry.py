"""What the rest of the library needs to know about a rule for m."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from moonboot_lib._support.options import Option
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules.search import SizeSearch
from moonboot_lib.warning import AnalysisWarning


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
    options: tuple[Option, ...] = ()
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
