"""The visitor's analysis, resolved: what an analysis page works with."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any, TypeVar

import pandas as pd

from moonboot_lib.analysis import solve
from moonboot_lib.errors import InputError
from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.examples import get_example
from moonboot_lib.export.limit_cautions import limit_cautions
from moonboot_lib.export.source import DataSource
from moonboot_lib.groups import selection_of, solve_table, split_for
from moonboot_lib.groups.splitting import Split, label_text
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.problem import Problem, prepare
from moonboot_lib.reading import Table
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import Execution, Progress
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.selection import Selection
from moonboot_lib.settings import DEFAULTS, Question, Settings
from moonboot_lib.simulation import Model
from moonboot_lib.statistics import Statistic
from moonboot_lib.ui.analysis.slots import slots_of
from moonboot_lib.ui.data.loading import digest_of, kept, outline_of, table_of
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.sources import ExampleSource, FileSource, SimulatedSource, Source
from moonboot_lib.ui.work.memory import REPLICATES
from moonboot_lib.ui.work.running import PATIENCE, compute

T = TypeVar("T")

# Groups of settings, for `LoadedAnalysis.compute` to ignore.
RATE = ("tau", "rate_method", "gamma")
SIZE = ("m", *(name for rule in SIZE_RULES.values() for name in rule.options))
ALL_OF_THE_METHOD = (*RATE, *SIZE, "interval", "correction", "replace", "min_m")


@dataclass(frozen=True, eq=False)
class LoadedAnalysis:
    """The table of estimates that is asked for, and the one row of it that is in focus."""

    source: Source
    table: Table
    split: Split
    question: Question
    shared_settings: Settings
    """Those of the whole table."""
    key: Key
    """The row in focus. Where groups are compared, it is one group's own."""
    selection: Selection
    outputs: tuple[str, ...]
    """Those of the group in focus, if its statistic has several."""
    missing_columns: tuple[str, ...]
    """Those that a link asked for in vain."""

    @property
    def row_name(self) -> str | None:
        """None if there is only the one row."""
        return None if self.key == Key() else self.key.name

    @property
    def group(self) -> str | None:
        return None if self.key.group is None else label_text(self.key.group)

    @property
    def settings(self) -> Settings:
        own = self.question.settings_of(self.key.name, self.shared_settings)
        return replace(own, alternative="two-sided") if self.question.compares else own

    def choose(self, **options: Any) -> None:
        """Set an m, a rate or a type of interval for the row in focus alone."""
        state.choose([self.row_name] if self.row_name else [], **options)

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
        """`running.compute` for the row in focus.

        The settings in `ignoring` are put back to their defaults first, so that changing one of
        them does not repeat the work. Those in `changing` are then set.
        """
        settings = replace(self.without(ignoring), **(changing or {}))
        return compute(
            name,
            (self.sample.digest, self.statistic.name, self.statistic.output_name, settings),
            lambda execution: work(prepare(self.selection, settings, execution)),
            patience=patience,
            title=title,
        )

    def without(self, fields: Iterable[str]) -> Settings:
        defaults: dict[str, Any] = {field: DEFAULTS[field] for field in fields}
        return replace(self.settings, **defaults)

    def solve(self) -> Result | None:
        return self.compute("result", solve)

    def solve_table(self) -> Estimates | None:
        asked = self.shared_settings, self.question
        work = partial(solve_table, self.split, *asked)
        return compute("table", (digest_of(self.source), *asked), work)

    def origin_of(self, table: Estimates, place: str = "") -> DataSource:
        """`origin`, with a word on whether the table depends on values kept at a limit."""
        origin, asked = self.origin, (self.shared_settings, self.question)
        columns = [name for name in origin.columns if name not in origin.labels]
        if not self.table.at_limit.keys() & set(columns):
            return origin

        def redo(execution: Execution, frame: pd.DataFrame) -> Estimates:
            return solve_table(split_for(frame, *asked), *asked, execution)

        cautions = compute(
            f"limits{place}",
            (digest_of(self.source), *asked),
            lambda run: limit_cautions(self.table, columns, table, partial(redo, run)),
        )
        return replace(origin, cautions=origin.cautions + (cautions or ()))

    def problem(self, progress: Progress | None = None) -> Problem:
        """For work that happens outside a run of the page, such as a download."""
        return prepare(self.selection, self.settings, Execution(None, progress, REPLICATES))

    def samples_of(self, table: Estimates) -> dict[Hashable, Sample]:
        """The rows behind each group's results, which those in the server's cache do not keep."""
        groups = dict.fromkeys(key.group for key in table.results)
        return {
            group: self.split.rows.selection(self.split.places[group]).sample for group in groups
        }

    @property
    def model(self) -> Model | None:
        """The model that the analysed columns come from, if they are simulated."""
        is_whole = self.settings.where is None and not self.split.by
        if isinstance(self.source, SimulatedSource) and is_whole:
            model = self.source.model
            return model if self.sample.names == model.column_names else None
        return None

    @property
    def truth(self) -> float | None:
        return self.model.true_value(self.statistic) if self.model else None

    @property
    def origin(self) -> DataSource:
        """For the warnings beside a result, and for the exports."""
        source, columns, settings = self.source, self.split.rows.columns_read, self.settings
        cautions = tuple(
            f"The link asks for a column '{name}', but these data have no such column of numbers. "
            "Check the columns in the sidebar."
            for name in self.missing_columns
        )
        labels = self.split.rows.labels_read
        origin = DataSource(
            source.kind, "", columns=columns, labels=labels, cautions=cautions, whole_table=True
        )
        if isinstance(source, ExampleSource):
            example = get_example(source.name)
            origin = replace(origin, name=example.name, title=example.title)
            return replace(origin, credit=example.credit, notes=(example.limits,))
        if isinstance(source, SimulatedSource):
            model, n, seed = source.model, source.n, source.seed
            return replace(origin, name=model.expression, title=model.label, n=n, seed=seed)
        weights = settings.weights or settings.counts
        cautions += self.table.cautions_for(columns, labels=labels, weights=weights)
        options = asdict(source.overrides)
        origin = replace(origin, options=options, notes=self.table.notes, cautions=cautions)
        if isinstance(source, FileSource):
            return replace(origin, name=source.name)
        return replace(origin, text=source.content or "")


def loaded_analysis() -> LoadedAnalysis:
    """Raises `InputError` if the data and the question do not go together."""
    analysis = state.current()
    source, question, focus = analysis.source, analysis.question, analysis.focus
    table, outline = table_of(source), outline_of(source)
    columns = () if question.across else tuple(slot.chosen for slot in slots_of(analysis, outline))
    usable = (*columns, *table.number_columns, *outline.yes_or_no)
    missing = tuple(name for name in analysis.columns[: len(columns)] if name not in usable)
    settings = replace(analysis.settings, columns=columns or None)
    also = settings.is_as_in_1_0, settings.independent, settings.label, question.compares
    split = kept(
        "split", (analysis.subject, also), lambda: split_for(table.frame, settings, question)
    )
    if not question.compared:
        split.check_count()
    groups = usable_groups(split, settings)
    wished = [focus.group, *map(str, question.compared or ())]
    group = next((groups[name] for name in wished if name in groups), None)
    group = next(iter(groups.values() or split.places)) if group is None else group
    whole = kept("selection", (split, group), lambda: selection_of(split, settings, Key(group)))
    outputs = {each.output_name: each for each in whole.statistic.outputs if not each.refusal}
    # A regression's intercept is seldom what one wants to look at first.
    output = (
        focus.output
        if focus.output in outputs
        else min(outputs, key="intercept".__eq__, default=None)
    )
    selection = whole._replace(statistic=outputs.get(output or "", whole.statistic))
    return LoadedAnalysis(
        source,
        table,
        split,
        question,
        settings,
        Key(group, output),
        selection,
        tuple(outputs),
        missing,
    )


def usable_groups(split: Split, settings: Settings) -> dict[str, Hashable]:
    """Those that make a sample, by the text that shows them."""

    def find() -> Iterator[tuple[str, Hashable]]:
        for label in split.places:
            with suppress(InputError):
                selection_of(split, settings, Key(label))
                yield label_text(label), label

    return kept("usable_groups", split, lambda: dict(find()) if split.by else {})
