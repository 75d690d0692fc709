"""One result for each value that a function returns, from one set of calls."""

from collections.abc import Hashable
from typing import Any

from moonboot_lib.analysis import solve
from moonboot_lib.errors import InputError
from moonboot_lib.problem import checked, problem_of
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.sampling.resampler import SharedDraws
from moonboot_lib.selection import Selection, select
from moonboot_lib.settings import Settings
from moonboot_lib.statistics.python_function import Caller, with_outputs


def solve_outputs(
    data: Any, settings: Settings, execution: Execution
) -> dict[Hashable, Result | str]:
    """Each output's result, or the reason why it has none."""
    sample, whole = checked(select(data, settings), settings)
    whole = with_outputs(whole, sample.columns)
    if not (whole.outputs or isinstance(whole.function, Caller)):
        raise InputError("Say which column marks the groups, as in by='species'.")
    shared = SharedDraws(whole) if whole.outputs else None
    outcomes: dict[Hashable, Result | str] = {}
    for place, output in enumerate(whole.outputs or (whole,)):
        name = output.output_name or output.label
        try:
            problem = problem_of(Selection(sample, output), settings, execution, shared, place)
            outcomes[name] = solve(problem)
        except InputError as error:
            outcomes[name] = str(error)
    if not any(isinstance(outcome, Result) for outcome in outcomes.values()):
        raise InputError(next(iter(outcomes.values())))
    return outcomes
