"""A result in words. All of it is plain text: escape it for wherever it is shown."""

from moonboot_lib._support.formatting import format_like
from moonboot_lib.export.source import DataSource
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.methods.warnings import AnalysisWarning
from moonboot_lib.result import Result
from moonboot_lib.statistics.formula import Formula

_RATE_ORIGINS = {
    "theory": "from theory",
    "given": "as given",
    "estimated": "estimated",
    "assumed": "assumed, as it could not be estimated",
}


def rounded(result: Result) -> tuple[str, str, str]:
    """The estimate and the interval's ends, with the digits that the interval supports."""
    low, high = result.confidence_interval
    return (
        format_like(result.estimate, low, high),
        format_like(low, low, high),
        format_like(high, low, high),
    )


def percent(level: float) -> str:
    """A confidence level as a percentage.

    >>> percent(0.95), percent(0.9999999)
    ('95%', '99.99999%')
    """
    return f"{100 * level:.12g}%"


def subject(result: Result) -> str:
    """What was estimated: "the mean of height", "Chatterjee's ξ of y against x"."""
    label, names = result.statistic.label, result.column_names
    if isinstance(result.statistic.function, Formula):
        meanings = [f"{x} = {name}" for x, name in zip("xy", names, strict=False) if x != name]
        return f"{label} for {' and '.join(meanings)}" if meanings else label
    if result.statistic.columns == 2:
        return f"{result.statistic.phrase} of {names[1]} against {names[0]}"
    return f"{result.statistic.phrase} of {' and '.join(names)}"


def sentence(result: Result) -> str:
    """The one sentence that says what the result means."""
    estimate, low, high = rounded(result)
    level, what = percent(result.settings.confidence_level), subject(result)
    return (
        f"In these {result.n:,} rows, {what} is {estimate}; with {level} confidence, its value in "
        f"the population lies between {low} and {high}."
    )


def warnings_of(result: Result, source: DataSource) -> tuple[AnalysisWarning, ...]:
    """The reader's cautions, then the analysis's warnings: a misread file outweighs the rest."""
    cautions = (AnalysisWarning("reader_caution", text) for text in source.cautions)
    return *cautions, *result.warnings


def notes_of(result: Result, source: DataSource) -> tuple[str, ...]:
    """What is worth knowing about the data and the choice of m, and is no warning."""
    about_data = (note for note in source.notes if note not in source.cautions)
    return *about_data, *(result.size_choice.notes if result.size_choice else ())


def details(result: Result) -> dict[str, str]:
    """How the interval came about, as labels and values."""
    settings, choice = result.settings, result.size_choice
    chosen = f", chosen by {SIZE_RULES[choice.method].label}" if choice else ""
    drawn = "with" if settings.replace else "without"
    corrected = ", corrected for that" if corrected_steps(result) else ""
    return {
        "Interval type": INTERVAL_TYPES[result.interval].label,
        "Rows n": f"{result.n:,}",
        "Subsample size m": f"{result.m:,}{chosen}",
        "Rate β": f"{result.beta:.3g}, {_rate_origin(result)}",
        "Subsamples": f"{settings.n_resamples:,}, drawn {drawn} replacement{corrected}",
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
    origin, fit = _RATE_ORIGINS[result.rate.source], result.rate.fit
    if fit is None or fit.beta == result.beta:
        return origin
    if result.rate.source == "estimated":
        return f"estimated ({fit.beta:.3g} before a safety margin and limits)"
    return f"{origin} (the fit to these data gives {fit.beta:.2f})"
