"""The library's calls for several groups or outputs. Each asks one `Question` of `solve_table`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from moonboot_lib.analysis import split_options
from moonboot_lib.errors import InputError
from moonboot_lib.estimates import Key
from moonboot_lib.groups.results import Comparison, GroupResults
from moonboot_lib.groups.table import solve_table, split_for
from moonboot_lib.sampling.cells import TableColumn, label_text
from moonboot_lib.sampling.data import as_data
from moonboot_lib.selection.names import listed
from moonboot_lib.settings import Question
from moonboot_lib.statistics import StatisticLike

Choices = Mapping[Any, Mapping[str, Any]] | None


def analyze_each(
    data: Any,
    statistic: StatisticLike,
    *,
    by: Any = None,
    across: Sequence[str] | None = None,
    simultaneous: bool = False,
    choices: Choices = None,
    **options: Any,
) -> GroupResults:
    """`analyze` for each group of rows, for each output of a statistic, or for both.

    Parameters
    ----------
    data, statistic
        As for `analyze`. The statistic may have several outputs: ``"regression(y ~ a + b)"``,
        ``"quantile_regression(y ~ a, 0.9)"``, ``"at_cutpoint(score, class)"``, ``"dea(y ~ a)"``,
        or a function that returns a dict, a Series, a named tuple or an array.
    by : str or array_like, optional
        The name of the column that marks the groups, or a label for each row. There may be up to
        200 groups.
    across : sequence of str, optional
        In place of `by`: columns that each hold one group, with its own missing rows.
    simultaneous : bool
        Make all the intervals hold together at the confidence level. Otherwise each has that level
        by itself.
    choices : mapping, optional
        An ``m``, a ``tau`` or an ``interval`` for one row alone, as in ``{"Gentoo": {"m": 30}}``.
    **options
        Those of `analyze`, and ``label``, the column that names the units of a frontier.

    Returns
    -------
    GroupResults
        Maps each label to its `Result`, and has ``to_frame()``, ``plot()`` and ``best()``. A row
        that cannot be analysed is named in ``refused``, and the others still answer.

    Raises
    ------
    InputError
        If no row can be analysed.

    Examples
    --------
    >>> from moonboot_lib.examples import load_example
    >>> birds = load_example("penguins")
    >>> each = analyze_each(birds, "median(body_mass_g)", by="species")
    >>> each["Gentoo"].estimate, each.best().candidates
    (5000.0, ('Gentoo',))
    >>> ends = analyze_each(range(101), lambda x: {"low": x.min(), "high": x.max()})
    >>> ends["high"].estimate
    100.0
    """
    settings, execution = split_options(statistic, **options)
    question = Question(by=by, across=across, simultaneous=simultaneous, choices=choices)  # type: ignore[arg-type]
    table = solve_table(split_for(data, settings, question), settings, question, execution)
    if (only := table.results.get(Key())) is None:
        return GroupResults.of(table)
    if not only.statistic.is_python:
        raise InputError("Say which column marks the groups, as in by='species'.")
    key = Key(output=only.statistic.label)
    return GroupResults.of(replace(table, results={key: only}, order=(key,)))


def compare(
    data: Any,
    statistic: StatisticLike,
    *,
    by: Any = None,
    groups: Sequence[Any] | None = None,
    kind: str = "difference",
    across: Sequence[str] | None = None,
    choices: Choices = None,
    **options: Any,
) -> Comparison:
    """A confidence interval for the difference or the ratio of a statistic in two groups.

    Each group gets its own m and rate, and their intervals are combined by Zou and Donner's
    method, which keeps each one's skew. Where a cluster or a stretch of time holds rows of both
    groups, those are drawn once for both instead. For pairs that share a row, use `analyze` with
    a formula such as ``"mean(after - before)"``.

    Parameters
    ----------
    data : tuple or DataFrame
        Two samples ``(a, b)`` of any lengths, or one table with `by` or `across`.
    statistic : str or callable
        As for `analyze`. If each group has one column, a function of two arguments gets the two
        samples, as Cohen's d needs.
    by, across, choices
        As for `analyze_each`.
    groups : pair, optional
        The labels of the first group and the second. Not needed if there are just two.
    kind : {"difference", "ratio"}
        First minus second, or first over second. A ratio needs positive values.
    **options
        Those of `analyze`.

    Returns
    -------
    Comparison
        With ``estimate``, ``confidence_interval``, ``trust``, ``p_value()``, ``plot()`` and both
        groups' results.

    Examples
    --------
    >>> from moonboot_lib.examples import load_example
    >>> birds = load_example("penguins")
    >>> found = compare(birds, "mean(body_mass_g)", by="species", groups=("Gentoo", "Adelie"))
    >>> round(found.estimate), [round(end, -2) for end in found.confidence_interval]
    (1375, [1300.0, 1500.0])
    """
    settings, execution = split_options(statistic, **options)
    if by is None and across is None:
        data, by = _stacked(data)
    question = Question(by=by, across=across, kind=kind, choices=choices)  # type: ignore[arg-type]
    split = split_for(data, settings, replace(question, compare_all=True))
    pair = list(split.places) if groups is None else groups
    if isinstance(pair, str) or len(pair) != 2:
        known = listed([label_text(label) for label in split.places])
        raise InputError(f"Name the two groups to compare. '{split.by}' has: {known}.")
    table = solve_table(split, settings, replace(question, compared=tuple(pair)), execution)
    if not isinstance(table.headline, Comparison):
        raise InputError("This statistic has several outputs. compare_each compares each of them.")
    return table.headline


def compare_each(
    data: Any,
    statistic: StatisticLike,
    *,
    by: Any = None,
    across: Sequence[str] | None = None,
    reference: Any = None,
    groups: Sequence[Any] | None = None,
    kind: str = "difference",
    simultaneous: bool = True,
    choices: Choices = None,
    **options: Any,
) -> GroupResults:
    """`compare` for all pairs of groups, or for each group against a reference.

    Parameters
    ----------
    data, statistic, by, across, choices
        As for `analyze_each`. There may be up to 1,225 pairs, which is all pairs of 50 groups.
    reference : optional
        The label of the group that each of the others is compared with.
    groups : pair, optional
        Compare only these two, in each output of the statistic.
    kind : {"difference", "ratio"}
    simultaneous : bool
        Make all the intervals, and their p-values, hold together.
    **options
        Those of `analyze`.

    Returns
    -------
    GroupResults
        Maps each pair of labels, in either order, to its `Comparison`.

    Examples
    --------
    >>> from moonboot_lib.examples import load_example
    >>> pairs = compare_each(load_example("chick_feeds"), "mean(weight_g)", by="feed")
    >>> len(pairs), round(pairs["casein", "soybean"].estimate)
    (15, 77)
    """
    settings, execution = split_options(statistic, **options)
    question = Question(
        by=by,
        across=across,  # type: ignore[arg-type]
        kind=kind,
        compared=groups,  # type: ignore[arg-type]
        compare_all=groups is None,
        reference=reference,
        simultaneous=simultaneous,
        choices=choices,
    )
    split = split_for(data, settings, question)
    return GroupResults.of(solve_table(split, settings, question, execution))


def _cells(column: TableColumn) -> Any:
    """Two files may give one label different codes."""
    return pd.Series(column.labels if column.has_value_labels else column.cells).array


def _stacked(samples: Any) -> tuple[pd.DataFrame, pd.Series]:
    if not (isinstance(samples, tuple | list) and len(samples) == 2):
        raise InputError("Give two samples as (a, b), or a table and the column to split it by.")
    first, second = map(as_data, samples)
    labels, names = ["first", "second"], [first.names, second.names]
    if len(first.names) == len(second.names) == 1 and first.names != second.names:
        labels, names = [*first.names, *second.names], [("x",), ("x",)]
    if not set(names[0]) & set(names[1]):
        raise InputError("The two samples must have the same columns.")
    frames = [
        pd.DataFrame(
            dict(zip(own, map(_cells, map(data.column, data.names)), strict=True)), data.index
        )
        for own, data in zip(names, (first, second), strict=True)
    ]
    table = pd.concat(frames, join="inner")
    marks = pd.Categorical.from_codes(np.repeat([0, 1], [first.n, second.n]), pd.Index(labels))
    return table, pd.Series(marks, table.index)
