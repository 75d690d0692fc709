"""Everything, besides the data, that decides the numbers."""

import math
import numbers
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass, field, fields, make_dataclass
from typing import Any

import numpy as np
import pandas as pd

from moonboot_lib._support import checks
from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.rate_fit import RATE_METHODS
from moonboot_lib.methods.size_rules import RULE_OPTIONS, SIZE_RULES
from moonboot_lib.sampling.designs import DESIGNS, Design, IndependentRows
from moonboot_lib.sampling.given_column import GivenColumn
from moonboot_lib.statistics import StatisticLike

MIN_RESAMPLES, MAX_RESAMPLES = 10, 200_000
LARGEST_BETA = 5.0
ALTERNATIVES = ("two-sided", "less", "greater")

TauLike = float | Callable[[float], float] | str | None
Seed = int | np.random.Generator | None


_OptionsOfEntries: Any = make_dataclass(
    "_OptionsOfEntries",
    [(option.name, option.kind, field(default=option.default)) for option in RULE_OPTIONS]
    + [(name, object, field(default=None)) for name in DESIGNS],
    frozen=True,
    kw_only=True,
)


@dataclass(frozen=True)
class Settings(_OptionsOfEntries):  # type: ignore[misc]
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
    confidence_level: float = 0.95
    tau: TauLike = None
    """β as a number, τ as a function of n, or "estimate"."""
    m: int | str | None = None
    """A size, or one of `SIZE_RULES`."""
    interval: str | None = None
    correction: bool = True
    """Allow for the smaller spread of subsamples drawn without replacement."""
    replace: bool = False
    n_resamples: int = 1000
    seed: int = 1
    rate_method: str | None = None
    gamma: tuple[float, ...] | None = None
    """The rate is fitted at sizes n^γ. Two values are the ends of a range."""
    min_m: int = 3
    """The smallest size that the rate fit and the choice of m try."""
    alternative: str = "two-sided"
    columns: tuple[str, ...] | None = None
    """What x and y stand for: columns' names, or expressions such as `sex == "male"`."""
    where: str | None = None
    as_frame: bool = False
    """A Python function gets each sample as a DataFrame."""
    bounds: tuple[float, float] | None = None
    """The lowest and the highest value that the statistic can take."""

    def __post_init__(self) -> None:
        for name, check in _CHECKS.items():
            object.__setattr__(self, name, check(name, getattr(self, name)))
        if len(chosen := [name for name in DESIGNS if getattr(self, name) is not None]) > 1:
            raise InputError(
                f"{' and '.join(chosen)} cannot be combined. With clusters, give those alone: they "
                "allow for any order within them, and leaving strata out only lengthens the "
                "interval. For several series, analyse each on its own."
            )

    @property
    def design(self) -> type[Design]:
        chosen = (kind for name, kind in DESIGNS.items() if getattr(self, name) is not None)
        return next(chosen, IndependentRows)


_FIELDS = sorted(fields(Settings), key=lambda each: hasattr(_OptionsOfEntries, each.name))
DEFAULTS = {each.name: each.default for each in _FIELDS if each.kw_only}


def options_of(settings: Settings) -> dict[str, Any]:
    """The settings, without the statistic, as names and values."""
    return {name: getattr(settings, name) for name in DEFAULTS}


def changed(settings: Settings) -> dict[str, Any]:
    """The options that are not at their defaults."""
    return {name: value for name, value in options_of(settings).items() if value != DEFAULTS[name]}


def seed_from(rng: Seed) -> int:
    """One whole number that fixes every draw, and that a result can record."""
    if rng is None or isinstance(rng, np.random.Generator):
        return int(np.random.default_rng(rng).integers(2**53))
    if not checks.is_whole(rng) or rng < 0:
        raise InputError(f"The seed must be a whole number from 0 or a Generator, not {rng!r}.")
    return int(rng)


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


def _design_column(name: str, value: Any) -> str | bool | GivenColumn | None:
    if isinstance(value, bool | np.bool_):
        if value and not DESIGNS[name].column_is_optional:
            raise InputError(f"{name} must be a column's name or an array, not True.")
        return bool(value) or None
    return column_or_name(value)


def column_or_name(value: Any) -> str | GivenColumn:
    if isinstance(value, GivenColumn):
        return value
    return GivenColumn.of(value) if pd.api.types.is_list_like(value) else str(value)


_CHECKS: dict[str, checks.Check] = {
    "confidence_level": checks.share,
    "tau": checks.optional(_tau),
    "m": checks.optional(_m),
    "interval": checks.optional(checks.one_of(INTERVAL_TYPES)),
    "correction": checks.flag,
    "replace": checks.flag,
    "n_resamples": checks.whole(MIN_RESAMPLES, MAX_RESAMPLES),
    "seed": checks.whole(0),
    "rate_method": checks.optional(checks.one_of(RATE_METHODS)),
    "gamma": checks.optional(_gamma),
    "min_m": checks.whole(2),
    "alternative": checks.one_of(ALTERNATIVES),
    "columns": checks.optional(_columns),
    "where": checks.optional(_text),
    "as_frame": checks.flag,
    "bounds": checks.optional(_bounds),
    **dict.fromkeys(DESIGNS, checks.optional(_design_column)),
    **{option.name: option.check for option in RULE_OPTIONS},
}
