"""Everything, besides the data, that decides the answer. Each option is declared here once."""

import math
import numbers
import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from moonboot_lib._support import checks
from moonboot_lib._support.options import (
    Option,
    check_fields,
    number_or_word,
    option,
    options_in,
    read_number,
)
from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.rate_fit import RATE_METHODS, method_label
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.sampling.data import GivenColumn
from moonboot_lib.sampling.dates import DATE_ORDERS
from moonboot_lib.sampling.designs import DESIGNS, Design, design_for
from moonboot_lib.statistics import StatisticLike

MIN_RESAMPLES, MAX_RESAMPLES = 10, 200_000
LARGEST_BETA = 5.0
ALTERNATIVES = {
    "two-sided": "both ends",
    "less": "only an upper bound",
    "greater": "only a lower bound",
}
KINDS = ("difference", "ratio")
CHOOSABLE = ("m", "tau", "gamma", "rate_method", "m_range", "interval")
"""What one row of a table may have of its own."""

ROWS, TABLE = "which rows, and how they were collected", "groups and tables"
INTERVAL, RATE, SIZE = "the interval", "estimating the rate", "choosing m"

TauLike = float | Callable[[float], float] | str | None
Seed = int | np.random.Generator | None
Column = str | GivenColumn | None


def _tau(name: str, value: Any) -> TauLike:
    if callable(value) or (isinstance(value, str) and value == "estimate"):
        return value  # type: ignore[no-any-return]
    if not (checks.is_number(value) and abs(value) <= LARGEST_BETA):
        raise InputError(
            f"{name} must be the exponent β of τ = n^β (such as 0.5; at most {LARGEST_BETA:g} in "
            f"size), a function of n, or 'estimate', not {value!r}."
        )
    return float(value)


def _m(name: str, value: Any) -> int | str:
    if isinstance(value, str):
        return str(checks.one_of(SIZE_RULES)(f"{name}, unless it is a size,", value))
    if not (checks.is_whole(value) and value >= 2):
        raise InputError(f"{name} must be a whole number from 2 to n, not {value!r}.")
    return int(value)


def _gamma(name: str, value: Any) -> tuple[float, ...]:
    if isinstance(value, str) or not isinstance(value, Iterable):
        value = (value,)
    exponents = tuple(sorted(checks.share(f"Each {name}", exponent) for exponent in value))
    if not 2 <= len(set(exponents)) <= 100:
        raise InputError(f"{name} needs the two ends of a range, or 3 to 100 different values.")
    return exponents


def _text(name: str, value: Any) -> str | None:
    if not isinstance(value, str):
        raise InputError(f"{name} must be text, such as 'age > 30', not {type(value).__name__}.")
    return value if value.strip() else None


def _columns(name: str, value: Any) -> tuple[str, ...] | None:
    return tuple(map(str, value if pd.api.types.is_list_like(value) else [value])) or None


def _bounds(name: str, value: Any) -> tuple[float, float]:
    if pd.api.types.is_list_like(value) and len(ends := list(value)) == 2:
        low = -math.inf if ends[0] is None else ends[0]
        high = math.inf if ends[1] is None else ends[1]
        if isinstance(low, numbers.Real) and isinstance(high, numbers.Real) and low < high:
            return float(low), float(high)
    raise InputError(
        f"{name} must be the lowest and the highest possible value, such as (0, 1) or (0, None), "
        f"not {value!r:.60}."
    )


def _column(name: str, value: Any) -> str | bool | GivenColumn | None:
    if isinstance(value, bool | np.bool_):
        if value and not (name in DESIGNS and DESIGNS[name].column_is_optional):
            raise InputError(f"{name} must be a column's name or an array, not True.")
        return bool(value) or None
    return column_or_name(value)


def column_or_name(value: Any) -> str | GivenColumn:
    if isinstance(value, GivenColumn):
        return value
    return GivenColumn.of(value) if pd.api.types.is_list_like(value) else str(value)


def _names(name: str, value: Any) -> tuple[str, ...]:
    if len(names := _columns(name, value) or ()) < 2 or len(set(names)) < len(names):
        raise InputError(f"{name} needs two or more different columns, one for each group.")
    return names


def _pair(name: str, value: Any) -> tuple[Hashable, ...]:
    if not pd.api.types.is_list_like(value) or len(labels := tuple(value)) != 2:
        raise InputError("Name the two groups to compare.")
    return labels


def _number(name: str, value: Any) -> float:
    if not checks.is_number(value):
        raise InputError(f"{name} must be a finite number, not {value!r:.60}.")
    return float(value)


def _choices(name: str, value: Any) -> tuple[tuple[Hashable, tuple[tuple[str, Any], ...]], ...]:
    """As pairs, so that a question can be hashed."""
    try:
        given = {_row_name(row): dict(own) for row, own in dict(value or ()).items()}
    except (TypeError, ValueError):
        raise InputError(f'{name} must give options by row, as in {{"a": {{"m": 30}}}}.') from None
    if odd := [key for own in given.values() for key in own if key not in CHOOSABLE]:
        raise InputError(f"A row can have its own {', '.join(CHOOSABLE)}, but not {odd[0]!r:.40}.")
    return tuple(
        (row, tuple((key, OPTIONS[key].check(key, each)) for key, each in own.items()))
        for row, own in given.items()
        if own
    )


def _row_name(label: Hashable) -> str:
    return ", ".join(map(label_text, label if isinstance(label, tuple) else (label,)))


_optional = checks.optional
_switch = partial(option, bool, False, checks.flag)
_a_column = partial(option, str, None, _optional(_column), topic=ROWS, metavar="C")
_of_a_rule = partial(option, topic=SIZE)


@dataclass(frozen=True)
class Settings:
    """The options of `analyze`, checked on creation. None always means "the default".

    Parameters
    ----------
    statistic : str or callable
        A name from `CATALOGUE`, a formula or a function.
    **options
        Those of `analyze` that decide the numbers, with ``seed`` for its ``rng``.

    Examples
    --------
    >>> Settings("max", m="Götze").m
    'goetze'
    """

    statistic: StatisticLike
    _: KW_ONLY
    confidence_level: float = option(
        float, 0.95, checks.share, "Confidence level",
        "How often intervals made this way should hold the true value.",
        topic=INTERVAL, metavar="LEVEL", word=number_or_word,
    )  # fmt: skip
    tau: TauLike = option(
        float, None, _optional(_tau), "Rate β",
        "The error shrinks like 1/n^β. Give β, such as 0.5 or 1/3, or 'estimate'. By default it "
        "comes from theory where theory knows it, and from the data otherwise.",
        topic=INTERVAL, metavar="BETA", word=number_or_word,
        in_words=lambda tau: "β estimated" if tau == "estimate" else _rate_in_words(tau),
    )  # fmt: skip
    m: int | str | None = option(
        int, None, _optional(_m), "Subsample size m",
        f"The size of a subsample, or a rule to choose it: {', '.join(SIZE_RULES)}. By default it "
        "follows from the number of rows.",
        topic=INTERVAL, metavar="M", word=number_or_word,
        in_words=lambda m: f"m by {SIZE_RULES[m].label}" if m in SIZE_RULES else f"m = {m:,}",
    )  # fmt: skip
    interval: str | None = option(
        str, None, _optional(checks.one_of(INTERVAL_TYPES)), "Interval type",
        f"One of {', '.join(INTERVAL_TYPES)}. The default suits the statistic and the data.",
        topic=INTERVAL, metavar="TYPE",
        in_words=lambda kind: f"{INTERVAL_TYPES[kind].label} interval",
    )  # fmt: skip
    correction: bool = option(
        bool, True, checks.flag, "Correct for shared rows",
        "Subsamples drawn without replacement share rows, so they vary less than fresh samples "
        "would. This allows for that.",
        topic=INTERVAL, in_words=lambda _: "no correction for shared rows",
    )  # fmt: skip
    replace: bool = _switch(
        "Draw with replacement",
        "Let a row appear more than once in a subsample. Without replacement the method needs "
        "fewer assumptions.",
        topic=INTERVAL, in_words=lambda _: "drawn with replacement",
    )  # fmt: skip
    n_resamples: int = option(
        int, 1000, checks.whole(MIN_RESAMPLES, MAX_RESAMPLES), "Number of subsamples",
        "More subsamples steady the interval's last digits, and take longer.",
        step=1000, topic=INTERVAL, metavar="R", in_words="{:,} subsamples".format,
    )  # fmt: skip
    seed: int = option(
        int, 1, checks.whole(0), "Seed",
        "Fixes the random draws: the same data, settings and seed give the same numbers.",
        topic=INTERVAL, in_words="seed {}".format,
    )  # fmt: skip
    rate_method: str | None = option(
        str, None, _optional(checks.one_of(RATE_METHODS)), "Method of the rate fit",
        f"How the spread is measured when the rate is fitted: {', '.join(RATE_METHODS)}.",
        topic=RATE, metavar="METHOD",
        in_words=lambda method: f"β fitted by the {method_label(method)}",
    )  # fmt: skip
    gamma: tuple[float, ...] | None = option(
        tuple, None, _optional(_gamma), "Sizes in the rate fit, as γ",
        "The rate is fitted on subsamples of n^γ rows. Two values are the ends of a range.",
        topic=RATE, metavar="G", count="+", word=read_number,
        in_words=lambda gamma: f"γ from {gamma[0]:g} to {gamma[-1]:g}",
    )  # fmt: skip
    min_m: int = option(
        int, 3, checks.whole(2), "Smallest m to try",
        "The smallest subsample that the rate fit and the rules for m try.",
        topic=RATE, metavar="M", in_words="no m below {:,}".format,
    )  # fmt: skip
    alternative: str = option(
        str, "two-sided", checks.one_of(ALTERNATIVES), "Ends of the interval",
        "'less' gives only an upper bound, and 'greater' only a lower one. Choose before you look "
        "at the data.",
        topic=INTERVAL, metavar="SIDE", in_words=ALTERNATIVES.get,
    )  # fmt: skip
    columns: tuple[str, ...] | None = option(
        tuple, None, _optional(_columns), "Columns",
        'What x and y stand for: columns\' names, or conditions such as sex == "male".',
        word=str,
    )  # fmt: skip
    where: str | None = option(
        str, None, _optional(_text), "Which rows?",
        'A condition that the rows must meet, such as sex == "male" and age > 30.',
        topic=ROWS, metavar="F",
    )  # fmt: skip
    as_frame: bool = _switch("As a DataFrame", "A Python function gets each sample as a DataFrame.")
    bounds: tuple[float, float] | None = option(
        tuple, None, _optional(_bounds), "Bounds",
        "The lowest and the highest value that the statistic can take.",
        word=read_number,
    )  # fmt: skip
    cluster: Column = _a_column(
        "Column that names the cluster",
        "Whole groups such as schools were sampled, or the same people were measured repeatedly.",
    )
    time: Column | bool = _a_column(
        "Column that gives the order",
        "The rows are a series in time. Without a column, they are in order already.",
        count="?",
    )
    strata: Column = _a_column(
        "Column that names the stratum",
        "A fixed number was sampled from each of several groups, such as regions.",
    )
    weights: Column = _a_column(
        "Column of survey weights", "How much of the population each row stands for."
    )
    counts: Column = _a_column(
        "Column of counts", "The table holds frequencies: each row stands for that many rows."
    )
    independent: bool = _switch(
        "The rows are independent",
        "Each row was sampled by itself, and any pattern in their order comes from sorting. This "
        "answers the questions about the design.",
        topic=ROWS,
    )
    date_order: str | None = option(
        str, None, _optional(checks.one_of(DATE_ORDERS)), "Order within a date",
        "How to read a date such as 01/02/03: 'dmy', 'mdy' or 'ymd'. A column that cannot be read "
        "that way is not affected.",
        topic=ROWS, metavar="ORDER", in_words=lambda order: f"dates read as {'/'.join(order)}",
    )  # fmt: skip
    label: Column = _a_column(
        "Column that names the units", "What a frontier's table calls each row.", topic=TABLE
    )
    q: float = _of_a_rule(
        float, 0.75, checks.share, "Ratio q of neighbouring sizes",
        "Each size tried is this share of the one before.",
        step=0.05,
    )  # fmt: skip
    m_range: tuple[int, int] | None = _of_a_rule(
        tuple, None, _optional(checks.size_range), "Search range", "Search only these sizes.",
        step=10, metavar=("LOW", "HIGH"), count=2,
    )  # fmt: skip
    n_repeats: int = _of_a_rule(
        int, 1, checks.whole(1, 100), "Samplings to average",
        "The curve is noisy. Averaging it over independent samplings smooths it.",
    )  # fmt: skip
    full_search: bool = _switch(
        "Full search", "Try every even size even where there are thousands. The time grows as n².",
        topic=SIZE,
    )  # fmt: skip
    h_ci: int = _of_a_rule(
        int, 3, checks.whole(0, 20), "Smoothing: sizes to either side",
        "The interval's ends are first averaged over this many sizes to either side.",
    )  # fmt: skip
    h_sigma: int = _of_a_rule(
        int, 3, checks.whole(1, 20), "Window: sizes to either side",
        "The ends' standard deviation is taken over this many sizes to either side.",
    )  # fmt: skip
    n_outer: int = _of_a_rule(
        int, 100, checks.whole(10, 10_000), "Outer resamples",
        "How many resampled data sets each share is counted on.",
        step=50,
    )  # fmt: skip

    def __post_init__(self) -> None:
        check_fields(self, OPTIONS)
        design_for(self)

    @property
    def is_as_in_1_0(self) -> bool:
        """An estimated rate keeps the numbers of release 1.0, with its one cautious method."""
        return isinstance(self.tau, str)

    @property
    def design(self) -> type[Design]:
        return design_for(self)


@dataclass(frozen=True, kw_only=True)
class Question:
    """Which table of estimates is wanted. The default asks for one row for each output."""

    by: Column = _a_column("Split by?", "A result for each value of this column.", topic=TABLE)
    across: tuple[str, ...] | None = option(
        tuple, None, _optional(_names), "One column for each group",
        "Each of these columns holds one group's values, with its own missing rows.",
        topic=TABLE, metavar="C", count="+", word=str,
    )  # fmt: skip
    compared: tuple[Hashable, ...] | None = option(
        tuple, None, _optional(_pair), "Groups to compare",
        "The first group minus the second, or divided by it.",
        word=str,
    )  # fmt: skip
    kind: str = option(
        str, KINDS[0], checks.one_of(KINDS), "Kind of comparison", "A difference or a ratio."
    )
    compare_all: bool = _switch(
        "Compare all pairs", "Compare every pair of groups, or each with a reference.", topic=TABLE
    )
    reference: Hashable = option(
        str, None, lambda _, label: label, "Reference group",
        "The group that each of the others is compared with.",
        topic=TABLE, metavar="G",
    )  # fmt: skip
    best: str | None = option(
        str, None, _optional(checks.one_of(("highest", "lowest"))), "Best group",
        "Which groups could be the highest, or the lowest, with an interval for that best value.",
        topic=TABLE, metavar="highest|lowest",
    )  # fmt: skip
    null: float | None = option(
        float, None, _optional(_number), "Null value",
        "Give a p-value for the hypothesis that the true value is this. If the answer is a date, "
        "the command takes one such as 2024-01-31.",
        topic=TABLE, metavar="V",
    )  # fmt: skip
    simultaneous: bool | None = option(
        bool, None, _optional(checks.flag), "Intervals hold together",
        "Make all the intervals of the table hold at once, at the confidence level. This is the "
        "default when all pairs are compared.",
        topic=TABLE,
    )  # fmt: skip
    choices: Any = option(
        dict, (), _choices, "Choices for single rows",
        'An m, a rate or a type of interval for one row alone, as in {"Gentoo": {"m": 30}}.',
        topic=TABLE, metavar="JSON",
    )  # fmt: skip

    def __post_init__(self) -> None:
        check_fields(self, QUESTION_OPTIONS)
        if self.by is not None and self.across is not None:
            raise InputError(
                "The groups are either the values of one column (by) or one column each (across), "
                "not both."
            )

    @property
    def is_simultaneous(self) -> bool:
        return (
            self.compares and not self.compared if self.simultaneous is None else self.simultaneous
        )

    @property
    def compares(self) -> bool:
        return self.compare_all or self.compared is not None or self.reference is not None

    @property
    def chosen(self) -> dict[str, Mapping[str, Any]]:
        """`choices`, by the name of the row."""
        return {row: dict(own) for row, own in self.choices}

    def settings_of(self, row: str, settings: Settings) -> Settings:
        """For the row of that name."""
        own = next((own for name, own in self.choices if name == row), ())
        return replace(settings, **dict(own)) if own else settings


OPTIONS, QUESTION_OPTIONS = options_in(Settings), options_in(Question)
ALL_OPTIONS = QUESTION_OPTIONS | OPTIONS
DEFAULTS = {name: declared.default for name, declared in OPTIONS.items()}


def options_of(settings: Settings) -> dict[str, Any]:
    """The settings, without the statistic, as names and values."""
    return {name: getattr(settings, name) for name in OPTIONS}


def changed(declared: Settings | Question) -> dict[str, Any]:
    """The options that are not at their defaults."""
    options = OPTIONS if isinstance(declared, Settings) else QUESTION_OPTIONS
    values = vars(declared)
    return {name: values[name] for name in options if values[name] != options[name].default}


def reworded(refusal: InputError, call: Callable[[Option], str]) -> str:
    """A refusal of settings opens with their Python names. A page has labels, a command flags.

    >>> reworded(InputError("cluster and time cannot be combined."), lambda option: option.flag)
    '--cluster and --time cannot be combined.'
    """
    name = f"(?:{'|'.join(ALL_OPTIONS)})"

    def called(opening: re.Match[str]) -> str:
        return " and ".join(call(ALL_OPTIONS[each]) for each in opening[0].split(" and "))

    return re.sub(f"^{name}( and {name})?(?= )", called, str(refusal))


def seed_from(rng: Seed) -> int:
    """One whole number that fixes every draw, and that a result can record."""
    if rng is None or isinstance(rng, np.random.Generator):
        return int(np.random.default_rng(rng).integers(2**53))
    if not checks.is_whole(rng) or rng < 0:
        raise InputError(f"The seed must be a whole number from 0 or a Generator, not {rng!r}.")
    return int(rng)


def _rate_in_words(tau: TauLike) -> str:
    beta = getattr(tau, "beta", tau)
    return "τ as a function" if callable(beta) else f"β = {beta:.3g}"
