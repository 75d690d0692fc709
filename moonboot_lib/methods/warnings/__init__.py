"""Reasons not to trust an interval, in plain words."""

from moonboot_lib.methods.warnings.about_choices import choice_warnings
from moonboot_lib.methods.warnings.about_data import data_warnings, tied_shorth
from moonboot_lib.methods.warnings.about_rate import rate_warnings
from moonboot_lib.methods.warnings.about_replicates import replicate_warnings
from moonboot_lib.warning import AnalysisWarning

__all__ = [
    "AnalysisWarning",
    "choice_warnings",
    "data_warnings",
    "rate_warnings",
    "replicate_warnings",
    "tied_shorth",
]
