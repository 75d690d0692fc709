"""One plain sentence on how to read each figure."""

from moonboot_lib.plots.data import data_caption  # noqa: F401

INTERVALS = (
    "Each bar is another recipe for the interval; where they disagree, the choice of recipe "
    "matters for these data."
)
RATE = (
    "On these logarithmic axes the points should follow one straight line, which falls with "
    "slope β. A bend means that small and large subsamples disagree."
)
RATES = "The same replicates, scaled by each β: the larger β, the shorter the interval."
RATE_BY_RANGE = (
    "Each point is β from another range of sizes; if they agree, the range does not matter."
)
PATH = "Where the interval's ends run level, m hardly matters."
