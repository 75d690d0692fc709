"""Classic data sets, each with the statistic that it teaches."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from moonboot_lib._support.locations import APP_FOLDER
from moonboot_lib.errors import InputError
from moonboot_lib.reading import read_table


@dataclass(frozen=True, kw_only=True)
class Example:
    """All text is plain."""

    name: str
    title: str
    question: str
    """What it shows how to answer. The list of examples is grouped by it."""
    statistic: str
    columns: tuple[str, ...] = ()
    """x, then y. A statistic of one column takes the first."""
    settings: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """Further options of `analyze` that it opens with, such as how the rows were collected."""
    by: str | None = None
    """The column that it opens split by."""
    asks: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """Further fields of the `Question` that it opens with."""
    story: str
    limits: str
    credit: str

    @property
    def path(self) -> Path:
        return APP_FOLDER / "assets" / "examples" / f"{self.name}.csv"


_END = "How far do the values reach?"
_TYPICAL = "What is typical?"
_SKEWED = "What is the average of skewed data?"
_GROUPS = "How do groups differ?"
_RELATION = "How does one thing depend on another?"
_TIME = "What does a series in time say?"
_SURVEY = "What does a survey say?"
_EFFICIENCY = "How efficient is each unit?"

_ENTRIES = (
    Example(
        name="fiji_earthquakes",
        question=_END,
        title="Earthquakes near Fiji",
        statistic="max",
        columns=("depth_km", "magnitude_richter"),
        story="How deep can an earthquake be? The deepest of these 1,000 struck at 680 km, so the "
        "true limit can only lie deeper. But by how much? Only a thin layer of quakes lies below "
        "650 km, and small subsamples miss it: hence the warning, and the bend on the Rate page.",
        limits="Depths are whole kilometres and often repeat, and aftershocks may make rows "
        "dependent. Both columns' minima are tied many times.",
        credit="John Woodhouse, Harvard, by way of the PRIM-H project; events from 1964 on. "
        "R's datasets::quakes.",
    ),
    Example(
        name="randu_uniform",
        question=_END,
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
        name="newcomb_light",
        question=_TYPICAL,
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
        question=_TYPICAL,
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
        name="danish_fire_losses",
        question=_SKEWED,
        title="Danish fire losses",
        statistic="mean",
        columns=("loss_million_kroner",),
        story="Half of these 2,167 fire insurance claims are below 1.8 million kroner, but the "
        "largest is 263 million. The mean of 3.4 million leans on a few such giants. So the "
        "interval is studentized, and reaches twice as far up as down. The median needs none of "
        "the giants.",
        limits="Only losses from 1 million kroner up are listed. A tail this heavy may have no "
        "finite variance, so the standard deviation gets a doubt.",
        credit="Mette Rytgaard, Copenhagen Re; claims from 1980 to 1990. R's evir::danish.",
    ),
    Example(
        name="river_lengths",
        question=_SKEWED,
        title="Lengths of North American rivers",
        statistic="mean",
        columns=("length_miles",),
        story="A few giants, of up to 3,710 miles, lift the mean of these 141 rivers to 591 while "
        "the median is 425. Switch between the two to see what a long tail does to an interval.",
        limits="This is a list of major rivers, not a random sample, so it is not clear what "
        "population the interval speaks of. Nor is the list in random order, so moonboot asks "
        "whether it was merely sorted.",
        credit="US Geological Survey, in the World Almanac and Book of Facts (1975), p. 406. "
        "R's datasets::rivers.",
    ),
    Example(
        name="penguins",
        question=_GROUPS,
        title="Penguins of three species",
        statistic="median",
        columns=("body_mass_g", "flipper_length_mm"),
        by="species",
        story="How heavy is a typical penguin? That depends on the species: the median is 3,700 g "
        "for both Adélie and Chinstrap penguins, and 5,000 g for Gentoos. One median for all "
        "would describe none of them.",
        limits="Masses are rounded to 25 g, so many repeat. Two of the 344 birds were not "
        "measured, and the sex of 11 is not known. Females and males mostly take turns in the "
        "table, which is why light and heavy birds alternate.",
        credit="Kristen Gorman and Palmer Station Antarctica LTER, 2007 to 2009; Gorman, Williams "
        "and Fraser (2014), PLoS ONE 9(3), e90081. R's palmerpenguins::penguins.",
    ),
    Example(
        name="chick_feeds",
        question=_GROUPS,
        title="Chicks on six feeds",
        statistic="mean",
        columns=("weight_g",),
        by="feed",
        asks={"best": "highest"},
        story="Which feed makes the heaviest chicks? Those on sunflower average 329 g after six "
        "weeks, and those on casein 324 g. With a dozen chicks on each feed, the order at the top "
        "could be luck.",
        limits="The groups have only 10 to 14 chicks, too few for the intervals to be sure of "
        "their level: hence the warning.",
        credit="Anonymous (1948), Biometrika 35, 214. R's datasets::chickwts.",
    ),
    Example(
        name="motorcycle_crash",
        question=_RELATION,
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
        name="engel_food",
        question=_RELATION,
        title="Engel's households",
        statistic="quantile_regression(food ~ income, 0.9)",
        settings={"independent": True},
        story="How does spending on food rise with income? Among these 235 Belgian households the "
        "spread grows with income, so the line for the 0.9 quantile is steeper than the median's.",
        limits="Amounts are in francs. The households are taken as independent, though the table "
        "is not in random order.",
        credit="R. Koenker and G. Bassett (1982), Econometrica 50, 43–61. R's quantreg::engel.",
    ),
    Example(
        name="hourly_wages",
        question=_RELATION,
        title="Hourly wages in 1985",
        statistic="regression(log(wage) ~ education + experience + gender)",
        settings={"independent": True},
        story="What does a year of school add to a wage? A coefficient of log(wage) reads as a "
        "share, so the 0.098 of education means about 10% more for each year, among 534 people.",
        limits="A regression describes who earns what, not what causes it. The people are taken "
        "as independent, though the table is not in random order.",
        credit="US Current Population Survey, May 1985; E. R. Berndt (1991), The Practice of "
        "Econometrics. R's AER::CPS1985.",
    ),
    Example(
        name="pima_diabetes",
        question=_RELATION,
        title="Glucose and diabetes",
        statistic="at_cutpoint",
        columns=("glucose", "diabetes"),
        story="Which level of glucose best tells diabetes, and how well? The cutpoint is chosen on "
        "these same 332 women, which flatters its accuracy. The intervals allow for that.",
        limits="The women are of Pima heritage and lived near Phoenix, so the cutpoint need not "
        "suit others. Both kinds of mistake count equally here.",
        credit="US National Institute of Diabetes and Digestive and Kidney Diseases; Smith and "
        "others (1988). R's MASS::Pima.te.",
    ),
    Example(
        name="nile_flow",
        question=_TIME,
        title="The Nile at Aswan",
        statistic="change_point",
        columns=("year", "flow_1e8_m3"),
        story="When did the Nile change? Its yearly flow at Aswan, in hundreds of millions of "
        "cubic metres, averaged about 1,100 from 1871 to 1898, and 850 from then to 1970. Single "
        "years vary so much that the break could lie a few years earlier or later.",
        limits="The years are taken as independent around one level before the change and another "
        "after it. A change point is always found, even in data that have none.",
        credit="G. W. Cobb (1978), Biometrika 65, 243–251; J. Durbin and S. J. Koopman (2001), "
        "Time Series Analysis by State Space Methods. R's datasets::Nile.",
    ),
    Example(
        name="rio_negro_heights",
        question=_TIME,
        title="The Rio Negro, month by month",
        statistic="mean",
        columns=("height_m",),
        settings={"time": "month"},
        story="A river that is high this month will be high the next: at Manaus, neighbouring "
        "months correlate at 0.85. So these 1,080 months say much less than 1,080 independent "
        "readings would, and an honest interval is three to four times as long.",
        limits="The heights, from 1903 to 1992, were shifted to a mean of 0, so only the "
        "interval's length is news. It assumes that the river's level has no trend.",
        credit="H. O'Reilly Sternberg and D. R. Brillinger; see A. C. Davison and D. V. Hinkley "
        "(1997), Bootstrap Methods and Their Application. R's boot::manaus.",
    ),
    Example(
        name="sp500_returns",
        question=_TIME,
        title="Daily returns of the S&P 500",
        statistic="quantile(x, 0.01)",
        columns=("return_percent",),
        settings={"time": True},
        story="How bad is the worst day in a hundred? Neighbouring returns hardly correlate, but "
        "wild days come in spells. The 28 worst of these 2,780 days are worth fewer than three "
        "independent ones: hence the doubt, and the long interval.",
        limits="The returns are in percent, from 1990 to 1999. The interval assumes that calm and "
        "wild spells go on alternating as they did then.",
        credit="W. N. Venables and B. D. Ripley (2002), Modern Applied Statistics with S. "
        "R's MASS::SP500.",
    ),
    Example(
        name="school_maths",
        question=_SURVEY,
        title="Maths scores in 160 schools",
        statistic="mean",
        columns=("maths_score", "socioeconomic_status"),
        settings={"cluster": "school"},
        story="These 7,185 pupils come from 160 schools, and pupils of one school score alike. "
        "Drawing whole schools allows for that, and gives an interval three times as long as "
        "drawing single pupils would.",
        limits="The mean is over pupils, so large schools count for more. The schools are taken "
        "as a random sample.",
        credit="R's nlme::MathAchieve, whose help page names no collector.",
    ),
    Example(
        name="nhanes_cholesterol",
        question=_SURVEY,
        title="High cholesterol in a national survey",
        statistic="share",
        columns=("high_cholesterol",),
        settings={"weights": "weight", "strata": "stratum", "cluster": "area"},
        story="How many Americans have high cholesterol? Of the people examined, 10.0% do, but the "
        "survey sampled some groups more heavily than others. With its weights the share is 11.2%. "
        "People were examined in only 31 areas, so the interval draws whole areas.",
        limits="Cholesterol is missing for 745 of the 8,591 people, and the weights do not make "
        "up for them. Areas are numbered within their stratum.",
        credit="US National Health and Nutrition Examination Survey, 2009 to 2010. "
        "R's survey::nhanes.",
    ),
    Example(
        name="rice_farms",
        question=_EFFICIENCY,
        title="Rice farms in Indonesia",
        statistic="dea(rice_kg ~ land_ha + seed_kg + labour_hours)",
        settings={"label": "farm"},
        story="How much more rice could each of 171 farms grow with its land, seed and labour? A "
        "score of 0.7 means that it grows 70% of what the best farms would. The best possible "
        "farm is not in the sample, so every interval reaches down from its score.",
        limits="Each farm has one season here. Weather, soil and errors of measurement all count "
        "as efficiency.",
        credit="Feng and Horrace (2012), Journal of Applied Econometrics 27. The first of each "
        "farm's six rows in R's plm::RiceFarms.",
    ),
)

EXAMPLES = {example.name: example for example in _ENTRIES}


def get_example(name: str) -> Example:
    if name not in EXAMPLES:
        raise InputError(f"Unknown example {name!r:.80}. Choose from: {', '.join(EXAMPLES)}.")
    return EXAMPLES[name]


def load_example(name: str) -> pd.DataFrame:
    """The data of one of `EXAMPLES`.

    Parameters
    ----------
    name : str
        Such as ``"penguins"`` or ``"nile_flow"``.

    Returns
    -------
    pandas.DataFrame

    Examples
    --------
    >>> load_example("river_lengths").shape
    (141, 1)
    """
    return read_table(get_example(name).path).frame
