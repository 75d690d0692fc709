"""Where the data came from: enough to describe them, and to load them again."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from moonboot_lib.warning import AnalysisWarning, Severity

STANDARD_INPUT = "-"
"""The file name that stands for it."""
DEPENDS = "depends on the values kept at a limit, whose true size is unknown"
DOES_NOT_DEPEND = "This result does not depend on the values kept at a limit"


@dataclass(frozen=True)
class DataSource:
    """The origin of the data, and the columns that were analysed."""

    kind: Literal["file", "pasted", "example", "model"]
    name: str
    """The file's name or path, or the text that selects the example or the model."""
    _: KW_ONLY
    columns: tuple[str, ...]
    options: Mapping[str, object] = field(default_factory=dict)
    """The reader's overrides: sheet, separator and so on."""
    text: str = ""
    """What was pasted."""
    n: int | None = None
    """How many rows were drawn from the model."""
    seed: int | None = None
    """The seed of that draw."""
    title: str = ""
    """How the data are called in prose, if not by `name`."""
    credit: str = ""
    notes: tuple[str, ...] = ()
    """The reader's account of the file or the text."""
    cautions: tuple[str, ...] = ()
    """The notes that bear on `columns` and belong beside the result."""
    whole_table: bool = False
    """Whether the analysis got all of the table, and found `columns` in it by itself."""
    labels: tuple[str, ...] = ()
    """Those of `columns` that were used as labels, and not as numbers."""

    @property
    def findings(self) -> list[AnalysisWarning]:
        return [AnalysisWarning("reader_caution", x, severity=_severity(x)) for x in self.cautions]


def _severity(caution: str) -> Severity:
    if DEPENDS in caution:
        return "doubt"
    # Whether a file was read as it was meant is for its owner to say.
    return "note" if DOES_NOT_DEPEND in caution else "question"
