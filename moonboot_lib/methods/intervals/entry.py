"""What the rest of the library needs to know about a type of interval."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

from moonboot_lib.methods.intervals.replicates import Replicates
from moonboot_lib.methods.scaling import Scaling


@dataclass(frozen=True)
class IntervalType:
    """All text is plain."""

    name: str
    ends: Callable[[Replicates, Scaling, float], tuple[float, float]]
    """From the replicates, their scaling and the confidence level."""
    _: KW_ONLY
    label: str
    """What people read in place of `name`, before the word "interval"."""
    explanation: str
    procedure: str
    """What a methods paragraph says was done."""
    suits: str = ""
    """Why it is a statistic's default, for the plan's reasons."""
    uses_subsamples: bool = True
    on_m: str = ""
    """Why its change with m is no cause for doubt, if it is none."""
    uses_rate: bool = True
    uses_correction: bool = True
    """Whether it allows for drawing without replacement, where that is on."""
    mirrors_bias: bool = False
    """It takes the replicates' bias to shrink at the same rate as their spread."""
    is_one_sided: bool = False
    """It already spends all of its error on one side."""
    needs_independent_rows: bool = False
    reads_undefined: bool = False
    """An undefined replicate tells it something, so any number of them will do."""
    uses_freedom: Callable[[Scaling], bool] = lambda scaling: False
    """Whether Student's t enters, with the scaling's degrees of freedom."""
