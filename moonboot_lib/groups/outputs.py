"""One result for each value that a function returns, from one set of calls."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from moonboot_lib.analysis import solve
from moonboot_lib.errors import InputError
from moonboot_lib.problem import prepare
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import Execution, ReplicateCache
from moonboot_lib.selection import Selection, select
from moonboot_lib.settings import Settings
from moonboot_lib.statistics.python_function import Caller, each_output


def solve_outputs(
    data: Any, settings: Settings, execution: Execution
) -> dict[Hashable, Result | str]:
    """Each output's result, or the reason why it has none."""
    sample, statistic = select(data, settings)
    if not isinstance(statistic.function, Caller):
        raise InputError("Say which column marks the groups, as in by='species'.")
    # The first output's calls leave all the others' replicates in the cache.
    execution = replace(execution, cache=execution.cache or ReplicateCache())
    outcomes: dict[Hashable, Result | str] = {}
    for name, output in each_output(statistic, sample.columns).items():
        try:
            outcomes[name] = solve(prepare(Selection(sample, output), settings, execution))
        except InputError as error:
            outcomes[name] = str(error)
    if not any(isinstance(outcome, Result) for outcome in outcomes.values()):
        raise InputError(next(iter(outcomes.values())))
    return outcomes
