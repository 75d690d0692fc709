"""From a noisy fit to a rate to use. Nearly every statistic has β = ⅓, ½ or 1."""

import math

from moonboot_lib.methods.rate_fit import RateFit

SLOWEST_RATE = 0.1
CUBE_ROOT, SQUARE_ROOT, LINEAR = 1 / 3, 1 / 2, 1.0
_ERRATIC = 1.1


def margin(n: int) -> float:
    """Too fast a rate costs coverage, too slow a rate only length."""
    return 0.5 / math.sqrt(n)


def usual_rate(fit: RateFit, n: int) -> float:
    """The fit, moved towards the usual rates as far as its noise allows."""
    noise = 1 / math.log(n)
    if is_fast(fit, n):
        return min(fit.beta + noise, LINEAR) - margin(n)
    slowest = min(max(fit.beta + noise, SLOWEST_RATE), CUBE_ROOT)
    return min(max(fit.beta, slowest), SQUARE_ROOT)


def is_fast(fit: RateFit, n: int) -> bool:
    """A model with many parameters improves fast too, but only until it has enough rows.

    To go on like that, a statistic has to rest on a few rows, as a change point does.
    """
    return fit.rests_on_few_rows and fit.beta >= SQUARE_ROOT + max(0.25, 3 / math.sqrt(n))


def settled_size(fit: RateFit, m: int, n: int) -> int:
    """m, or the fit's largest size if a smooth statistic is still erratic at m."""
    nearest = min(range(len(fit.sizes)), key=lambda i: abs(math.log(fit.sizes[i] / m)))
    here, last = (fit.spreads[i] * math.sqrt(fit.sizes[i]) for i in (nearest, -1))
    is_erratic = not fit.rests_on_few_rows and here > _ERRATIC * last
    return max(min(round(fit.sizes[-1]), n // 2), m) if is_erratic else m
