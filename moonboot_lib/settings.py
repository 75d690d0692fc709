"""Everything, besides the data, that decides the numbers."""

import math
import numbers
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any

import numpy as np

from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.rate_fit import RATE_METHODS
from moonboot_lib.methods.size_choice import SIZE_METHODS
from moonboot_lib.statistics import StatisticLike

MIN_RESAMPLES, MAX_RESAMPLES = 10, 200_000
LARGEST_BETA = 5.0

TauLike = float | Callable[[float], float] | str | None
Seed = int | np.random.Generator | None


@dataclass(frozen=True)
class Settings:
    """The options of `analyze`, checked on creation. None always means "the default"."""

    statistic: StatisticLike
    _: KW_ONLY
    confidence_level: float = 0.95
    tau: TauLike = None
    """β as a number, τ as a function of n, or "estimate"."""
    m: int | str | None = None
    """A size, or one of `SIZE_METHODS`."""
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
    q: float = 0.75
    """Bickel: the ratio of neighbouring sizes."""
    m_range: tuple[int, int] | None = None
    """Götze: the sizes to search."""
    n_repeats: int = 1
    """Götze: how many samplings are averaged."""
    full_search: bool = False
    """Götze: try every even size, however many there are."""
    h_ci: int = 3
    """Politis: the half-width that smooths the interval's ends."""
    h_sigma: int = 3
    """Politis: the half-width of the running standard deviation."""
    n_outer: int = 100
    """Sherman: the number of n-out-of-n resamples."""

    def __post_init__(self) -> None:
        for name, check in _CHECKS.items():
            object.__setattr__(self, name, check(name, getattr(self, name)))


DEFAULTS = {field.name: field.default for field in fields(Settings) if field.kw_only}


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
    if not _is_whole(rng) or rng < 0:
        raise InputError(f"The seed must be a whole number from 0 or a Generator, not {rng!r}.")
    return int(rng)


_Check = Callable[[str, Any], Any]


def _is_number(value: Any) -> bool:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return False
    return isinstance(value, int) or math.isfinite(value)


def _is_whole(value: Any) -> bool:
    return _is_number(value) and value == int(value)


def _whole(low: int, high: float = math.inf) -> _Check:
    def check(name: str, value: Any) -> int:
        if not (_is_whole(value) and low <= value <= high):
            upper = "" if high == math.inf else f" to {high:,}"
            raise InputError(f"{name} must be a whole number from {low}{upper}, not {value!r}.")
        return int(value)

    return check


def _share(name: str, value: Any) -> float:
    if not (_is_number(value) and 0 < value < 1):
        raise InputError(f"{name} must be a number strictly between 0 and 1, not {value!r}.")
    return float(value)


def _flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def _one_of(choices: Iterable[str]) -> _Check:
    def check(name: str, value: Any) -> str:
        choice = value.lower().replace("ö", "oe") if isinstance(value, str) else None
        if choice is None or choice not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
        return choice

    return check


def _optional(check: _Check) -> _Check:
    return lambda name, value: None if value is None else check(name, value)


def _tau(name: str, value: Any) -> TauLike:
    if callable(value) or (isinstance(value, str) and value == "estimate"):
        return value  # type: ignore[no-any-return]
    if not (_is_number(value) and abs(value) <= LARGEST_BETA):
        raise InputError(
            f"{name} must be the exponent β of τ = n^β (such as 0.5; at most {LARGEST_BETA:g} in "
            f"size), a function of n, or 'estimate', not {value!r}."
        )
    return float(value)


def _m(name: str, value: Any) -> int | str:
    if isinstance(value, str):
        return str(_one_of(SIZE_METHODS)(f"{name}, unless it is a size,", value))
    if not (_is_whole(value) and value >= 2):
        raise InputError(f"{name} must be a whole number from 2 to n, not {value!r}.")
    return int(value)


def _gamma(name: str, value: Any) -> tuple[float, ...]:
    if isinstance(value, str) or not isinstance(value, Iterable):
        value = (value,)
    exponents = tuple(sorted(_share(f"Each {name}", exponent) for exponent in value))
    if not 2 <= len(set(exponents)) <= 100:
        raise InputError(f"{name} needs the two ends of a range, or 3 to 100 different values.")
    return exponents


def _m_range(name: str, value: Any) -> tuple[int, int]:
    ends = tuple(value) if isinstance(value, Iterable) else ()
    if not (len(ends) == 2 and all(map(_is_whole, ends)) and 2 <= ends[0] <= ends[1]):
        raise InputError(f"{name} must be two sizes from 2, the smaller first, not {value!r}.")
    return int(ends[0]), int(ends[1])


_CHECKS: dict[str, _Check] = {
    "confidence_level": _share,
    "tau": _optional(_tau),
    "m": _optional(_m),
    "interval": _optional(_one_of(INTERVAL_TYPES)),
    "correction": _flag,
    "replace": _flag,
    "n_resamples": _whole(MIN_RESAMPLES, MAX_RESAMPLES),
    "seed": _whole(0),
    "rate_method": _optional(_one_of(RATE_METHODS)),
    "gamma": _optional(_gamma),
    "min_m": _whole(2),
    "q": _share,
    "m_range": _optional(_m_range),
    "n_repeats": _whole(1, 100),
    "full_search": _flag,
    "h_ci": _whole(0, 20),
    "h_sigma": _whole(1, 20),
    "n_outer": _whole(10, 10_000),
}
