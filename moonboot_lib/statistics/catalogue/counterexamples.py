"""Two estimators for which no bootstrap works, from Dalitz and Lögler (2025)."""

from moonboot_lib.statistics import definitions
from moonboot_lib.statistics.catalogue.kinds import FAILURE
from moonboot_lib.statistics.kernels import running
from moonboot_lib.statistics.statistic import Statistic

FIRST_VALUE = Statistic(
    "first_value",
    "first value (inconsistent)",
    "The first row as an estimate of the mean. It never improves with more data: a "
    "counterexample, not for real use.",
    definitions.first_value,
    running.first_value,
    interval="inverted",
    question=FAILURE,
)
SUM_MINUS_SQUARES = Statistic(
    "sum_minus_squares",
    "Σx − Σ(x − x̄)² (inconsistent)",
    "An unbiased estimate of a Poisson mean that gets worse with more data: a counterexample, "
    "not for real use.",
    definitions.sum_minus_squares,
    running.sum_minus_squares,
    interval="inverted",
    question=FAILURE,
)
