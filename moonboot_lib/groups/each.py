"""One result for each group."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import pandas as pd

from moonboot_lib.analysis import solve, split_options
from moonboot_lib.errors import InputError
from moonboot_lib.groups.outputs import solve_outputs
from moonboot_lib.groups.splitting import Split, label_text, split_rows
from moonboot_lib.problem import prepare
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.settings import Settings
from moonboot_lib.statistics import StatisticLike
from moonboot_lib.warning import AnalysisWarning

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False, repr=False)
class GroupResults(Mapping[Hashable, Result]):
    """A read-only mapping from each group's label to its `Result`.

    Attributes
    ----------
    by : str
        What the labels are values of.
    refused : mapping
        For each group that could not be analysed, the reason.
    warnings : tuple of AnalysisWarning
        About the split. Each result has its own.

    Examples
    --------
    >>> results = analyze_each(range(103), "median", by=["a"] * 100 + ["b"] * 3)
    >>> list(results), dict(results.refused)
    (['a'], {'b': 'Too few rows: the data have 3, and at least 5 are needed.'})
    """

    by: str
    outcomes: dict[Hashable, Result | str] = field(repr=False)
    """Each group's result, or the reason why it has none."""
    warnings: tuple[AnalysisWarning, ...] = ()

    @property
    def refused(self) -> Mapping[Hashable, str]:
        return MappingProxyType({k: v for k, v in self.outcomes.items() if isinstance(v, str)})

    @property
    def labelled_warnings(self) -> tuple[AnalysisWarning, ...]:
        """Those of the split and of every group, each led by the labels that it is about."""
        labels: dict[AnalysisWarning, list[str]] = {}
        for label, result in self.items():
            for warning in result.warnings:
                labels.setdefault(warning, []).append(f"{label_text(label):.60}")
        led = (
            warning
            if len(own) == len(self) > 1
            else replace(warning, message=f"{', '.join(own)}: {warning.message}")
            for warning, own in labels.items()
        )
        return *self.warnings, *led

    def __getitem__(self, label: Hashable) -> Result:
        if isinstance(outcome := self.outcomes[label], str):
            raise KeyError(f"{label_text(label)} could not be analysed. {outcome}")
        return outcome

    def __iter__(self) -> Iterator[Hashable]:
        return (label for label, outcome in self.outcomes.items() if isinstance(outcome, Result))

    def __len__(self) -> int:
        return len(self.outcomes) - len(self.refused)

    def __repr__(self) -> str:
        table = self.to_frame()[["n", "estimate", "low", "high", "warnings"]].loc[list(self)]
        refusals = (f"{label_text(label)}: {reason}" for label, reason in self.refused.items())
        return "\n".join([table.to_string(), *refusals, *(w.message for w in self.warnings)])

    def to_frame(self) -> pd.DataFrame:
        """A row for each group. One that could not be analysed has only a reason, in `refused`."""
        labels = pd.Index(list(self.outcomes), name=self.by, tupleize_cols=False)
        frame = pd.DataFrame(map(_row, self.outcomes.values()), labels, _COLUMNS)
        return frame.astype({"n": "Int64", "m": "Int64"})

    def plot(self) -> "Figure":
        """A forest plot."""
        from moonboot_lib.plots.forest import forest_figure  # Plotly is slow to import

        return forest_figure(self)


_COLUMNS = ["n", "estimate", "low", "high", "m", "beta", "interval", "warnings", "refused"]


def _row(outcome: Result | str) -> dict[str, Any]:
    if isinstance(outcome, str):
        return {"interval": "", "warnings": "", "refused": outcome}
    return {
        **{name: getattr(outcome, name) for name in ("n", "estimate", "m", "beta", "interval")},
        **outcome.confidence_interval._asdict(),
        "warnings": ", ".join(warning.code for warning in outcome.warnings),
        "refused": "",
    }


def analyze_each(
    data: Any, statistic: StatisticLike, *, by: Any = None, **options: Any
) -> GroupResults:
    """`analyze` for each group of rows, or for each value that a function returns.

    Parameters
    ----------
    data, statistic
        As for `analyze`.
    by : str or array_like, optional
        The name of the column that marks the groups, or a label for each row. There may be up to
        200 groups. Without it, the statistic must be a function that returns several values, in a
        dict, a Series, a named tuple or an array. One set of calls serves them all.
    **options
        Those of `analyze`. Each interval has the confidence level by itself, not jointly with the
        others.

    Returns
    -------
    GroupResults
        Maps each label to its `Result`, and has ``to_frame()`` and ``plot()``. A group that cannot
        be analysed is named in ``refused``, and the others still answer.

    Raises
    ------
    InputError
        If no group can be analysed.

    Examples
    --------
    >>> from moonboot_lib.examples import load_example
    >>> birds = load_example("penguins")
    >>> analyze_each(birds, "median(body_mass_g)", by="species")["Gentoo"].estimate
    5000.0
    >>> ends = analyze_each(range(101), lambda x: {"low": x.min(), "high": x.max()})
    >>> ends["high"].estimate
    100.0
    """
    settings, execution = split_options(statistic, **options)
    if by is None:
        return GroupResults("output", solve_outputs(data, settings, execution))
    return solve_each(split_rows(data, settings, by), settings, execution)


def solve_each(split: Split, settings: Settings, execution: Execution) -> GroupResults:
    split.check_count()
    count = len(split.places)
    outcomes: dict[Hashable, Result | str] = {}
    for index, (label, places) in enumerate(split.places.items()):
        try:
            selection = split.rows.selection(places)
            outcomes[label] = solve(prepare(selection, settings, execution.part(index, count)))
        except InputError as error:
            outcomes[label] = str(error)
    results = GroupResults(split.by, outcomes, split.warnings)
    if not results:
        label, reason = next(iter(results.refused.items()))
        raise InputError(f"No group could be analysed. {label_text(label):.60}: {reason}")
    return results
