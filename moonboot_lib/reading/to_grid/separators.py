"""Which character separates the cells, if any does."""

from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from moonboot_lib.reading.arrow import Mask, Strings, contains, matches
from moonboot_lib.reading.overrides import SEPARATORS
from moonboot_lib.reading.table import Remark
from moonboot_lib.reading.to_grid.cells import Kind
from moonboot_lib.reading.to_grid.grid import Grid
from moonboot_lib.reading.to_grid.splitting import NO_SEPARATOR, split_cells
from moonboot_lib.reading.wording import quote

_SAMPLE_LINES = 200
_SAMPLE_LINE_LENGTH = 2000
# A separator is a contender if it finds numbers in this share of the lines that the best does.
_CONTENDER = 0.6
# Several numbers left in one cell: the sign of a wrong separator.
_UNSPLIT = r"[-+\d.,eE]*\d[.,]?[ \t;|]+[-+\d.,eE \t;|]*|[-+\d.]*,[-+\d.]*,[-+\d.,]*|[-+\d.]*,"


@dataclass(frozen=True)
class _Trial:
    """How a separator does on a sample of the lines."""

    separator: str
    rows: int
    """The rows that it splits into cells with a number among them."""
    header: str | None
    """The line of text above those rows."""
    header_fits: bool
    leaves_unsplit: bool

    @property
    def merit(self) -> int:
        return self.header_fits - self.leaves_unsplit


def detect_separator(lines: Strings, decimal: str | None) -> tuple[str, list[Remark]]:
    """The separator, and a caution if the text could be read in another way."""
    sample = _sample(lines)
    present = [s for s in SEPARATORS.values() if pc.any(pc.match_substring(sample, s)).as_py()]
    trials = [_try(sample, separator) for separator in present]
    most = max((trial.rows for trial in trials), default=0)
    if most == 0:
        return NO_SEPARATOR, []
    # Of equals the first wins: tabs and semicolons are rarely there by chance, spaces often.
    contenders = [trial for trial in trials if trial.rows >= _CONTENDER * most]
    best = max(contenders, key=lambda trial: trial.merit)
    whole = _whole_numbers(split_cells(sample, NO_SEPARATOR), decimal).sum()
    if best.separator not in ", ":
        return (NO_SEPARATOR if best.rows < _CONTENDER * whole else best.separator), []
    if whole:
        return _one_column_or_several(lines, best, decimal)
    if best.separator == "," and not best.header_fits and _spaces_do_as_well(sample, contenders):
        if decimal == ",":
            return " ", []
        return ",", [_doubt("Commas were taken to separate the cells, but spaces might")]
    return best.separator, []


def _sample(lines: Strings) -> Strings:
    """The first lines, and others from all over the file up to its empty last line."""
    spread = np.linspace(0, len(lines) - 1, _SAMPLE_LINES).astype(int)
    chosen = np.union1d(np.arange(min(len(lines), _SAMPLE_LINES)), spread)
    cut = pc.utf8_slice_codeunits(lines.take(chosen), 0, _SAMPLE_LINE_LENGTH)
    return pc.binary_join_element_wise(pc.utf8_rtrim(cut, "\n"), "", "\n")


def _try(sample: Strings, separator: str) -> _Trial:
    grid = split_cells(sample, separator)
    kind = grid.cells.kind
    comments = contains(grid.cells.text.take(grid.starts[:-1]), r"^#(\s|$)")
    split = (grid.widths > 1) & ~comments
    rows = np.flatnonzero(split & (grid.numbers > 0))
    if not rows.size:
        return _Trial(separator, 0, None, header_fits=False, leaves_unsplit=False)
    width = np.bincount(grid.widths[rows]).argmax()
    regular = rows[grid.widths[rows] == width]
    gaps = split & (grid.numbers == 0) & (grid.count(kind == Kind.MISSING) > 0) & (not grid.loose)
    unsplit = matches(grid.cells.text, _UNSPLIT) & (kind != Kind.NUMBER)
    if separator == ",":
        unsplit |= matches(grid.cells.text, r"\d+ +[-+]?\d+")
    above = np.flatnonzero(
        ((grid.count(kind == Kind.TEXT) > 0) & (grid.numbers == 0))[: regular[0]]
    )
    return _Trial(
        separator,
        rows=len(regular) if grid.loose else len(rows) + int(gaps.sum()),
        header=sample[grid.lines[above[-1]] - 1].as_py() if above.size else None,
        header_fits=bool((grid.widths[above[-3:]] == width).any()),
        leaves_unsplit=bool((grid.count(unsplit)[rows] > 0).mean() > 0.3),
    )


def _spaces_do_as_well(sample: Strings, contenders: list[_Trial]) -> bool:
    """As in "Anna 1,5", where every comma could be a decimal comma."""
    spaces = any(trial.separator == " " and trial.merit >= 0 for trial in contenders)
    return spaces and not contains(sample, r"\D,|,[^\d\n]").any()


def _whole_numbers(grid: Grid, decimal: str | None) -> Mask:
    """For each line of an unsplit grid, whether it is one number."""
    numbers: Mask = grid.cells.kind == Kind.NUMBER
    if decimal:
        numbers &= ~np.isnan(grid.cells.values(decimal))
    return numbers[grid.starts[:-1]]


def _one_column_or_several(
    lines: Strings, trial: _Trial, decimal: str | None
) -> tuple[str, list[Remark]]:
    """Settle from the whole file whether "1,5" or "1 200" is one number or two."""
    separator, header = trial.separator, trial.header or ""
    if separator == "," and trial.header_fits and ", " not in header and decimal != ",":
        return separator, []
    grid = split_cells(lines, NO_SEPARATOR)
    text = pc.utf8_trim_whitespace(lines.take(grid.lines - 1))
    whole = _whole_numbers(grid, decimal)
    cut = contains(text, separator) & ~matches(text, '"[^"]*"')
    either, only_one = whole & cut, int((whole & ~cut).sum())
    only_several = int((~whole & cut & contains(text, r"^[-+.]?\d|^,|[ ,][-+.]?\d\S*$")).sum())
    if not either.any():
        return (separator if only_several > only_one else NO_SEPARATOR), []
    doubtful = text.filter(either)
    example = quote(doubtful[0].as_py())
    several = [_doubt(f"Lines such as {example} were read as several cells, not as one number")]
    # A lone name above the numbers speaks for one column, and outweighs a few odd lines.
    one_name = bool(header) and not trial.header_fits
    if only_several > only_one + one_name * either.sum() / 4:
        return separator, several if only_several < either.sum() / 20 else []
    padded = contains(doubtful, rf"\d{separator}0\d").any()
    if only_one or one_name or (separator == "," and (padded or decimal == ",")):
        # Several words may be a title over two columns, rather than the name of one.
        sure = not trial.header_fits and (only_one or padded or " " not in header.strip())
        sure = sure or decimal == ","
        return NO_SEPARATOR, [] if sure else [_one_number(example)]
    if separator == " ":
        in_doubt = len(doubtful) > 1 and contains(doubtful, r"\d \d").all()
        return separator, several if in_doubt else []
    if trial.header_fits or contains(doubtful, ",.*,").all():
        return separator, several if len(doubtful) > 1 else []
    return NO_SEPARATOR, [_one_number(example)]


def _one_number(example: str) -> Remark:
    return _doubt(f"Lines such as {example} were read as one number, not as two columns")


def _doubt(assumption: str) -> Remark:
    return Remark(
        f"{assumption}. If that is wrong, set the separator or the decimal mark.", caution=True
    )
