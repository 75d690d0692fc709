"""The visitor's analysis, resolved: what an analysis page works with."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, replace
from typing import TypeVar

from moonboot_lib.analysis import solve
from moonboot_lib.errors import InputError
from moonboot_lib.examples import get_example
from moonboot_lib.export.source import DataSource
from moonboot_lib.methods.size_rules import RULE_OPTIONS
from moonboot_lib.problem import Problem, prepare
from moonboot_lib.reading import Table
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.settings import Settings
from moonboot_lib.simulation import Model
from moonboot_lib.statistics import Statistic, get_statistic
from moonboot_lib.ui.data.columns import choose_columns
from moonboot_lib.ui.data.loading import sample_of, table_of
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.sources import ExampleSource, FileSource, SimulatedSource, Source
from moonboot_lib.ui.work.memory import REPLICATES
from moonboot_lib.ui.work.running import PATIENCE, compute

T = TypeVar("T")

# Groups of settings, for `LoadedAnalysis.compute` to ignore.
RATE = ("tau", "rate_method", "gamma")
SIZE = ("m", *(option.name for option in RULE_OPTIONS))
ALL_OF_THE_METHOD = (*RATE, *SIZE, "interval", "correction", "replace", "min_m")


@dataclass(frozen=True, eq=False)
class LoadedAnalysis:
    source: Source
    settings: Settings
    statistic: Statistic
    table: Table
    sample: Sample
    missing_columns: tuple[str, ...]
    """Those that a link asked for in vain."""

    def compute(
        self,
        name: str,
        work: Callable[[Problem], T],
        *,
        ignoring: Iterable[str] = (),
        patience: float = PATIENCE,
        title: str = "",
    ) -> T | None:
        """`running.compute` for this problem.

        The settings in `ignoring` are put back to their defaults first, so that changing one of
        them does not repeat the work.
        """
        default = Settings(self.settings.statistic)
        settings = replace(self.settings, **{field: getattr(default, field) for field in ignoring})
        return compute(
            name,
            (self.sample.digest, settings),
            lambda execution: work(prepare(self.sample, settings, execution)),
            patience=patience,
            title=title,
        )

    def solve(self) -> Result | None:
        return self.compute("result", solve)

    def problem(self) -> Problem:
        """With no progress bar, for work that happens outside a run of the page."""
        return prepare(self.sample, self.settings, Execution(cache=REPLICATES))

    @property
    def model(self) -> Model | None:
        """The model that the analysed columns come from, if they are simulated."""
        if isinstance(self.source, SimulatedSource) and self.sample.names == (
            self.table.number_columns
        ):
            return self.source.model
        return None

    @property
    def truth(self) -> float | None:
        return self.model.true_value(self.statistic) if self.model else None

    @property
    def theoretical_rate(self) -> float | None:
        """The model knows better than the statistic: a heavy tail slows even the mean."""
        return self.model.true_rate(self.statistic) if self.model else self.statistic.rate

    @property
    def origin(self) -> DataSource:
        """For the warnings beside a result, and for the exports."""
        source, columns = self.source, self.sample.names
        cautions = tuple(
            f"The link asks for a column '{name}', but these data have no such column of numbers. "
            "Check the columns in the sidebar."
            for name in self.missing_columns
        )
        origin = DataSource(source.kind, "", columns=columns, cautions=cautions)
        if isinstance(source, ExampleSource):
            example = get_example(source.name)
            origin = replace(origin, name=example.name, title=example.title)
            return replace(origin, credit=example.credit, notes=(example.limits,))
        if isinstance(source, SimulatedSource):
            model, n, seed = source.model, source.n, source.seed
            return replace(origin, name=model.expression, title=model.label, n=n, seed=seed)
        origin = replace(
            origin,
            options=asdict(source.overrides),
            notes=self.table.notes,
            cautions=cautions + self.table.cautions_for(columns),
        )
        if isinstance(source, FileSource):
            return replace(origin, name=source.name)
        return replace(origin, text=source.content or "")


def loaded_analysis() -> LoadedAnalysis:
    """Raises `InputError` if the data and the statistic do not go together."""
    analysis = state.current()
    table, statistic = table_of(analysis.source), get_statistic(analysis.settings.statistic)
    count = column_count(statistic, analysis)
    columns = choose_columns(table, analysis.columns, count)
    if len(columns) < count:
        raise InputError(
            f"This statistic ({statistic.label}) takes two columns of numbers, x and y, and these "
            "data have only one. Choose another statistic, or other data."
        )
    missing = tuple(name for name in analysis.columns[:count] if name not in columns)
    sample = sample_of(analysis.source, columns)
    return LoadedAnalysis(analysis.source, analysis.settings, statistic, table, sample, missing)


def column_count(statistic: Statistic, analysis: state.Analysis) -> int:
    """An added Python function takes what it is given: two columns if the visitor chose two."""
    return statistic.columns or max(len(analysis.columns), 1)
