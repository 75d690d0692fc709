"""The visitor's analysis, resolved: what an analysis page works with."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any, TypeVar

import pandas as pd

from moonboot_lib.analysis import solve
from moonboot_lib.errors import InputError
from moonboot_lib.examples import get_example
from moonboot_lib.export.group_wording import Grouped
from moonboot_lib.export.limit_cautions import limit_cautions
from moonboot_lib.export.source import DataSource
from moonboot_lib.groups.comparison import Comparison, solve_comparison
from moonboot_lib.groups.each import solve_each
from moonboot_lib.groups.splitting import Split, label_text, split_rows
from moonboot_lib.methods.size_rules import RULE_OPTIONS
from moonboot_lib.problem import Problem, prepare
from moonboot_lib.reading import Table
from moonboot_lib.result import Result
from moonboot_lib.sampling.data import FEWEST_ROWS
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.selection import Selection, select
from moonboot_lib.settings import DEFAULTS, Settings
from moonboot_lib.simulation import Model
from moonboot_lib.statistics import Statistic
from moonboot_lib.statistics.formula.tokens import as_label, as_name
from moonboot_lib.ui.analysis.slots import slots_of
from moonboot_lib.ui.data.loading import digest_of, kept, outline_of, table_of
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
    table: Table
    selection: Selection
    """With groups, of the one in focus."""
    missing_columns: tuple[str, ...]
    """Those that a link asked for in vain."""
    split: Split | None = None
    group: str | None = None

    @property
    def sample(self) -> Sample:
        return self.selection.sample

    @property
    def statistic(self) -> Statistic:
        return self.selection.statistic

    def compute(
        self,
        name: str,
        work: Callable[[Problem], T],
        *,
        ignoring: Iterable[str] = (),
        changing: Mapping[str, Any] | None = None,
        patience: float = PATIENCE,
        title: str = "",
    ) -> T | None:
        """`running.compute` for this problem.

        The settings in `ignoring` are put back to their defaults first, so that changing one of
        them does not repeat the work. Those in `changing` are then set.
        """
        settings = replace(self.without(ignoring), **(changing or {}))
        return compute(
            name,
            (self.sample.digest, settings),
            lambda execution: work(prepare(self.selection, settings, execution)),
            patience=patience,
            title=title,
        )

    def without(self, fields: Iterable[str]) -> Settings:
        defaults: dict[str, Any] = {field: DEFAULTS[field] for field in fields}
        return replace(self.settings, **defaults)

    def solve(self) -> Result | None:
        return self.compute("result", solve)

    def solve_groups(self, compared: tuple[str, str] | None, kind: str) -> Grouped | None:
        assert self.split is not None
        split, question = self.split, (self.split.by, compared, kind if compared else None)
        return compute(
            "comparison" if compared else "groups",
            (digest_of(self.source), self.settings, question),
            lambda execution: self._answer(split, compared, kind, execution),
        )

    def _answer(
        self, split: Split, compared: Sequence[Any] | None, kind: str, execution: Execution
    ) -> Grouped:
        if compared is None:
            return solve_each(split, self.settings, execution)
        return solve_comparison(split, compared, kind, self.settings, execution)

    def origin_of(self, outcome: Result | Grouped) -> DataSource:
        """`origin`, with a word on whether the outcome depends on values kept at a limit."""
        origin = self.origin
        if not self.table.at_limit.keys() & set(origin.columns):
            return origin
        compared = tuple(outcome.groups) if isinstance(outcome, Comparison) else None
        kind, by = getattr(outcome, "kind", ""), self.split and self.split.by

        def redo(execution: Execution, frame: pd.DataFrame) -> Result | Grouped:
            if not isinstance(outcome, Result):
                return self._answer(split_rows(frame, self.settings, by), compared, kind, execution)
            return solve(prepare(frame, self.in_focus(outcome).settings, execution))

        cautions = compute(
            f"limits-{type(outcome).__name__}",
            (digest_of(self.source), self.settings, by, self.group, compared, kind),
            lambda run: limit_cautions(self.table, origin.columns, outcome, partial(redo, run)),
        )
        return replace(origin, cautions=origin.cautions + (cautions or ()))

    def in_focus(self, result: Result) -> Result:
        """A group's result as that of a filter, which is how a script or a report can say it."""
        if self.split is None or self.group is None:
            return result
        where = f"{as_name(self.split.by)} == {as_label(self.group)}"
        where = f"({self.settings.where}) and {where}" if self.settings.where else where
        return replace(result, settings=replace(result.settings, where=where))

    def problem(self) -> Problem:
        """With no progress bar, for work that happens outside a run of the page."""
        return prepare(self.selection, self.settings, Execution(cache=REPLICATES))

    @property
    def model(self) -> Model | None:
        """The model that the analysed columns come from, if they are simulated."""
        is_whole = self.settings.where is None and self.split is None
        if isinstance(self.source, SimulatedSource) and is_whole:
            model = self.source.model
            return model if self.sample.names == model.column_names else None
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
        source, columns = self.source, self.sample.columns_read
        cautions = tuple(
            f"The link asks for a column '{name}', but these data have no such column of numbers. "
            "Check the columns in the sidebar."
            for name in self.missing_columns
        )
        origin = DataSource(source.kind, "", columns=columns, cautions=cautions, whole_table=True)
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
    """Raises `InputError` if the data and the question do not go together."""
    analysis = state.current()
    source, table = analysis.source, table_of(analysis.source)
    columns = tuple(slot.chosen for slot in slots_of(analysis, outline_of(source)))
    wished = analysis.columns[: len(columns)]
    usable = (*columns, *table.number_columns)
    missing = tuple(n for n in wished if n not in usable and n not in outline_of(source).yes_or_no)
    settings = replace(analysis.settings, columns=columns or None)
    key = (analysis.subject, settings.tau == "estimate")
    if analysis.by is None:
        selection = kept("selection", key, lambda: select(table.frame, settings))
        return LoadedAnalysis(source, settings, table, selection, missing)
    split = kept("split", key, lambda: split_rows(table.frame, settings, analysis.by))
    split.check_count()
    label = _group_in_focus(split, analysis.focus.group)
    selection = kept("selection", (key, label), lambda: split.rows.selection(split.places[label]))
    return LoadedAnalysis(source, settings, table, selection, missing, split, label_text(label))


def usable_groups(split: Split) -> dict[str, Hashable]:
    """Those that make a sample, by the text that shows them."""

    def find() -> Iterator[tuple[str, Hashable]]:
        for label, places in split.places.items():
            if len(split.rows.complete(places)) >= FEWEST_ROWS:
                with suppress(InputError):
                    split.rows.selection(places)
                    yield label_text(label), label

    return kept("usable_groups", split, lambda: dict(find()))


def _group_in_focus(split: Split, wished: str | None) -> Hashable:
    labels = usable_groups(split)
    return labels.get(wished or "", next(iter(labels.values() or split.places)))
