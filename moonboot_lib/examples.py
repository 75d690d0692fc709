"""Six classic data sets, each with the statistic that it teaches."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from moonboot_lib._support.locations import APP_FOLDER
from moonboot_lib.errors import InputError
from moonboot_lib.reading import read_table


@dataclass(frozen=True, kw_only=True)
class Example:
    """All text is plain."""

    name: str
    title: str
    statistic: str
    columns: tuple[str, ...]
    """x, then y. A statistic of one column takes the first."""
    story: str
    limits: str
    credit: str

    @property
    def path(self) -> Path:
        return APP_FOLDER / "assets" / "examples" / f"{self.name}.csv"


_ENTRIES = (
    Example(
        name="fiji_earthquakes",
        title="Earthquakes near Fiji",
        statistic="max",
        columns=("depth_km", "magnitude_richter"),
        story="How deep can an earthquake be? The deepest of these 1,000 struck at 680 km. The "
        "true limit can only lie deeper, and the interval says by how much.",
        limits="Depths are whole kilometres and often repeat, and aftershocks may make rows "
        "dependent. Both columns' minima are tied many times.",
        credit="John Woodhouse, Harvard, by way of the PRIM-H project; events from 1964 on. "
        "R's datasets::quakes.",
    ),
    Example(
        name="motorcycle_crash",
        title="Motorcycle crash test",
        statistic="xi",
        columns=("time_after_impact_ms", "head_acceleration_g"),
        story="In simulated crashes to test helmets, the head is thrown one way and then the "
        "other. Pearson's and Spearman's correlations see only about 0.3 in that swing; "
        "Chatterjee's ξ, which accepts a curve of any shape, sees nearly twice as much.",
        limits="The rows are readings over time, so they are independent only roughly. Many "
        "share a time, and ξ orders those at random: another seed moves it between about 0.53 "
        "and 0.60.",
        credit="B. W. Silverman (1985), Journal of the Royal Statistical Society B 47, 1–52. "
        "R's MASS::mcycle.",
    ),
    Example(
        name="newcomb_light",
        title="Newcomb's speed of light",
        statistic="shorth",
        columns=("passage_time_ns_minus_24800",),
        story="In 1882 Simon Newcomb timed a beam of light 66 times. Two readings, −44 and −2, "
        "went badly wrong and drag the mean down. The shorth averages the densest half of the "
        "data and takes no notice of them.",
        limits="There are only 23 different values, so several halves are equally short and the "
        "first is taken. Today's value is 33.02, far from these readings: an interval measures "
        "chance, not the bias of an experiment.",
        credit="Simon Newcomb, as printed in S. M. Stigler (1977), Annals of Statistics 5, "
        "1055–1098. R's MASS::newcomb.",
    ),
    Example(
        name="old_faithful",
        title="Old Faithful geyser",
        statistic="median",
        columns=("eruption_duration_min", "wait_to_next_eruption_min"),
        story="This Yellowstone geyser erupts either briefly or at length, seldom in between. The "
        "mean of 3.5 minutes describes few eruptions. The median lies among the long ones, and "
        "the shorth at their peak.",
        limits="Each eruption depends on the one before, which the interval does not allow for. "
        "More than half of the durations repeat an earlier one.",
        credit="W. Härdle (1991), Smoothing Techniques with Implementation in S; see also "
        "A. Azzalini and A. W. Bowman (1990), Applied Statistics 39, 357–365. "
        "R's datasets::faithful.",
    ),
    Example(
        name="randu_uniform",
        title="RANDU's random numbers",
        statistic="max",
        columns=("uniform_value",),
        story="These 400 numbers come from an old generator that spreads its output evenly from "
        "0 to 1. The largest is 0.99985, and for once the answer is known: does the interval "
        "reach 1?",
        limits="This is a machine's output, not a measurement. RANDU is notorious for a pattern "
        "in successive triples; this column holds only every fifth draw.",
        credit="Supplied by David Donoho, from VAX FORTRAN under VMS 1.5. R's datasets::randu.",
    ),
    Example(
        name="river_lengths",
        title="Lengths of North American rivers",
        statistic="mean",
        columns=("length_miles",),
        story="A few giants, of up to 3,710 miles, lift the mean of these 141 rivers to 591 while "
        "the median is 425. Switch between the two to see what a long tail does to an interval.",
        limits="This is a list of major rivers, not a random sample, so it is not clear what "
        "population the interval speaks of. Some lengths repeat, none more than four times.",
        credit="US Geological Survey, in the World Almanac and Book of Facts (1975), p. 406. "
        "R's datasets::rivers.",
    ),
)

EXAMPLES = {example.name: example for example in _ENTRIES}


def get_example(name: str) -> Example:
    if name not in EXAMPLES:
        raise InputError(f"Unknown example {name!r:.80}. Choose from: {', '.join(EXAMPLES)}.")
    return EXAMPLES[name]


def load_example(name: str) -> pd.DataFrame:
    """The data of one of `EXAMPLES`.

    >>> load_example("river_lengths").shape
    (141, 1)
    """
    return read_table(get_example(name).path).frame
