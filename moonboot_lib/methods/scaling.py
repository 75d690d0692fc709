"""The scaling τ, and how it carries a spread from one size to another."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from scipy.special import ndtri, stdtrit

from moonboot_lib.errors import InputError

Tau = Callable[[float], float]


@dataclass(frozen=True)
class PowerRate:
    """τ = n^β."""

    beta: float

    def __call__(self, n: float) -> float:
        return float(n**self.beta)


@dataclass(frozen=True)
class Scaling:
    """What turns replicates on m rows into errors of the estimate on n rows."""

    tau: Tau
    n: int
    corrected: bool
    """Whether to allow for drawing without replacement."""
    shrinkage_power: float = 0.5
    freedom: Callable[[int], float] | None = None
    """A standard error's degrees of freedom at each m, if the rows are not independent."""
    most_freedom: float = math.inf
    """A statistic that rests on few rows has no more degrees of freedom than this."""

    def ratio(self, m: int) -> float:
        """τ_m / τ_n."""
        return self._tau_at(m) / self._tau_at(self.n)

    def factor(self, m: int) -> float:
        """The ratio, with the correction if that is on."""
        if not self.corrected:
            return self.ratio(m)
        if m >= self.n:
            raise InputError(
                f"With m = n = {self.n} and no replacement, every subsample is the whole data, "
                "so nothing varies. Choose a smaller m."
            )
        return self.ratio(m) / shrinkage(m, self.n, self.shrinkage_power)

    def degrees_of_freedom(self, m: int) -> float:
        return min(self.freedom(m) if self.freedom else self.n - 1, self.most_freedom)

    def t(self, m: int, level: float) -> float:
        """Student's multiple of a standard error, for a two-sided interval."""
        return -float(stdtrit(self.degrees_of_freedom(m), (1 - level) / 2))

    def t_over_z(self, m: int, level: float) -> float:
        """By how much that exceeds the normal multiple."""
        level = max(level, 1e-9)  # both are 0 at the level 0
        return self.t(m, level) / -float(ndtri((1 - level) / 2))

    @property
    def has_few_degrees(self) -> bool:
        """Whether it has fewer degrees of freedom than a mean of n independent rows."""
        return self.freedom is not None or self.most_freedom < math.inf

    def exponent(self, m: int) -> float:
        """The β for which n^β grows as τ does between m and n."""
        if (beta := getattr(self.tau, "beta", None)) is not None:
            return float(beta)
        m = min(m, self.n - 1)
        return math.log(self.ratio(m)) / math.log(m / self.n)

    def _tau_at(self, size: int) -> float:
        try:
            value = float(self.tau(size))
        except Exception as error:
            raise InputError(f"tau({size}) raised {type(error).__name__}: {error}") from error
        if not 0 < value < math.inf:
            raise InputError(f"tau must give a positive number, but tau({size}) is {value}.")
        return value


def shrinkage(m: float, n: int, power: float = 0.5) -> float:
    """How much less a subsample varies than m fresh rows would. Exact for the mean."""
    return math.pow(1 - m / n, power)
