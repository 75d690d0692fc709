"""Which m?"""

from moonboot_lib.diagnostics.rate_estimation import rate_to_use
from moonboot_lib.errors import InputError
from moonboot_lib.methods.scaling import PowerRate, Tau
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.problem import Problem


def choose_size(problem: Problem, method: str, tau: Tau | None = None) -> SizeChoice:
    """Run one of `SIZE_RULES`, by default with the rate that the analysis would use."""
    rule = SIZE_RULES[method]
    if rule.needs_independent_rows and not problem.sample.design.is_independent:
        raise InputError(f"{rule.label} needs independent rows. Choose m in another way.")
    if tau is None:
        tau = rate_to_use(problem).tau if rule.uses_rate else PowerRate(0.0)
    return rule.choose(problem.search(tau))
