"""Confidence intervals by the m-out-of-n bootstrap. Start with `analyze`."""

from moonboot_lib._support.moved import serve_old_paths
from moonboot_lib.analysis import analyze
from moonboot_lib.errors import InputError
from moonboot_lib.groups import Comparison, GroupResults, analyze_each, compare, compare_each
from moonboot_lib.methods.intervals import ConfidenceInterval
from moonboot_lib.methods.rate_fit import RateFit
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.reading import Table, read_table
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import ReplicateCache
from moonboot_lib.settings import Settings
from moonboot_lib.simulation import (
    MODELS,
    Case,
    Model,
    Study,
    get_model,
    iter_study,
    rate_from_model,
    read_study,
    run_study,
)
from moonboot_lib.statistics import CATALOGUE, FormulaError, load_functions
from moonboot_lib.steps import Boot, estimate_m, estimate_tau, mboot, mboot_ci
from moonboot_lib.verdict import Verdict
from moonboot_lib.version import __version__
from moonboot_lib.warning import AnalysisWarning

__all__ = [
    "CATALOGUE",
    "MODELS",
    "AnalysisWarning",
    "Boot",
    "Case",
    "Comparison",
    "ConfidenceInterval",
    "FormulaError",
    "GroupResults",
    "InputError",
    "Model",
    "RateFit",
    "ReplicateCache",
    "Result",
    "Settings",
    "SizeChoice",
    "Study",
    "Table",
    "Verdict",
    "__version__",
    "analyze",
    "analyze_each",
    "compare",
    "compare_each",
    "estimate_m",
    "estimate_tau",
    "get_model",
    "iter_study",
    "load_functions",
    "mboot",
    "mboot_ci",
    "rate_from_model",
    "read_study",
    "read_table",
    "run_study",
]

serve_old_paths()
