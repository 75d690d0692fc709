"""A table of estimates in words. All of it is plain text: escape it for wherever it is shown."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from moonboot_lib._support.formatting import counted, format_dates, format_like, percent, printed
from moonboot_lib.estimates import Estimates, Key, PValue, names_of
from moonboot_lib.export.limit_cautions import severity_of
from moonboot_lib.export.source import DataSource
from moonboot_lib.groups import Comparison, GroupResults
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots import frontier
from moonboot_lib.result import Result
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.settings import Question, Settings
from moonboot_lib.statistics import get_statistic
from moonboot_lib.statistics.naming import name_with_columns
from moonboot_lib.verdict import Verdict
from moonboot_lib.warning import AnalysisWarning, trust_of

Answer = Estimates | Result | Comparison | GroupResults

_MOST_REASONS = 12
_RATE_ORIGINS = {"theory": "from theory", "given": "as given"}
_DESIGN = ("strata", "cluster", "time", "weights", "counts")
_USUAL_DETAILS = ("n", "m", "beta", "interval", "date", "date_low", "date_high")


def table_of(answer: Answer) -> Estimates:
    return answer if isinstance(answer, Estimates) else answer.table


def first_result(table: Estimates) -> Result:
    return next(iter(table.results.values()))


def has_outputs(table: Estimates) -> bool:
    return any(key.output is not None for key in table.results)


def subject(answer: Answer) -> str:
    """What was estimated: "the mean of height", or "the mean of height, by sex"."""
    table = table_of(answer)
    what = _estimand(table)
    if table.question.compared:
        pair = next(iter(table.contrasts))
        return f"{what}, {label_text(pair.group)} {_operation(table)} {label_text(pair.against)}"
    if table.question.across:
        return f"{what} of each column"
    return f"{what}, by {table.by}" if table.by else what


def subject_clause(table: Estimates) -> str:
    """The subject as it stands before a verb."""
    what = subject(table)
    return what + "," * what.removeprefix(_estimand(table)).startswith(",")


def _estimand(table: Estimates) -> str:
    """The statistic with its columns, whatever the groups."""
    first, columns = first_result(table), table.settings.columns
    if has_outputs(table):
        given = table.settings.statistic
        text = given if isinstance(given, str) else get_statistic(given).label
        return text if "(" in text else f"{text}({', '.join(columns or first.column_names)})"
    statistic = first.statistic
    if _kind(table) == "function" and (joint := next(iter(table.contrasts.values())).joint):
        statistic = joint.statistic
    if table.question.across:
        return statistic.phrase
    return name_with_columns(statistic, first.column_names)


def _kind(table: Estimates) -> str:
    return next((pair.kind for pair in table.contrasts.values()), "")


def _operation(table: Estimates) -> str:
    return {"difference": "minus", "ratio": "divided by", "function": "against"}[_kind(table)]


def sentence(result: Answer) -> str:
    """What the answer means. For a table, it says whether the intervals hold together."""
    table = table_of(result)
    if table.headline is not None:
        return _of_one_row(table, table.headline)
    best = [table.best.sentence] if table.best else []
    return " ".join([_of_the_rows(table), how_they_hold(table), *best])


def _of_one_row(table: Estimates, row: Result | Comparison) -> str:
    null, level = table.question.null, percent(table.settings.confidence_level)
    numbers = printed(row, null)
    claim = f"is {numbers.interval}"
    if "∞" not in numbers.low + numbers.high:
        claim = f"lies between {numbers.low} and {numbers.high}"
    elif "∞" in numbers.low and "∞" in numbers.high:
        claim = "could be anything"
    noun = f"the {_kind(table)}" if _kind(table) in ("difference", "ratio") else "its value"
    text = (
        f"In these {_rows_used(table)}, {subject_clause(table)} is {numbers.estimate}; with "
        f"{level} confidence, {noun} in the population {claim}."
    )
    if null is None:
        return text
    return f"{text} The p-value for {_hypothesis(table)} is {_p_text(row.p_value(null))}."


def _rows_used(table: Estimates) -> str:
    results = list({key.group: row for key, row in table.results.items()}.values())
    counts = [row.n for row in results]
    rows = " and ".join(f"{n:,}" for n in (counts if table.question.compared else [sum(counts)]))
    only = results[0] if len(results) == 1 else None
    if table.question.compared:  # two groups that share clusters, such as pairs, are drawn together
        only = next(iter(table.contrasts.values())).joint
    clusters = f" from {only.units.n:,} {only.units.word}" if only and only.n_clusters else ""
    where = f" where {table.settings.where}" if table.settings.where else ""
    weights = table.settings.weights
    weighted = f", weighted by {weights}" if isinstance(weights, str) else ", weighted"
    noun = "values" if table.question.across else "rows"
    return f"{rows} {noun}{clusters}{where}{weighted * (weights is not None)}"


def _hypothesis(table: Estimates) -> str:
    side = {"less": "at least ", "greater": "at most "}.get(table.settings.alternative, "")
    null, unit = table.question.null or 0.0, first_result(table).statistic.date_unit
    if unit and not table.contrasts:  # it counts days since 1970, as the estimate does
        return f"a true value of {side}{format_dates(null, null, null, unit).estimate}"
    return f"a true value of {side}{format_like(null, null, null)}"


def _p_text(p: PValue) -> str:
    """Two digits, unless they would round it onto a usual level."""
    if p.is_bound:
        return str(p)
    texts = (f"{p:.{digits}g}" for digits in range(2, 9))
    return next((text for text in texts if float(text) not in (0.1, 0.05, 0.01)), f"{p:.2g}")


def _of_the_rows(table: Estimates) -> str:
    rows, opening = table.answers, f"In these {_rows_used(table)}, {subject_clause(table)}"
    if len(frontiers := frontier.units_by_group(table)) == 1:
        return frontier.summary(*frontiers.values())
    if frontiers:
        return f"{opening} scores each unit against the frontier of its own group."
    if table.contrasts and not table.question.compared:
        pairs = len({(key.group, key.against) for key in rows})
        return (
            f"{opening} is compared in {counted(pairs, 'pair')} of groups: the first "
            f"{_operation(table)} the second."
        )
    if has_outputs(table):
        return f"{opening} gives {counted(len(rows), 'estimate')}."
    ordered = sorted(rows, key=lambda key: rows[key].estimate)
    low, high = (f"{printed(rows[k]).estimate} ({k.name})" for k in (ordered[0], ordered[-1]))
    if len(rows) == 1:
        return f"{opening} is {low}."
    return f"{opening} ranges from {low} to {high} over {len(rows):,} groups."


def how_they_hold(table: Estimates) -> str:
    level, count = percent(table.settings.confidence_level), len(table.answers)
    text = f"Each {level} interval holds by itself; that all of them hold at once is less certain."
    if count == 1:
        text = f"The interval holds with {level} confidence."
    elif table.is_simultaneous:
        text = (
            f"The {count:,} intervals hold together: with {level} confidence, every one of them "
            "contains its true value."
        )
    if table.question.null is None:
        return text
    if count == 1:
        return f"{text} The p-value is for {_hypothesis(table)}."
    adjusted = "allow" if table.is_simultaneous else "do not allow"
    return f"{text} The p-values are for {_hypothesis(table)}, and {adjusted} for their number."


def interval_title(table: Estimates) -> str:
    together = "simultaneous " * table.is_simultaneous
    return f"{percent(table.settings.confidence_level)} {together}interval"


def reading_rows(table: Estimates) -> dict[Key, dict[str, str]]:
    """The answers, rounded for reading, under the titles of their columns."""
    answers, null, rows = table.answers, table.question.null, {}
    title = "Unit" if frontier.units_by_group(table) else "Output"
    for key in filter(answers.__contains__, table.order or answers):
        row, cells = answers[key], {}
        if key.group is not None:
            cells["Groups" if table.contrasts else "Group"] = key._replace(output=None).name
        if key.output is not None:
            cells[title] = key.output
        elif isinstance(row, Result):
            cells["Rows"] = f"{row.n:,}"
        numbers = printed(row, null)
        cells |= {"Estimate": numbers.estimate, interval_title(table): numbers.interval}
        if null is not None:
            cells["p-value"] = _p_text(row.p_value(null))
        extras = {name: x for name, x in row.details.items() if name not in _USUAL_DETAILS}
        cells |= {name.replace("_", " ").capitalize(): _cell(x, row) for name, x in extras.items()}
        rows[key] = cells | {"Trust": trust_of([*table.warnings, *row.findings])}
    return rows


def headline_cells(table: Estimates, trust: str) -> dict[str, str]:
    """The one answer, if it is one number, and the trust in it all."""
    cells = next(iter(reading_rows(table).values())) if table.headline is not None else {}
    title = "Trust" if cells else "Trust in the table"
    return {k: v for k, v in cells.items() if k not in ("Groups", "Rows")} | {title: trust}


def listed_rows(table: Estimates) -> list[dict[str, str]]:
    """The table to show. Under one comparison, it is that of its two groups."""
    if table.headline is None:
        return list(reading_rows(table).values())
    groups = replace(table, question=Question(), contrasts={}, order=())
    title = "Mean" if _kind(table) == "function" else "Estimate"
    return [
        {title if name == "Estimate" else name: cell for name, cell in cells.items()}
        for cells in (reading_rows(groups).values() if table.contrasts else ())
    ]


def _cell(value: Any, row: Result | Comparison) -> str:
    return format_like(value, *row.confidence_interval) if isinstance(value, float) else str(value)


def refusals(table: Estimates) -> list[str]:
    reasons = rows_by_text({key: (reason,) for key, reason in table.refused.items()})
    return [
        f"{names_of(keys, [*table.rows, *table.refused])} could not be analysed. {text}"
        for text, keys in reasons.items()
    ]


def reasons_of(table: Estimates) -> list[str]:
    """The plans' own sentences. One that is not true of every row is led by those that it is."""
    are_joint = table.contrasts and all(pair.joint for pair in table.contrasts.values())
    reasons = [*_led(table.contrasts), *(() if are_joint else _led(table.results))]
    if (more := len(reasons) - _MOST_REASONS) > 1:
        return [*reasons[:_MOST_REASONS], f"{more:,} more such sentences are about single rows."]
    return reasons


def _led(rows: Mapping[Key, Result | Comparison]) -> Iterator[str]:
    merged = rows_by_text({key: row.reasons for key, row in rows.items()})
    for text, keys in sorted(merged.items(), key=lambda item: len(item[1]) < len(rows)):
        yield text if len(keys) == len(rows) else f"{names_of(keys, rows)}: {text}"


def rows_by_text(texts: Mapping[Key, tuple[str, ...]]) -> dict[str, list[Key]]:
    keys: dict[str, list[Key]] = {}
    for key, own in texts.items():
        for text in own:
            keys.setdefault(text, []).append(key)
    return keys


def findings_of(table: Estimates, source: DataSource) -> tuple[AnalysisWarning, ...]:
    """The reader's cautions, then what the checks found: a misread file outweighs the rest."""
    return *_cautions(source), *table.findings


def _cautions(source: DataSource) -> list[AnalysisWarning]:
    return [AnalysisWarning("reader_caution", x, severity=severity_of(x)) for x in source.cautions]


def verdicts_of(result: Result, source: DataSource) -> dict[str, Verdict]:
    """On "m" and on the "rate". The reader's cautions weigh on them as findings do."""
    cautions = _cautions(source)
    return {"m": result.m_verdict.beside(cautions), "rate": result.rate_verdict.beside(cautions)}


def passed_checks(table: Estimates, source: DataSource) -> list[Verdict]:
    """The verdicts on a single number. A doubtful one is among the findings already."""
    if not isinstance(row := table.headline, Result) or not uses_subsamples(row):
        return []
    return [each for each in verdicts_of(row, source).values() if each.status != "doubtful"]


def notes_of(table: Estimates, source: DataSource) -> tuple[str, ...]:
    """The account of the data and of the choice of m, apart from the findings."""
    notes = [note for note in source.notes if note not in source.cautions]
    for result in table.results.values():
        notes += [*result.notes, *(result.size_choice.notes if result.size_choice else ())]
    return tuple(dict.fromkeys(notes))


def design_of(settings: Settings) -> dict[str, str]:
    """The columns that say how the rows were collected."""
    given = {name: getattr(settings, name) for name in _DESIGN}
    return {
        name.capitalize(): value if isinstance(value, str) else _as_given(value)
        for name, value in given.items()
        if value is not None
    }


def _as_given(value: object) -> str:
    return "the order of the rows" if value is True else "as given"


def details(result: Result) -> dict[str, str]:
    """What was used for one interval, as labels and values. Its `reasons` say why."""
    settings = result.settings
    filtered = f" ({result.n_filtered:,} more do not pass the filter)" if result.n_filtered else ""
    rows = {
        "Interval type": INTERVAL_TYPES[result.interval].label,
        "Rows n": f"{result.n:,}{filtered}",
    }
    if not uses_subsamples(result):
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


def uses_subsamples(result: Result) -> bool:
    return INTERVAL_TYPES[result.interval].uses_subsamples


def uses_rate(result: Result) -> bool:
    return INTERVAL_TYPES[result.interval].uses_rate or _chose_by_spread(result)


def corrected_steps(result: Result) -> dict[str, float]:
    """The steps that allowed for drawing without replacement, each with its power of 1 − m/n."""
    steps = {}
    if result.rate.source == "estimated" and uses_rate(result):
        steps["the rate fit"] = 1 / 2
    if _chose_by_spread(result):
        steps["the choice of m"] = result.scaling.shrinkage_power
    if INTERVAL_TYPES[result.interval].uses_correction:
        steps["the interval"] = result.scaling.shrinkage_power
    return steps if result.scaling.corrected else {}


def _chose_by_spread(result: Result) -> bool:
    return result.size_choice is not None and SIZE_RULES[result.size_choice.method].uses_rate
