"""From a question to its table of estimates. The library, the command and the app all come here."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.analysis import solve
from moonboot_lib.checks.choices import replicates_needed
from moonboot_lib.errors import InputError
from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.groups.joint import contrast
from moonboot_lib.groups.results import Comparison, GroupResults, best_of
from moonboot_lib.groups.simultaneous import family_of
from moonboot_lib.groups.splitting import Split, split_rows
from moonboot_lib.problem import checked, prepare, problem_of
from moonboot_lib.result import Result
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.sampling.designs.strata import Strata
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.sampling.resampler import SharedDraws
from moonboot_lib.selection import Selection
from moonboot_lib.selection.names import listed
from moonboot_lib.selection.pairs import are_tied, partial_overlap, possible_pairs
from moonboot_lib.settings import Question, Settings
from moonboot_lib.statistics import Statistic, get_statistic
from moonboot_lib.statistics.lookup import is_formula
from moonboot_lib.statistics.python_function import Caller, from_function, with_outputs
from moonboot_lib.warning import AnalysisWarning

MOST_PAIRS = 1225  # all pairs of 50 groups
_MOST_RESAMPLES_UNASKED = 10_000
_OF_THE_JOINT_DRAW = ("undefined_replicates", "few_clusters", "dominant_cluster")

_Pair = tuple[Hashable, Hashable]


def split_for(data: Any, settings: Settings, question: Question) -> Split:
    """The groups' rows. A function of two samples gets one column, as a mean would."""
    try:
        return split_rows(data, settings, question.by, question.across)
    except InputError as error:
        if not (question.compares and _two_arguments(settings)):
            raise
        try:
            return split_rows(data, _of_the_means(settings), question.by, question.across)
        except InputError:
            hint = "To give it the two groups as its two samples, choose one column."
            raise InputError(f"{error} {hint}") from None


def solve_table(
    split: Split, settings: Settings, question: Question, execution: Execution
) -> Estimates:
    """Raises `InputError` if no row has an answer. Otherwise those without one are `refused`."""
    pairs = _pairs_asked_for(split, question)
    labels = list(pairs[0] if question.compared else split.places)
    if not question.compared:
        split.check_count()
    of_two = _function_of_two_samples(split, settings)
    selections = {label: _selection(split, label, settings) for label in labels}
    if pairs or question.best:
        _refuse_if_not_comparable(selections.values())
    in_use = _with_enough_replicates(settings, question, selections, pairs)
    of_groups = replace(in_use, alternative="two-sided") if pairs else in_use
    of_groups = _of_the_means(of_groups) if of_two else of_groups

    joint_pairs = {pair for pair in pairs if of_two or are_tied(split.rows, *split.of(pair))}
    parts = len(labels) + len(joint_pairs)
    executions = (execution.part(index, parts) for index in range(parts))
    outcomes: dict[Key, Result | Comparison | str] = {}
    for label, selection in selections.items():
        outcomes.update(_results(label, selection, of_groups, question, next(executions)))
    results = {key: row for key, row in outcomes.items() if isinstance(row, Result)}
    _refuse_if_unanswered(outcomes, question)
    order = tuple(outcomes)

    if pairs:
        compared = _Pairs(split, in_use, question.kind, outcomes, of_two)
        for pair in pairs:
            outcomes |= compared.rows(pair, next(executions) if pair in joint_pairs else None)
        order = tuple(outcomes)[len(order) :]
        _refuse_if_unanswered({key: outcomes[key] for key in order}, question)

    table = Estimates(
        settings,
        question,
        results,
        {key: row for key, row in outcomes.items() if isinstance(row, Comparison)},
        {key: row for key, row in outcomes.items() if isinstance(row, str)},
        (*split.warnings, *_unused_choices(question, outcomes)),
        split.by,
        order=order,
    )
    if table.is_simultaneous:
        table = _held_together(table)
    table = replace(table, warnings=(*table.warnings, *_about_the_outputs(table, selections)))
    if question.best is not None:
        table = replace(table, best=best_of(table, highest=question.best == "highest"))
    return table


def selection_of(split: Split, settings: Settings, key: Key) -> Selection:
    """One row's sample and statistic, for a closer look. Without an output, all of them."""
    if isinstance(selection := _selection(split, key.group, settings), str):
        raise InputError(selection)
    outputs = {output.output_name: output for output in selection.statistic.outputs}
    if key.output is not None and key.output not in outputs:
        raise InputError(
            f"There is no output {key.output!r:.60}. There are: {listed(list(outputs))}."
        )
    return selection._replace(statistic=outputs.get(key.output or "", selection.statistic))


def _selection(split: Split, label: Hashable, settings: Settings) -> Selection | str:
    """With the statistic's outputs for these rows; or the reason why they have no answer."""
    try:
        sample, statistic = checked(split.rows.selection(split.places[label]), settings)
        return Selection(sample, with_outputs(statistic, sample.columns))
    except InputError as error:
        if label is None:
            raise
        return str(error)


def _results(
    label: Hashable,
    selection: Selection | str,
    settings: Settings,
    question: Question,
    execution: Execution,
) -> Iterator[tuple[Key, Result | str]]:
    if isinstance(selection, str):
        yield Key(label), selection
        return
    sample, whole = selection
    shared = SharedDraws(whole) if whole.outputs else None
    for place, output in enumerate(whole.outputs or (whole,)):
        key = Key(label, output.output_name or None)
        try:
            own = question.settings_of(key.name, settings)
            yield key, solve(problem_of(Selection(sample, output), own, execution, shared, place))
        except InputError as error:
            if key == Key():
                raise
            yield key, str(error)


def _about_the_outputs(
    table: Estimates, selections: dict[Hashable, Selection | str]
) -> Iterator[AnalysisWarning]:
    for label, selection in selections.items():
        if isinstance(selection, str) or not selection.statistic.table_checks:
            continue
        results = {key.output: row for key, row in table.results.items() if key.group == label}
        lead = "" if label is None else f"{label_text(label):.60}: "
        for check in selection.statistic.table_checks if results else ():
            for finding in check(selection.sample, results):
                yield replace(finding, message=lead + finding.message)


def _refuse_if_unanswered(
    outcomes: dict[Key, Result | Comparison | str], question: Question
) -> None:
    refused = {key: reason for key, reason in outcomes.items() if isinstance(reason, str)}
    answered = {key.group for key in outcomes if key not in refused}
    if question.compared:  # both groups are needed
        for key, reason in refused.items():
            if key.group not in answered:
                raise InputError(f"{key.name:.60}: {reason}" if key.against is None else reason)
    if not answered:
        key, reason = next(iter(refused.items()))
        what = "group could be analysed" if key.against is None else "pair could be compared"
        raise InputError(reason if key.group is None else f"No {what}. {key.name:.60}: {reason}")


def _unused_choices(question: Question, outcomes: dict[Key, Any]) -> Iterator[AnalysisWarning]:
    names = {key.name for key in outcomes}
    if unused := [name for name, _ in question.choices if name not in names]:
        message = f"The table has no row {listed(unused)}, so what was chosen for it is not used."
        yield AnalysisWarning("unused_choice", message, severity="note")


# Comparisons


def _pairs_asked_for(split: Split, question: Question) -> list[_Pair]:
    if not question.compares:
        return []
    if len(labels := list(split.places)) < 2 and (not split.by or question.compared is None):
        raise InputError("A comparison needs two groups or more. Say which column marks them.")
    if question.compared is not None:
        first, second = map(split.find, question.compared)
        if first == second:
            raise InputError("Name two different groups to compare.")
        return [(first, second)]
    if question.reference is not None:
        reference = split.find(question.reference)
        return [(label, reference) for label in labels if label != reference]
    if (count := len(labels) * (len(labels) - 1) // 2) > MOST_PAIRS:
        raise InputError(
            f"The {len(labels):,} groups make {count:,} pairs, and at most {MOST_PAIRS:,} are "
            "compared. Compare each with one reference group, or filter the rows."
        )
    return list(combinations(labels, 2))


def _refuse_if_not_comparable(selections: Iterable[Selection | str]) -> None:
    for selection in selections:
        if not isinstance(selection, str):
            first, *_ = selection.statistic.outputs or (selection.statistic,)
            if first.not_comparable:
                raise InputError(first.not_comparable)


@dataclass(frozen=True)
class _Pairs:
    """Compares groups whose own results are known."""

    split: Split
    settings: Settings
    kind: str
    outcomes: dict[Key, Result | Comparison | str]
    of_two: Statistic | None

    def rows(self, pair: _Pair, jointly: Execution | None) -> dict[Key, Comparison | str]:
        """One for each output."""
        own = (key.output for key in self.outcomes if key.group in pair and key.against is None)
        outputs = [output for output in dict.fromkeys(own) if output is not None]
        rows: dict[Key, Comparison | str] = {}
        for output in outputs or (None,):
            try:
                rows[Key(pair[0], output, pair[1])] = self._comparison(pair, output, jointly)
            except InputError as error:
                rows[Key(pair[0], output, pair[1])] = str(error)
        return rows

    def _comparison(self, pair: _Pair, output: str | None, jointly: Execution | None) -> Comparison:
        results = {label: self._comparable(Key(label, output)) for label in pair}
        groups = GroupResults(self.split.by, dict(results), self.split.warnings)
        rows, places = self.split.rows, self.split.of(pair)
        found, joint = tuple(possible_pairs(rows, *places)), None
        if jointly is None:
            found += tuple(partial_overlap(rows, *places))
        else:
            joint = self._joint_result(pair, [each.statistic for each in results.values()], jointly)
            # The order of the rows was checked in each group. Together, they are sorted by group.
            given = {"dependent_rows", *(warning.code for warning in groups.labelled_warnings)}
            found += tuple(
                warning
                for warning in joint.warnings
                if warning.code not in given and (self.of_two or warning.code in _OF_THE_JOINT_DRAW)
            )
        kind = "function" if self.of_two else self.kind
        return Comparison.of(groups, kind, self.settings, joint, found)

    def _comparable(self, key: Key) -> Result:
        result = self.outcomes.get(key) or self.outcomes.get(Key(key.group), "It has no such row.")
        if not isinstance(result, Result):
            raise InputError(f"{key.name:.60}: {result}")
        statistic, low = result.statistic, result.confidence_interval.low
        if self.kind == "ratio" and (statistic.date_unit or self.of_two):
            what = "A function of two samples" if self.of_two else "A pair of dates"
            raise InputError(f"{what} has no ratio. Leave the ratio out.")
        if self.kind == "ratio" and (result.estimate <= 0 or low < 0):
            raise InputError(
                f"{key.name:.60}: A ratio needs positive values, but {statistic.phrase} is "
                f"{result.estimate:.3g} and may be as low as {low:.3g}. Take the difference."
            )
        return result

    def _joint_result(self, pair: _Pair, each: list[Statistic], execution: Execution) -> Result:
        rows, (first, second) = self.split.rows, self.split.of(pair)
        marks = np.zeros(rows.columns.shape[1])
        marks[first] = 1
        sample = rows.selection(np.union1d(first, second), marks).sample
        if self.of_two and sample.design.is_independent:  # each keeps its share of a subsample
            sample = replace(sample, collected=Strata(sample.columns[-1].astype(np.int32)))
        joint = self.of_two or contrast(
            each[0], each[1], sample, of_logarithms=self.kind == "ratio"
        )
        return solve(prepare(Selection(sample, joint), self.settings, execution))


def _two_arguments(settings: Settings) -> Caller | None:
    if isinstance(settings.statistic, str) and is_formula(settings.statistic):
        return None
    try:
        caller = get_statistic(settings.statistic).function
    except InputError:
        return None
    return caller if isinstance(caller, Caller) and len(caller.arguments) == 2 else None


def _of_the_means(settings: Settings) -> Settings:
    return replace(settings, statistic="mean", bounds=None, tau=None, m=None, interval=None)


def _function_of_two_samples(split: Split, settings: Settings) -> Statistic | None:
    if split.rows.statistic.is_python or (caller := _two_arguments(settings)) is None:
        return None
    statistic = from_function(_OfTwoSamples(caller.function), name=caller.name)
    return replace(statistic, roles=(), bounds=settings.bounds or statistic.bounds)


@dataclass(frozen=True)
class _OfTwoSamples:
    function: Callable[..., Any]

    def __call__(self, values: Floats, is_first: Floats) -> Any:
        return self.function(values[is_first == 1], values[is_first == 0])


# Intervals that hold together


def _with_enough_replicates(
    settings: Settings,
    question: Question,
    selections: dict[Hashable, Selection | str],
    pairs: list[_Pair],
) -> Settings:
    """Each interval is then taken at a far higher level, and its ends rest on fewer replicates."""
    if not question.is_simultaneous:
        return settings
    usable = (each for each in selections.values() if not isinstance(each, str))
    widths = [len(each.statistic.outputs) or 1 for each in usable] or [1]
    if (count := len(pairs) * max(widths) if pairs else sum(widths)) > MOST_PAIRS:
        raise InputError(f"At most {MOST_PAIRS:,} intervals can hold together, not {count:,}.")
    needed = replicates_needed(settings.confidence_level ** (1 / count))
    enough = max(settings.n_resamples, min(needed, _MOST_RESAMPLES_UNASKED))
    return replace(settings, n_resamples=enough)


def _held_together(table: Estimates) -> Estimates:
    family = family_of(table)
    if table.contrasts:
        return replace(table, contrasts={k: v.among(family) for k, v in table.contrasts.items()})
    return replace(table, results={k: v.among(family) for k, v in table.results.items()})
