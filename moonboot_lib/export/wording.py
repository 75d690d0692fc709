"""A result in words. All of it is plain text: escape it for wherever it is shown."""

from moonboot_lib._support.formatting import Printed, printed
from moonboot_lib._support.formatting import percent as percent
from moonboot_lib.export.source import DataSource
from moonboot_lib.groups import Comparison, GroupResults
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.intervals.exact import EXACT
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.problem import Problem
from moonboot_lib.result import Result
from moonboot_lib.statistics.naming import name_with_columns
from moonboot_lib.verdict import Verdict
from moonboot_lib.warning import AnalysisWarning

_RATE_ORIGINS = {
    "theory": "from theory",
    "given": "as given",
    "estimated": "estimated",
    "assumed": "assumed, as it could not be estimated",
}


def rounded(result: Result | Comparison) -> Printed:
    """The estimate and the interval's ends, with the digits that the interval supports."""
    return printed(result)


def interval_text(result: Result | Comparison) -> str:
    """Such as "1.2 to 3.4", or "at most 3.4"."""
    return printed(result).interval


def claim(result: Result | Comparison) -> str:
    """What the interval says of the true value."""
    _, low, high = printed(result)
    if "∞" not in low + high:
        return f"lies between {low} and {high}"
    return "could be anything" if "∞" in low and "∞" in high else f"is {interval_text(result)}"


def subject(result: Result) -> str:
    """What was estimated: "the mean of height", "Chatterjee's ξ of y against x"."""
    return name_with_columns(result.statistic, result.column_names)


def rows_text(result: Result) -> str:
    """Such as "7,185 rows from 160 schools"."""
    clusters = f" from {result.units.n:,} {result.units.word}" if result.n_clusters else ""
    where = f" where {result.settings.where}" if result.settings.where else ""
    return f"{result.n:,} rows{clusters}{where}"


def sentence(result: Result) -> str:
    """The one sentence that says what the result means."""
    level, what = percent(result.settings.confidence_level), subject(result)
    return (
        f"In these {rows_text(result)}, {what} is {rounded(result)[0]}; with {level} confidence, "
        f"its value in the population {claim(result)}."
    )


def warnings_of(
    result: Result | Comparison | GroupResults, source: DataSource
) -> tuple[AnalysisWarning, ...]:
    """The reader's cautions, then the analysis's warnings: a misread file outweighs the rest."""
    cautions = (AnalysisWarning("reader_caution", text) for text in source.cautions)
    if isinstance(result, GroupResults):
        return *cautions, *result.labelled_warnings
    return *cautions, *result.warnings


def verdicts_of(
    result: Result, source: DataSource, problem: Problem | None = None
) -> dict[str, Verdict]:
    """On "m" and on the "rate". The reader's cautions weigh on them as warnings do."""
    on_m = result.m_verdict if problem is None else result.judge_m(problem)
    return {"m": on_m.beside(source.cautions), "rate": result.rate_verdict.beside(source.cautions)}


def notes_of(result: Result, source: DataSource) -> tuple[str, ...]:
    """What is worth knowing about the data and the choice of m, and is no warning."""
    about_data = (note for note in source.notes if note not in source.cautions)
    return *about_data, *result.notes, *(result.size_choice.notes if result.size_choice else ())


def details(result: Result) -> dict[str, str]:
    """How the interval came about, as labels and values."""
    settings, choice = result.settings, result.size_choice
    chosen = f", chosen by {SIZE_RULES[choice.method].label}" if choice else ""
    filtered = f" ({result.n_filtered:,} more do not pass the filter)" if result.n_filtered else ""
    rows = {
        "Interval type": INTERVAL_TYPES[result.interval].label,
        "Rows n": f"{result.n:,}{filtered}",
    }
    if result.interval == EXACT.name:
        return rows
    design, size = settings.design, f"{result.m:,}"
    if not design.is_independent:
        column, size = getattr(settings, design.name), result.units.subsample
        rows["Collected"] = design.label + (f", by {column}" if isinstance(column, str) else "")
    drawn = f"drawn {'with' if settings.replace else 'without'} replacement"
    corrected = ", corrected for that" if corrected_steps(result) else ""
    how = "spread evenly over the series" if design.is_ordered else drawn + corrected
    return rows | {
        "Subsample size m": size + chosen,
        "Rate β": f"{result.beta:.3g}, {_rate_origin(result)}",
        "Subsamples": f"{len(result.boot.t):,}, {how}",
        "Seed": str(settings.seed),
    }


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


def _rate_origin(result: Result) -> str:
    origin, fit = _RATE_ORIGINS[result.rate.source], result.rate.fit_in_use
    if fit is not None and result.rate.is_a_usual_one:
        moved = f" ({fit.beta:.2f}, moved towards the usual rates ⅓, ½ and 1)"
        return "estimated by the RMS method" + moved * (fit.beta != result.beta)
    if fit is None or fit.beta == result.beta:
        return origin
    if result.rate.source == "estimated":
        return f"estimated ({fit.beta:.3g} before a safety margin and limits)"
    return f"{origin} (the fit to these data gives {fit.beta:.2f})"
