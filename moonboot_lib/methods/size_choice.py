"""What a rule for m returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from moonboot_lib._support import Floats, Sizes
from moonboot_lib._support.figures import figure_of

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False)
class SizeChoice:
    """A chosen subsample size, and the curve behind it.

    Attributes
    ----------
    method : str
        The rule that chose it.
    m : int
        The size.
    sizes, values : ndarray
        The rising sizes that were tried, and the rule's criterion at each.
    notes : tuple of str
        What to know about this choice.

    Examples
    --------
    >>> import moonboot_lib as mb
    >>> choice = mb.estimate_m(range(100), "mean", tau=0.5)
    >>> bool(choice.m == choice.sizes[choice.values.argmin()])
    True
    """

    method: str
    m: int
    sizes: Sizes
    values: Floats
    notes: tuple[str, ...] = ()

    def plot(self) -> "Figure":
        """The curve with the chosen size on it, as a Plotly figure."""
        return figure_of(self)
