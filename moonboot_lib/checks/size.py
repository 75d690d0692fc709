"""Does m matter? The rules pick very different sizes, so this judges by the interval instead."""

import math
from dataclasses import replace

from moonboot_lib._support.formatting import format_like
from moonboot_lib.checks.evidence import Evidence
from moonboot_lib.errors import InputError
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.methods.intervals import INTERVAL_TYPES, ConfidenceInterval
from moonboot_lib.methods.intervals.mirrored import RATE_FREE
from moonboot_lib.methods.intervals.recipe import Recipe
from moonboot_lib.verdict import Alternative, Verdict
from moonboot_lib.warning import AnalysisWarning

# The largest move, as a share of the length, and the steepest slope of log length on log m that
# sound data show. An extreme or a change point rests on a few rows, and is noisier in both.
_USUAL, _ON_FEW_ROWS = (1 / 4, 1 / 4), (2 / 3, 0.6)
# Those of 300 rows or more. Below, the ends rest on fewer rows, and their noise grows about so.
_STEADY_FROM, _NOISE_POWER = 300, 1 / 3
_FAST_RATE = 0.7
_SHARE_OF_A_FUNCTIONS_CALLS = 0.3


def _verdict(
    headline: str, explanation: str, code: str = "", others: tuple[Alternative, ...] = ()
) -> Verdict:
    """With a `code`, what was seen puts the interval in doubt."""
    findings = (AnalysisWarning(code, f"{headline} {explanation}"),) if code else ()
    return Verdict("doubtful" if code else "sound", headline, explanation, others, findings)


def check_size(seen: Evidence) -> Verdict:
    """From the intervals at half and twice the size in use, and at a far-off usual size."""
    if (unneeded := _needs_no_check(seen)) is not None:
        return unneeded
    used, rate = seen.recipe, seen.plan.rate
    m, ends, length = used.boot.m, used.ends, used.length(used.ends)
    others = _other_intervals(seen)
    if not others and seen.sample.design.size_to_see_all > max(m // 2, 2):
        return _verdict("The design fixes m.", "A subsample takes half of each stratum.")
    if not others or not length > 0:
        cause = "No other size is possible" if length > 0 else "The interval has no length"
        advice = "so there is nothing to compare. Treat the interval as a rough guide."
        return _verdict("m could not be checked.", f"{cause}, {advice}", "m_unchecked")
    pairs = (zip(used.span(each), used.span(ends), strict=True) for each in others.values())
    move = max(abs(end - own) for pair in pairs for end, own in pair)
    at_others = " and ".join(f"{used.text(each)} at m = {size:,}" for size, each in others.items())
    days = " days" if used.date_unit else ""
    found = (
        f"The interval is {used.text(ends)} at m = {m:,}, against {at_others}. Its ends move by up "
        f"to {format_like(move, -move, move)}{days}, or {move / length:.0%} of its length."
    )

    def check(headline: str, advice: str, code: str = "") -> Verdict:
        compared = (Alternative(f"m = {size:,}", size, *each) for size, each in others.items())
        return _verdict(headline, f"{found} {advice}", code, tuple(compared))

    if used.kind == RATE_FREE.name:
        advice = "This type of interval is as long as the error of an estimate from m rows."
        return check("m sets the length here.", f"{advice} That is no fault.")
    is_jumpy = rate.of_an_extreme or (rate.source != "given" and used.beta >= _FAST_RATE)
    noise = max(_STEADY_FROM / used.boot.n, 1) ** _NOISE_POWER
    largest_move, steepest = _ON_FEW_ROWS if is_jumpy else (noise * each for each in _USUAL)
    lows, highs = zip(ends, *others.values(), strict=True)
    safely = f"To be safe, report {used.text(ConfidenceInterval(min(lows), max(highs)))}."
    if abs(slope := _steady_slope(used, {**others, m: ends})) > steepest:
        advice = f"So subsamples of these sizes are not yet miniatures of the data. {safely}"
        trend = "grows" if slope > 0 else "shrinks"
        return check(f"The interval {trend} steadily with m.", advice, "m_trend")
    if move > largest_move * length:
        advice = f"Do not pick the m whose interval you like. {safely}"
        return check("m matters here.", advice, "m_matters")
    keep = "Keep the default m." if seen.settings.m is None else "You can keep this m."
    if move > _USUAL[0] * length:
        advice = f"A statistic that rests on a few rows always moves about that much. {keep}"
        return check("m matters no more than usual.", advice)
    return check("m hardly matters here.", keep)


def _needs_no_check(seen: Evidence) -> Verdict | None:
    entry = INTERVAL_TYPES[seen.plan.interval]
    if not entry.uses_subsamples:
        return _verdict("m plays no part here.", f"The {entry.label} interval needs no subsamples.")
    if entry.on_m and seen.settings.m is not None and seen.boot.m > 2 * usual_size(seen.boot.n):
        return _verdict("m is large for this interval.", entry.on_m, "m_matters")
    if entry.on_m:
        return _verdict("m sets the caution here.", entry.on_m)
    if not seen.statistic.checks_m:
        why = "Its interval moves with m even where it is right. The plot shows it at other sizes."
        return _verdict("m is not checked for this statistic.", why)
    return None


def _other_intervals(seen: Evidence) -> dict[int, ConfidenceInterval]:
    problem, m = seen.problem, seen.boot.m
    least = max(problem.min_m, math.floor(problem.sample.design.size_to_see_all))
    usual, resampler = max(usual_size(problem.n), least), problem.resampler
    half, twice = max(m // 2, min(least, m)), min(2 * m, max(problem.n // 2, m))
    sizes = sorted({half, twice, m if half <= usual <= twice else usual} - {m})
    if not (sizes := [size for size in sizes if size < problem.n]):
        return {}
    if problem.statistic.is_python:
        count = max(round(_SHARE_OF_A_FUNCTIONS_CALLS * resampler.n_resamples), 100)
        problem = replace(problem, resampler=resampler.at_most(count))
    try:
        found = problem.replicates_at(sizes, "Checking m")
        return {boot.m: replace(seen.recipe, boot=boot).ends for boot in found}
    except InputError:  # this type of interval has no meaning at those sizes
        return {}


def _steady_slope(used: Recipe, intervals: dict[int, ConfidenceInterval]) -> float:
    """Of log length on log m; 0 unless the length moves the same way at each step."""
    sizes = sorted(intervals)
    lengths = [used.length(intervals[size]) for size in sizes]
    if len(sizes) < 3 or min(lengths) <= 0 or sorted(lengths) not in (lengths, lengths[::-1]):
        return 0.0
    return math.log(lengths[-1] / lengths[0]) / math.log(sizes[-1] / sizes[0])
