"""One plain sentence on how to read each figure."""

from moonboot_lib.plots.data import has_two_classes, is_location, is_series
from moonboot_lib.result import Result
from moonboot_lib.sampling.sample import Sample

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


def data_caption(sample: Sample, result: Result | None = None) -> str:
    unweighted = " The picture ignores the rows' weights." * (sample.weights is not None)
    spread = " The dots at 0 and at 1 are spread out so that they show." * has_two_classes(sample)
    return _of_the_rows(sample, result) + spread + unweighted


def _of_the_rows(sample: Sample, result: Result | None) -> str:
    if len(sample.names) > 2:
        return "Each dot is one row, placed by the first two of the columns in use."
    is_marked = result is not None and is_location(result.statistic)
    if is_series(sample):
        if is_marked:
            return "The series is grey, the level line is the estimate, and the band its interval."
        return "The line follows the series; look for a trend, a jump, and calm or wild spells."
    if is_marked:
        rows = "Each dot is one row" if len(sample.names) > 1 else "The bars count the rows"
        return f"{rows}, the line is the estimate, and the band is its interval."
    if len(sample.names) > 1:
        return "Each dot is one row; a pattern of any shape means that the columns are related."
    if result is None:
        return "The bars count the rows; look for outliers, gaps, long tails and sharp ends."
    return "The bars count the rows; the statistic is not a place on this axis, so it is not drawn."
