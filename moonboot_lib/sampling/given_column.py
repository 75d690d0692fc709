"""An array that is given in place of a column's name."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from moonboot_lib.sampling.cells import Cells
from moonboot_lib.sampling.data import as_cells


@dataclass(frozen=True)
class GivenColumn:
    """Equal to another with the same content, so that settings can be compared and hashed."""

    cells: Cells = field(compare=False)
    digest: str

    @classmethod
    def of(cls, column: Any) -> "GivenColumn":
        cells = as_cells(column).copy()
        hashes = pd.util.hash_pandas_object(pd.Series(cells), index=False)
        return cls(cells, hashlib.sha256(hashes.to_numpy().data).hexdigest())

    def __repr__(self) -> str:
        return f"<{len(self.cells):,} values>"
