"""The three correlations."""

from functools import partial

from moonboot_lib.statistics import definitions
from moonboot_lib.statistics.catalogue.kinds import RELATION, smooth
from moonboot_lib.statistics.catalogue.own_checks import negative_xi
from moonboot_lib.statistics.kernels import rank_correlation, running

_correlation = partial(smooth, columns=2, smallest_m=3, bounds=(-1.0, 1.0), question=RELATION)

PEARSON = _correlation(
    "pearson",
    "Pearson's correlation",
    "How closely x and y follow a straight line, from −1 to 1.",
    definitions.pearson,
    running.pearson,
    moment=2,
    resistant="Spearman's correlation, which resists them",
)
SPEARMAN = _correlation(
    "spearman",
    "Spearman's correlation",
    "How steadily y rises or falls with x, from −1 to 1.",
    definitions.spearman,
    rank_correlation.spearman,
)
XI = _correlation(
    "xi",
    "Chatterjee's ξ",
    "How far y is a function of x, of any shape: 0 if they are independent, 1 if x fixes y.",
    definitions.xi,
    rank_correlation.xi,
    needs_shuffle=True,
    checks=(negative_xi,),
    ordinary_bootstrap_works=False,
)
