"""What a rule for m returns."""

from dataclasses import dataclass

from moonboot_lib._support.arrays import Floats, Sizes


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
