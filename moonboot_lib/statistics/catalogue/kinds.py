"""What several entries share: the questions that they answer, and how they are treated."""

import math
from functools import partial

from moonboot_lib.statistics.statistic import Role, Statistic

TYPICAL = "What is typical?"
HOW_MANY = "What share says yes?"
SPREAD = "How spread out are the values?"
ENDS = "How far do the values reach?"
INEQUALITY = "How much lies in the tail?"
RELATION = "How are two columns related?"
SEPARATION = "Does a score tell two classes apart?"
CHANGE = "When did something change?"
FAILURE = "What can go wrong?"

NOT_NEGATIVE = (0.0, math.inf)
SCORE_AND_CLASS = (Role("Score"), Role("Class", "yes_no"))

smooth = partial(Statistic, rate=0.5, interval="skew", ordinary_bootstrap_works=True)
"""A statistic with a normal limit at the usual rate."""
