"""The visitor's analysis, resolved: what an analysis page works with."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any, TypeVar

from moonboot_lib.errors import InputError
from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.examples import get_example
from moonboot_lib.export import DataSource
from moonboot_lib.export.limit_cautions import limit_cautions
from moonboot_lib.groups import selection_of, solve_table, split_for
from moonboot_lib.groups.splitting import Split
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.problem import Problem, prepare
from moonboot_lib.reading import Table
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.selection import Selection
from moonboot_lib.selection.terms import kind_of
from moonboot_lib.settings import DEFAULTS, Question, Settings
from moonboot_lib.simulation import Model
from moonboot_lib.statistics import Statistic
from moonboot_lib.statistics.catalogue.frontier import EFFICIENCY
from moonboot_lib.ui import running, state
from moonboot_lib.ui.data.loading import outline_of
from moonboot_lib.ui.state import ExampleSource, OwnSource, SimulatedSource, Source

T = TypeVar("T")

# Groups of settings, for `LoadedAnalysis.compute` to ignore.
RATE = ("tau", "rate_method", "gamma")
SIZE = ("m", *(name for rule in SIZE_RULES.values() for name in rule.options))


def is_frontier(statistic: object) -> bool:
    return (kind := kind_of(statistic)) is not None and kind.question == EFFICIENCY


@dataclass(frozen=True, eq=False, kw_only=True)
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
    sample: Sample
    statistic: Statistic
    groups: tuple[str, ...]
    """Those that make a sample."""
    outputs: dict[str, str]
    """Those of the group in focus, if its statistic has several, each with its name in words."""
    missing_columns: tuple[str, ...]
    """Those that a link asked for in vain."""

    @property
    def row_name(self) -> str | None:
        """None if there is only the one row."""
        return None if self.key == Key() else self.key.name

    @property
    def settings(self) -> Settings:
        own = self.question.settings_of(self.key.name, self.shared_settings)
        return replace(own, alternative="two-sided") if self.question.compares else own

    def without(self, fields: Iterable[str]) -> Settings:
        defaults: dict[str, Any] = {field: DEFAULTS[field] for field in fields}
        return replace(self.settings, **defaults)

    def choose(self, **options: Any) -> None:
        """Set an m, a rate or a type of interval for the row in focus alone."""
        state.choose([self.row_name] if self.row_name else [], **options)

    def choose_size(self, m: float) -> None:
        """For a click on a curve."""
        self.choose(m=round(m))

    def problem(self, settings: Settings, execution: Execution) -> Problem:
        return prepare(Selection(self.sample, self.statistic), settings, execution)

    def compute(
        self,
        name: str,
        work: Callable[[Problem], T],
        *,
        ignoring: Iterable[str] = (),
        changing: Mapping[str, Any] | None = None,
        **display: Any,
    ) -> T | None:
        """`running.compute` for the row in focus, with its `patience` and `title` as `display`.

        The settings in `ignoring` are put back to their defaults first, so that changing one of
        them does not repeat the work. Those in `changing` are then set.
        """
        settings = replace(self.without(ignoring), **(changing or {}))
        key = self.sample.digest, self.statistic.name, self.statistic.output_name, settings
        return running.compute(name, key, lambda run: work(self.problem(settings, run)), **display)

    @property
    def digest(self) -> str:
        """Changes with any byte of the data, and with how they are read."""
        return f"{self.source!r} {self.source.digest if isinstance(self.source, OwnSource) else ''}"

    def solve_table(self) -> Estimates | None:
        asked = self.shared_settings, self.question
        work = partial(solve_table, self.split, *asked)
        return running.compute("table", (self.digest, *asked), work)

    def samples_of(self, table: Estimates) -> dict[Hashable, Sample]:
        """The rows behind each group's results, which those in the server's cache do not keep."""
        groups, split = dict.fromkeys(key.group for key in table.results), self.split
        return {group: split.rows.selection(split.places[group]).sample for group in groups}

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
        source, rows = self.source, self.split.rows
        columns, labels = rows.columns_read, rows.labels_read
        cautions = tuple(
            f"The link asks for a column '{name}', but these data have no such column of numbers. "
            "Check the columns in the sidebar."
            for name in self.missing_columns
        )
        if isinstance(source, OwnSource):
            weights = self.settings.weights or self.settings.counts
            cautions += self.table.cautions_for(columns, labels=labels, weights=weights)
        origin = partial(
            DataSource, columns=columns, labels=labels, cautions=cautions, whole_table=True
        )
        if isinstance(source, ExampleSource):
            example = get_example(source.name)
            title, credit, limits = example.title, example.credit, example.limits
            return origin("example", example.name, title=title, credit=credit, notes=(limits,))
        if isinstance(source, SimulatedSource):
            model, n, seed = source.model, source.n, source.seed
            return origin("model", model.expression, title=model.label, n=n, seed=seed)
        text = source.content if isinstance(source.content, str) else ""
        options, notes = asdict(source.overrides), self.table.notes
        return origin(source.kind, source.name or "", text=text, options=options, notes=notes)

    def origin_of(self, table: Estimates, place: str = "") -> DataSource:
        """`origin`, with a word on whether the table depends on values kept at a limit."""
        origin, key = self.origin, (self.digest, self.shared_settings, self.question)
        columns = [name for name in origin.columns if name not in origin.labels]
        if not self.table.at_limit.keys() & set(columns):
            return origin
        work = partial(limit_cautions, self.table, columns, table)
        cautions = running.compute(f"limits{place}", key, work)
        return replace(origin, cautions=origin.cautions + (cautions or ()))


def loaded_analysis() -> LoadedAnalysis:
    """Raises `InputError` if the data and the question do not go together."""
    analysis = state.current()
    outline, question, focus = outline_of(analysis.source), analysis.question, analysis.focus
    columns = tuple(slot.chosen for slot in outline.slots(analysis))
    usable = (*columns, *outline.table.number_columns, *outline.yes_or_no)
    settings = replace(analysis.settings, columns=columns or None)

    also = map(analysis.option, ("is_as_in_1_0", "independent", "label", "date_order"))
    splitting = partial(split_for, outline.table.frame, settings, question)
    split = state.kept("split", (analysis.subject, *also, question.compares), splitting)
    if not question.compared:
        split.check_count()

    groups = state.kept("usable_groups", split, partial(_usable_groups, split, settings))
    wished = (focus.group, *map(str, question.compared or ()))
    candidates = [groups[name] for name in wished if name in groups]
    group = next(iter(candidates or groups.values() or split.places))
    selecting = partial(selection_of, split, settings, Key(group))
    sample, statistic = state.kept("selection", (split, group), selecting)

    outputs = {each.output_name: each for each in statistic.outputs if not each.refusal}
    # A regression's intercept is seldom what one wants to look at first.
    first = min(outputs, key=lambda name: name == "intercept", default=None)
    output = focus.output if focus.output in outputs else first
    return LoadedAnalysis(
        source=analysis.source,
        table=outline.table,
        split=split,
        question=question,
        shared_settings=settings,
        key=Key(group, output),
        sample=sample,
        statistic=statistic if output is None else outputs[output],
        groups=tuple(groups),
        outputs={name: each.output_words or name for name, each in outputs.items()},
        missing_columns=tuple(n for n in analysis.columns[: len(columns)] if n not in usable),
    )


def _usable_groups(split: Split, settings: Settings) -> dict[str, Hashable]:
    """Those that make a sample, by the text that shows them."""
    groups = {}
    for label in split.places if split.by else ():
        with suppress(InputError):
            selection_of(split, settings, Key(label))
            groups[label_text(label)] = label
    return groups
