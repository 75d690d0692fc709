"""What the reader hands back: the data, and an account of how it was read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from moonboot_lib.errors import InputError
from moonboot_lib.reading.remarks import Remark


class NoNumbersError(InputError):
    """There is no column of numbers; in a workbook, the next sheet may have one."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Table:
    """A file's data and how it was read.

    Attributes
    ----------
    frame : pandas.DataFrame
        Number columns are float64, with NaN where a cell is missing or was left out. All other
        columns are text, with missing values for empty cells, "NA" and the like. The index is
        each row's line or row number in the file. Its `attrs` carry value labels, and numbers as
        they were written, to `analyze`.
    number_columns : tuple of str
        The names of the number columns.
    yes_no_columns : tuple of str
        The names of the text columns that hold only yes and no, true and false, Y and N, or T
        and F.
    at_limit : mapping of str to pandas.Series
        For each column with cells such as "<0.5", which `frame` holds as 0.5: the sign of each
        such cell, "<" or ">", under the index of its row.
    remarks : tuple of Remark
        What `notes`, `cautions` and `cautions_for` draw on.
    sheets : tuple of str
        A workbook's sheets, an archive's files or an R file's objects; otherwise empty.
    sheet : str or None
        The one of `sheets` that was read.
    separator : str or None
        The character between cells; " " stands for any run of white space.
    decimal : str or None
        The decimal mark.
    encoding : str or None
        The text encoding.
    header : int or None
        The line or row that holds the column names; 0 if none does. Like the four before it, it
        is None where it does not apply.

    Examples
    --------
    >>> import moonboot_lib as mb
    >>> table = mb.read_table(b"lead,filtered\\n0.8,yes\\n<0.5,no\\n1.4,NA\\n")
    >>> table.number_columns, table.yes_no_columns
    (('lead',), ('filtered',))
    >>> table.frame["lead"].to_dict(), table.at_limit["lead"].to_dict()
    ({2: 0.8, 3: 0.5, 4: 1.4}, {3: '<'})
    >>> table.cautions
    ('In “lead”, “<0.5” was kept at its limit, though it lies below it.',)
    """

    frame: pd.DataFrame
    number_columns: tuple[str, ...]
    yes_no_columns: tuple[str, ...] = ()
    at_limit: Mapping[str, "pd.Series[str]"] = field(default_factory=dict)
    remarks: tuple[Remark, ...] = ()
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: int | None = None

    @property
    def notes(self) -> tuple[str, ...]:
        """Everything that was detected, skipped, assumed or left out, as plain text."""
        return tuple(remark.text for remark in self.remarks)

    @property
    def cautions(self) -> tuple[str, ...]:
        """The notes that belong beside a result: guesses, and data that were left out."""
        return self.cautions_for(self.frame.columns)

    @property
    def weights(self) -> str | None:
        """The column that the file names as its weights, as an SPSS file can."""
        return next((remark.weights for remark in self.remarks if remark.weights), None)

    def cautions_for(
        self, columns: Iterable[str], *, labels: Iterable[str] = (), weights: object = None
    ) -> tuple[str, ...]:
        """The cautions that bear on the given columns.

        `labels` are those of them that were used as written, so that it does not matter how they
        were read as numbers. `weights` is the column by which the rows were weighted, if any.
        """
        as_written = set(labels) & set(self.number_columns)
        given = [columns] if isinstance(columns, str) else list(columns)
        as_read = set(self._bearing_on(name for name in given if name not in as_written))
        return tuple(
            remark.text
            for remark in self._bearing_on(given)
            if (remark.missing_code or remark in as_read)
            and (remark.weights is None or remark.weights != weights)
        )

    def suspected_codes(self, columns: Iterable[str]) -> tuple[str, ...]:
        """The values in the given columns that a caution suspects of meaning "missing"."""
        codes = (remark.missing_code for remark in self._bearing_on(columns))
        return tuple(dict.fromkeys(filter(None, codes)))

    def _bearing_on(self, columns: Iterable[str]) -> list[Remark]:
        chosen = {columns} if isinstance(columns, str) else set(columns)
        return [
            remark
            for remark in self.remarks
            if remark.caution and (not remark.columns or chosen.intersection(remark.columns))
        ]


def prefaced(table: Table, remarks: Iterable[Remark], **detected: Any) -> Table:
    """The table with the remarks and findings of an earlier step."""
    return replace(table, remarks=(*remarks, *table.remarks), **detected)
