"""The coverage page's help texts, in Markdown."""

from moonboot_lib.simulation import STUDY_METHODS
from moonboot_lib.statistics import FORMULA_HELP
from moonboot_lib.ui.glossary import HELP as SHARED
from moonboot_lib.ui.widgets import plain

HELP = {
    **SHARED,
    "study": "Design your own study, or redo one from the paper: Dalitz and Lögler, *moonboot: An "
    "R Package Implementing m-out-of-n Bootstrap Methods*, The R Journal (2025).",
    "methods": "Ways to make an interval. All of them get the same data sets.\n"
    + "".join(f"\n- **{plain(m.label)}**: {plain(m.explanation)}" for m in STUDY_METHODS.values())
    + "\n- **your settings**: how the other pages make the interval, if you changed that there. "
    "It is always two-sided, and takes from the model how the rows were collected.",
    "formula": f"A model's columns are x and y. {plain(FORMULA_HELP)}",
    "table": "The study counts the intervals of all estimates in this table. The columns are the "
    "model's. You can change the p of a quantile regression, or give a frontier "
    '`orientation="input"` or `returns="constant"`.',
    "sizes": "How many rows each simulated data set has. You can type other numbers; for very "
    "large ones, use the command `moonboot study`.",
    "datasets": "How many data sets are simulated for each point. Coverage is known to about "
    "±3 percentage points with 200, and to ±0.4 with 10,000.",
    "true_value": "The number that the intervals should hold.",
    "seed": "Fixes the simulated data sets and their subsamples.",
    "coverage": "**Coverage** is the share of simulated data sets whose interval holds the true "
    "value. A data set that a method refuses counts as a miss. The bars, and the brackets in the "
    "table, are Wilson's 95% interval for that share.",
    "found": "A point is **clearly short** if its whole bar lies below the promised level. Chance "
    "alone does that to about one point in 40. The paper's methods take the basic interval with no "
    "correction, which moonboot's default does not.",
    "length": "The **ideal length** is the width of the range in which the estimate really falls "
    "as often as the confidence level says. It takes many data sets to know, so no method can.",
    "size": "**m** is the number of rows in each subsample. The line is the power law c·n^e that "
    "fits the means best. The ordinary bootstrap always has m = n.",
    "warned": "moonboot **warns** where it has a doubt or a question; a mere note does not count. "
    "It **refuses** where it cannot make an interval. The ordinary bootstrap, SciPy's BCa and "
    "HulC never warn here.",
    "beta": "The estimate's error shrinks like 1/n^**β**. β is fitted to the spread (a "
    "**variance** or a **quantile** range) of subsamples of n^**γ** rows, as R moonboot does it.",
    "paper": "The figure that Dalitz and Lögler (2025) give, where they give one.",
}

COLUMN_HELP = {
    "n": "Rows in each data set.",
    "data sets": "How many have been analysed so far.",
    "coverage": HELP["coverage"],
    "paper": HELP["paper"],
    "length": "The median length of the intervals.",
    "× ideal": HELP["length"],
    "m": "The mean subsample size, ± its standard deviation.",
    "β": "The mean of the rate in use. Errors are multiplied by the scaling τ = n^β.",
    "warned": HELP["warned"],
    "refused": HELP["warned"],
    "γ": SHARED["gamma"],
    "true β": SHARED["theoretical_rate"],
    "mean β": HELP["beta"],
    "sd of β": "The standard deviation of β between data sets.",
    "samplings": SHARED["n_repeats"],
    "curve": "The figure's caption says how the two curves differ.",
    "lowest at m": "The subsample size at the curve's lowest point.",
    "minimum": "The curve's lowest value.",
}
