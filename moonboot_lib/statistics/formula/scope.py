"""What the names in a formula mean."""

import difflib
from collections.abc import Iterable

from moonboot_lib.errors import InputError
from moonboot_lib.statistics.formula.tree import Column, Label, Node, RowCount

LETTERS = {"x": Column((), 0, letter="x"), "y": Column((), 1, letter="y"), "n": RowCount(())}


class Scope:
    """Without a table, a formula knows x, y and n. Methods raise `InputError` for a mistake."""

    names: tuple[str, ...] = ()
    """What to suggest for a misspelt name."""
    listing = "The columns are x and y."

    def lookup(self, name: str, *, in_backticks: bool) -> Node | None:
        return None if in_backticks else LETTERS.get(name.lower())

    def holds_labels(self, node: Node) -> bool:
        return False

    def compare(self, left: Node, symbol: str, right: Node) -> Node | None:
        """A comparison of labels or dates. None for one of numbers."""
        if isinstance(left, Label) or isinstance(right, Label):
            raise InputError("These data have no column of labels to compare.")
        return None

    def in_role(self, node: Node, kind: str) -> Node:
        """A column as a role of this kind needs it: labels as yes or no, dates as a time."""
        return node


def closest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_lower_case = {each.lower().strip(): each for each in known}
    close = difflib.get_close_matches(name[:200].lower().strip(), by_lower_case, 1, cutoff)
    return by_lower_case[close[0]] if close else None


def suggestion(name: str, known: list[str]) -> str:
    close = closest(name, known)
    return f" Did you mean {close}?" if close else ""
