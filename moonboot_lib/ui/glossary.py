"""The help texts, in Markdown, and settings in words."""

from collections.abc import Mapping
from typing import Any

from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.rate_fit import RATE_METHODS, method_label
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots.intervals import interval_title
from moonboot_lib.sampling.designs import DESIGNS, IndependentRows
from moonboot_lib.settings import ALL_OPTIONS, OPTIONS


def in_words(options: Mapping[str, Any]) -> list[str]:
    """Settings, and the `choices` of single rows, as plain phrases."""
    phrases = []
    for name, value in options.items():
        if name == "choices":
            phrases += [f"{' and '.join(in_words(dict(own)))} for {row}" for row, own in value]
        elif value is None:  # one row has gone back from what was set for all
            phrases.append(f"the default {OPTIONS[name].label[0].lower()}{OPTIONS[name].label[1:]}")
        else:
            phrases.append(OPTIONS[name].phrase(value))
    return phrases


def _listed(explanations: Mapping[str, str]) -> str:
    return "".join(f"\n- **{name}**: {text}" for name, text in explanations.items())


_INTERVALS = _listed({interval_title(k): v.explanation for k, v in INTERVAL_TYPES.items()})

# A setting has its own explanation, unless a fuller one stands here.
HELP = {
    **{name: option.explanation for name, option in ALL_OPTIONS.items()},
    "statistic": "What you want to know about the population behind the data.",
    "columns": "Each row is one observation. Rows with a missing value are left out.",
    "where": "Leave it empty for all rows, or write a condition on any columns: labels go in "
    'quotes, as in `sex == "male" and age >= 18`. There are `and`, `or`, `not`, `==`, `!=`, '
    '`<`, `>` and `in ("A", "B")`. A name with spaces goes in backticks.',
    "by": "A result for each value of a column, side by side. They can then be compared.",
    "design": "Rows that are alike say less than independent ones, so this can change the "
    "interval's length several times over. If it is not said, the rows are taken as independent, "
    "and you are asked where they do not look it.\n"
    + _listed({IndependentRows.label: IndependentRows.explanation})
    + _listed({kind.label: kind.explanation for kind in DESIGNS.values()}),
    "row": "Each row has its own m and rate. What you choose on the pages Rate and Subsample size "
    "holds for this row alone. The sidebar's settings hold for all.",
    "null": "Type the value that a null hypothesis gives, to get its p-value. It agrees with the "
    "interval: below 0.05 just when the 95% interval leaves that value out.",
    "simultaneous": "Of twenty 95% intervals, one is expected to miss. This lengthens them, so "
    "that all hold at once with the stated confidence.",
    "amounts": "- **Survey weight**: some rows had a smaller chance of being sampled, and count "
    "for more.\n- **Table of counts**: each row stands for that many identical observations.",
    "terms": "Choose from the list, or type an expression such as `log(wage)`.",
    "labelled_terms": "Choose from the list, or type an expression such as `age^2`. Each label of "
    'a column is compared with its first; `label(region, "south")` picks another baseline.',
    "returns": "With constant returns, twice the inputs should give twice the outputs. With "
    "variable returns, a unit is compared with others of about its size.",
    "orientation": "Output: how much of the possible output does a unit get from its inputs? "
    "Input: how much of its inputs would be enough for its output?",
    "text": "Keep a column as it is written, so that 1.10 stays apart from 1.1 and 007 from 7.",
    "alternative": "A bound puts all the risk of a miss on one side, so it lies closer to the "
    "estimate than that end of an interval. Choose it before you look at the data.",
    "confidence_level": "How often intervals made this way should hold the true value. A higher "
    "level gives a longer interval.",
    "estimate": "The statistic on all your rows: the best single guess at its true value.",
    "confidence_interval": "The values that the data leave plausible for the statistic in the "
    "whole population. It allows for the chance of sampling, not for bias in the data.",
    "truth": "What the statistic would be on endlessly many rows from the model.",
    "details": "The m-out-of-n bootstrap computes the statistic on many **subsamples** of **m** "
    "of your **n** rows. The **rate β** says how fast its error shrinks with more rows, and "
    "scales the subsamples' scatter down to the error at n. The **interval type** is the recipe "
    "that makes an interval of it. The **seed** fixes the random draws.",
    "replicates": "A **subsample** is m of your n rows, drawn at random. The statistic on one "
    "subsample is a **replicate**.",
    "interval": "The recipe that turns the replicates (the statistic on each subsample) into an "
    f"interval. The default suits the statistic.\n{_INTERVALS}",
    "intervals": f"All but the last come from the same subsamples.\n{_INTERVALS}\n"
    "- **ordinary bootstrap**: the basic interval from n rows drawn with replacement.",
    "ordinary_bootstrap": "The usual bootstrap draws n rows with replacement. That works for "
    "smooth statistics such as the mean, and fails for others, such as the maximum.",
    "m": "How many rows each subsample has. The default follows from the number of rows; these "
    "methods choose it from the data.\n"
    + "".join(f"\n- {rule.explanation}" for rule in SIZE_RULES.values()),
    "tau": "The estimate's error shrinks like 1/n^β. The rate β is 0.5 for a mean and 1 for "
    "the maximum of uniform data. By default β comes from theory where theory knows it, and from "
    "the data otherwise.",
    "correction": "Subsamples drawn without replacement share many rows, so they vary less than "
    "fresh samples would. This divides their spread by √(1 − m/n). R moonboot does not.",
    "rate_method": "How the spread is measured where the analysis estimates or checks the rate."
    f"\n{_listed({method_label(name): text for name, text in RATE_METHODS.items()})}",
    "rate_fit": "The **spread** is how much the statistic varies between subsamples of m rows. "
    "If it falls like 1/m^β, the points lie on a line of slope −β.",
    "rate_uncertainty": "After the ± stands one standard error: how much β varies when it is "
    "fitted again on random halves of the data.",
    "theoretical_rate": "The β that mathematics gives for this statistic on well-behaved "
    "data. For a maximum, a minimum or a formula it depends on the distribution.",
    "gamma": "The rate is fitted on subsamples of n^γ rows. Small sizes may not yet follow the "
    "rate; large ones overlap too much.",
    "model_rate": "If you know roughly what distribution your data follow, fresh samples from it "
    "give β more exactly than subsamples of one data set can.",
    "model_rate_uncertainty": "After the ± stands the simulation's standard error. It does not say "
    "how well the model fits your data.",
    **{
        rule.name: f"{rule.explanation}\n\n{rule.criterion.explanation}"
        for rule in SIZE_RULES.values()
    },
    "path": "The interval that you would get at each size, with all else unchanged. Too small an "
    "m is biased; too large an m leaves the subsamples too alike.",
    "model": "A distribution to draw rows from. Its true values are known, so you can see whether "
    "the interval holds them.",
    "n": "How many rows to draw.",
    "data_seed": "Another seed draws another data set from the same model.",
    "digits": "Round the values to this many significant digits, as an instrument would.",
    "sheet": "By default, the first sheet that holds numbers.",
    "separator": "The character between the cells of a line.",
    "decimal": "The mark before the decimals. The other one then groups thousands.",
    "encoding": "How the file stores letters. Change it if names show odd characters.",
    "missing": "Values that stand for “missing” in any column. Put a semicolon between them.",
    "header": "The line that holds the column names, counted from 1. Enter 0 if none does.",
}
