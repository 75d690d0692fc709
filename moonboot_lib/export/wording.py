"""A table of estimates in words. All of it is plain text: escape it for wherever it is shown."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from moonboot_lib._support.formatting import counted, format_dates, format_like, percent, printed
from moonboot_lib.estimates import Estimates, Key, PValue
from moonboot_lib.export.source import DataSource
from moonboot_lib.groups import Comparison, GroupResults
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots import frontier
from moonboot_lib.result import Result
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.settings import KINDS, Question
from moonboot_lib.statistics import get_statistic
from moonboot_lib.statistics.lookup import name_with_columns
from moonboot_lib.verdict import Verdict
from moonboot_lib.warning import AnalysisWarning, gravest_first, trust_of

Answer = Estimates | Result | Comparison | GroupResults

_MOST_REASONS = 12
_OPERATIONS = {"difference": "minus", "ratio": "divided by", "function": "against"}
_RATE_ORIGINS = {"theory": "from theory", "given": "as given"}
_DESIGN = ("strata", "cluster", "time", "weights", "counts")
_USUAL_DETAILS = ("n", "m", "beta", "interval", "date", "date_low", "date_high")


def table_of(answer: Answer) -> Estimates:
    return answer if isinstance(answer, Estimates) else answer.table


def subject(answer: Answer) -> str:
    """What was estimated: "the mean of height", or "the mean of height, by sex"."""
    table = table_of(answer)
    what, pair = _estimand(table), next(iter(table.answers))
    if table.question.compared:
        first, second = label_text(pair.group), label_text(pair.against)
        return f"{what}, {first} {_OPERATIONS[table.kind]} {second}"
    if table.question.across:
        return f"{what} of each column"
    return f"{what}, by {table.by}" if table.by else what


def subject_clause(table: Estimates) -> str:
    """The subject as it stands before a verb."""
    what = subject(table)
    return f"{what}," if what.startswith(f"{_estimand(table)},") else what


def _estimand(table: Estimates) -> str:
    """The statistic with its columns, whatever the groups."""
    statistic, columns = table.first.statistic, table.first.column_names
    if table.has_outputs:
        given = table.settings.statistic
        text = given if isinstance(given, str) else get_statistic(given).label
        return text if "(" in text else f"{text}({', '.join(table.settings.columns or columns)})"
    if table.kind == "function" and (joint := next(iter(table.contrasts.values())).joint):
        statistic = joint.statistic
    return statistic.phrase if table.question.across else name_with_columns(statistic, columns)


def sentence(result: Answer) -> str:
    """What the answer means. For a table, it says whether the intervals hold together."""
    table = table_of(result)
    opening = f"In these {_rows_used(table)}, {subject_clause(table)}"
    if (row := table.headline) is None:
        best = f" {table.best.sentence}" if table.best else ""
        return f"{_of_the_rows(table, opening)} {_how_they_hold(table)}{best}"
    null, level = table.question.null, percent(table.settings.confidence_level)
    numbers = printed(row, null)
    claim = f"is {numbers.interval}"
    if "∞" not in numbers.low + numbers.high:
        claim = f"lies between {numbers.low} and {numbers.high}"
    elif "∞" in numbers.low and "∞" in numbers.high:
        claim = "could be anything"
    noun = f"the {table.kind}" if table.kind in KINDS else "its value"
    text = f"{opening} is {numbers.estimate}; with {level} confidence, {noun} in the population"
    if null is None:
        return f"{text} {claim}."
    return f"{text} {claim}. The p-value for {_hypothesis(table)} is {_p_text(row.p_value(null))}."


def _rows_used(table: Estimates) -> str:
    groups = list({key.group: row for key, row in table.results.items()}.values())
    count, drawn = f"{sum(row.n for row in groups):,}", groups[0] if len(groups) == 1 else None
    if table.question.compared:  # two groups that share clusters, such as pairs, are drawn together
        count = " and ".join(f"{row.n:,}" for row in groups)
        drawn = next(iter(table.contrasts.values())).joint
    text = f"{count} {'values' if table.question.across else 'rows'}"
    if drawn and drawn.n_clusters:
        text += f" from {drawn.units.n:,} {drawn.units.word}"
    if table.settings.where:
        text += f" where {table.settings.where}"
    if (weights := table.settings.weights) is not None:
        text += f", weighted by {weights}" if isinstance(weights, str) else ", weighted"
    return text


def _of_the_rows(table: Estimates, opening: str) -> str:
    rows = table.answers
    if len(frontiers := frontier.units_by_group(table)) == 1:
        return frontier.summary(*frontiers.values())
    if frontiers:
        return f"{opening} scores each unit against the frontier of its own group."
    if table.contrasts and not table.question.compared:
        pairs = counted(len({(key.group, key.against) for key in rows}), "pair")
        how = f"the first {_OPERATIONS[table.kind]} the second"
        return f"{opening} is compared in {pairs} of groups: {how}."
    if table.has_outputs:
        return f"{opening} gives {counted(len(rows), 'estimate')}."
    ordered = sorted(rows, key=lambda key: rows[key].estimate)
    low, high = (f"{printed(rows[k]).estimate} ({k.name})" for k in (ordered[0], ordered[-1]))
    if len(rows) == 1:
        return f"{opening} is {low}."
    return f"{opening} ranges from {low} to {high} over {len(rows):,} groups."


def _how_they_hold(table: Estimates) -> str:
    level, count = percent(table.settings.confidence_level), len(table.answers)
    text = f"Each {level} interval holds by itself; that all of them hold at once is less certain."
    p_values = f"The p-values are for {_hypothesis(table)}, and do not allow for their number."
    if count == 1:
        text = f"The interval holds with {level} confidence."
        p_values = f"The p-value is for {_hypothesis(table)}."
    elif table.is_simultaneous:
        text = (
            f"The {count:,} intervals hold together: with {level} confidence, every one of them "
            "contains its true value."
        )
        p_values = f"The p-values are for {_hypothesis(table)}, and allow for their number."
    return text if table.question.null is None else f"{text} {p_values}"


def _hypothesis(table: Estimates) -> str:
    side = {"less": "at least ", "greater": "at most "}.get(table.settings.alternative, "")
    null, unit = table.question.null or 0.0, table.first.statistic.date_unit
    if unit and not table.contrasts:  # it counts days since 1970, as the estimate does
        return f"a true value of {side}{format_dates(null, null, null, unit).estimate}"
    return f"a true value of {side}{format_like(null, null, null)}"


def _p_text(p: PValue) -> str:
    """Two digits, unless they would round it onto a usual level."""
    if p.is_bound:
        return str(p)
    texts = (f"{p:.{digits}g}" for digits in range(2, 9))
    return next((text for text in texts if float(text) not in (0.1, 0.05, 0.01)), f"{p:.2g}")


class Account(NamedTuple):
    """All that the command prints, and that the report says above its plots."""

    sentence: str
    headline: dict[str, str]
    """The one answer, if it is one number, and the trust in it all."""
    rows: list[dict[str, str]]
    refusals: list[str]
    findings: list[AnalysisWarning]
    reasons: list[str]
    verdicts: list[Verdict]
    """Those on a single number. A doubtful one is among the findings instead."""
    details: dict[str, str]
    design: dict[str, str]
    """The columns that say how the rows were collected."""
    notes: tuple[str, ...]


def account_of(table: Estimates, source: DataSource) -> Account:
    findings, row = findings_of(table, source), table.headline
    headline = {"Trust in the table": str(trust_of(findings))}
    if row is not None:
        (cells,) = reading_rows(table).values()
        headline = {title: cell for title, cell in cells.items() if title not in ("Groups", "Rows")}
        headline["Trust"] = trust_of(findings)
    verdicts = []
    if isinstance(row, Result) and row.interval_type.uses_subsamples:
        verdicts = [each for each in verdicts_of(row, source).values() if each.status != "doubtful"]
    design = {}
    for name in _DESIGN:
        if (given := getattr(table.settings, name)) is not None:
            unnamed = "the order of the rows" if given is True else "as given"
            design[name.capitalize()] = given if isinstance(given, str) else unnamed
    return Account(
        sentence(table),
        headline,
        listed_rows(table),
        refusals(table),
        gravest_first(findings),
        _reasons(table),
        verdicts,
        details(row) if isinstance(row, Result) else {},
        design,
        notes_of(table, source),
    )


def reading_rows(table: Estimates) -> dict[Key, dict[str, str]]:
    """The answers, rounded for reading, under the titles of their columns."""
    answers, null, rows = table.answers, table.question.null, {}
    output = "Unit" if frontier.units_by_group(table) else "Output"
    together = "simultaneous " if table.is_simultaneous else ""
    interval = f"{percent(table.settings.confidence_level)} {together}interval"
    for key in filter(answers.__contains__, table.order or answers):
        row, cells = answers[key], {}
        if key.group is not None:
            cells["Groups" if table.contrasts else "Group"] = key._replace(output=None).name
        if (name := table.in_words(key).output) is not None:
            cells[output] = name
        elif isinstance(row, Result):
            cells["Rows"] = f"{row.n:,}"
        numbers = printed(row, null)
        cells |= {"Estimate": numbers.estimate, interval: numbers.interval}
        if null is not None:
            cells["p-value"] = _p_text(row.p_value(null))
        for name, x in row.details.items():
            if name not in _USUAL_DETAILS:
                text = format_like(x, *row.confidence_interval) if isinstance(x, float) else str(x)
                cells[name.replace("_", " ").capitalize()] = text
        rows[key] = cells | {"Trust": trust_of([*table.warnings, *row.findings])}
    return rows


def listed_rows(table: Estimates) -> list[dict[str, str]]:
    """The table to show. Under one comparison, it is that of its two groups."""
    if table.headline is None:
        return list(reading_rows(table).values())
    rows = reading_rows(own_rows(table)).values() if table.contrasts else ()
    titles = {"Estimate": "Mean"} if table.kind == "function" else {}
    return [{titles.get(title, title): cell for title, cell in row.items()} for row in rows]


def own_rows(table: Estimates) -> Estimates:
    """The groups that are compared, each by itself."""
    return replace(table, question=Question(), contrasts={}, order=())


def rows_by_text(texts: Mapping[Key, Iterable[str]]) -> dict[str, list[Key]]:
    keys: dict[str, list[Key]] = {}
    for key, own in texts.items():
        for text in own:
            keys.setdefault(text, []).append(key)
    return keys


def refusals(table: Estimates) -> list[str]:
    reasons = rows_by_text({key: [reason] for key, reason in table.refused.items()})
    return [
        f"{table.names_of(keys, [*table.rows, *table.refused])} could not be analysed. {text}"
        for text, keys in reasons.items()
    ]


def _reasons(table: Estimates) -> list[str]:
    """The plans' own sentences. One that is not true of every row is led by those that it is."""

    def led(rows: Mapping[Key, Result | Comparison]) -> Iterator[str]:
        merged = rows_by_text({key: row.reasons for key, row in rows.items()})
        for text, keys in sorted(merged.items(), key=lambda item: len(item[1]) < len(rows)):
            yield text if len(keys) == len(rows) else f"{table.names_of(keys, rows)}: {text}"

    are_joint = table.contrasts and all(pair.joint for pair in table.contrasts.values())
    reasons = [*led(table.contrasts), *led({} if are_joint else table.results)]
    if (more := len(reasons) - _MOST_REASONS) > 1:
        return [*reasons[:_MOST_REASONS], f"{more:,} more such sentences are about single rows."]
    return reasons


def findings_of(table: Estimates, source: DataSource) -> tuple[AnalysisWarning, ...]:
    """The reader's cautions, then what the checks found: a misread file outweighs the rest."""
    return *source.findings, *table.findings


def verdicts_of(result: Result, source: DataSource) -> dict[str, Verdict]:
    """On "m" and on the "rate". The reader's cautions weigh on them as findings do."""
    verdicts = {"m": result.m_verdict, "rate": result.rate_verdict}
    return {name: verdict.beside(source.findings) for name, verdict in verdicts.items()}


def notes_of(table: Estimates, source: DataSource) -> tuple[str, ...]:
    """The account of the data and of the choice of m, apart from the findings."""
    notes = [note for note in source.notes if note not in source.cautions]
    for result in table.results.values():
        notes += [*result.notes, *(result.size_choice.notes if result.size_choice else ())]
    return tuple(dict.fromkeys(notes))


def details(result: Result) -> dict[str, str]:
    """What was used for one interval, as labels and values. Its `reasons` say why."""
    settings = result.settings
    filtered = f" ({result.n_filtered:,} more do not pass the filter)" if result.n_filtered else ""
    rows = {"Interval type": result.interval_type.label, "Rows n": f"{result.n:,}{filtered}"}
    if not result.interval_type.uses_subsamples:
        return rows
    design = settings.design
    rows["Subsample size m"] = f"{result.m:,}" if design.is_independent else result.units.subsample
    if uses_rate(result):
        origin = _RATE_ORIGINS.get(result.rate.source, result.rate.source)
        rows["Rate β"] = f"{result.beta:.3g}, {origin}"
    drawn = f"drawn {'with' if settings.replace else 'without'} replacement"
    corrected = ", corrected for that" if corrected_steps(result) else ""
    how = "spread evenly over the series" if design.is_ordered else drawn + corrected
    return rows | {"Subsamples": f"{len(result.boot.t):,}, {how}", "Seed": str(settings.seed)}


def uses_rate(result: Result) -> bool:
    return result.interval_type.uses_rate or _chose_by_spread(result)


def corrected_steps(result: Result) -> dict[str, float]:
    """The steps that allowed for drawing without replacement, each with its power of 1 − m/n."""
    steps = {}
    if result.rate.source == "estimated" and uses_rate(result):
        steps["the rate fit"] = 1 / 2
    if _chose_by_spread(result):
        steps["the choice of m"] = result.scaling.shrinkage_power
    if result.interval_type.uses_correction:
        steps["the interval"] = result.scaling.shrinkage_power
    return steps if result.scaling.corrected else {}


def _chose_by_spread(result: Result) -> bool:
    return result.size_choice is not None and SIZE_RULES[result.size_choice.method].uses_rate
