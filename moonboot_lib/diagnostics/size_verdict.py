"""Does m matter? The rules pick very different sizes, so this judges by the interval instead."""

import math
from dataclasses import replace

from moonboot_lib._support.formatting import format_like
from moonboot_lib.diagnostics.candidate import Candidate
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.methods.intervals import ConfidenceInterval
from moonboot_lib.methods.rate_fit import Rate
from moonboot_lib.problem import Problem
from moonboot_lib.verdict import Alternative, Verdict

# The largest move, as a share of the length, and the steepest slope of log length on log m that
# sound data show. An extreme or a change point rests on a few rows, and is noisier in both.
_USUAL, _ON_FEW_ROWS = (1 / 4, 1 / 4), (2 / 3, 0.6)
_FAST_RATE = 0.7
_SHARE_OF_A_FUNCTIONS_CALLS = 0.3

NOT_NEEDED = Verdict("sound", "m plays no part here.", "The exact interval needs no subsamples.")


def size_verdict(problem: Problem, used: Candidate, rate: Rate) -> Verdict:
    """From the intervals at half and twice the size in use, and at a far-off usual size."""
    m, ends, length = used.boot.m, used.ends, used.length(used.ends)
    others = _other_intervals(problem, used)
    if not others or not length > 0:
        cause = "No other size is possible" if length > 0 else "The interval has no length"
        advice = "so there is nothing to compare. Treat the interval as a rough guide."
        return Verdict("doubtful", "m could not be checked.", f"{cause}, {advice}")
    move = max(
        abs(end - own)
        for each in others.values()
        for end, own in zip(used.span(each), used.span(ends), strict=True)
    )
    is_jumpy = rate.of_an_extreme or (
        rate.source != "given" and used.scaling.exponent(m) >= _FAST_RATE
    )
    largest_move, steepest = _ON_FEW_ROWS if is_jumpy else _USUAL
    at_others = " and ".join(f"{used.text(each)} at m = {size:,}" for size, each in others.items())
    seen = (
        f"The interval is {used.text(ends)} at m = {m:,}, against {at_others}. Its ends move by up "
        f"to {format_like(move, -move, move)}, or {move / length:.0%} of its length."
    )
    found = tuple(Alternative(f"m = {size:,}", size, *each) for size, each in others.items())
    if abs(slope := _steady_slope(used, {**others, m: ends})) > steepest:
        trend, fault = ("grows", "large") if slope > 0 else ("shrinks", "small")
        advice = f"That points to a β that is too {fault}, which no m mends: check the rate."
        headline = f"The interval {trend} steadily with m."
        return Verdict("doubtful", headline, f"{seen} {advice}", found)
    if move > largest_move * length:
        lows, highs = zip(ends, *others.values(), strict=True)
        widest = used.text(ConfidenceInterval(min(lows), max(highs)))
        advice = f"Do not pick the m whose interval you like. To be safe, report {widest}."
        return Verdict("doubtful", "m matters here.", f"{seen} {advice}", found)
    keep = "Keep the default m." if problem.settings.m is None else "You can keep this m."
    if move > _USUAL[0] * length:
        advice = f"A statistic that rests on a few rows always moves about that much. {keep}"
        return Verdict("sound", "m matters no more than usual.", f"{seen} {advice}", found)
    return Verdict("sound", "m hardly matters here.", f"{seen} {keep}", found)


def _other_intervals(problem: Problem, used: Candidate) -> dict[int, ConfidenceInterval]:
    m, usual, resampler = used.boot.m, usual_size(problem.n), problem.resampler
    half, twice = max(m // 2, min(problem.min_m, m)), min(2 * m, max(problem.n // 2, m))
    sizes = sorted({half, twice, m if half <= usual <= twice else usual} - {m, problem.n})
    if problem.statistic.is_python:
        count = max(round(_SHARE_OF_A_FUNCTIONS_CALLS * resampler.n_resamples), 100)
        resampler = resampler.at_most(count)
    search = replace(problem, resampler=resampler).search(used.scaling.tau)
    kept, ends = search.intervals_at(sizes, used.kind, "Checking m", problem.settings.alternative)
    return {
        size: ConfidenceInterval(*each).within(used.bounds)
        for size, each in zip(kept.tolist(), ends.tolist(), strict=True)
    }


def _steady_slope(used: Candidate, intervals: dict[int, ConfidenceInterval]) -> float:
    """Of log length on log m; 0 unless the length moves the same way at each step."""
    sizes = sorted(intervals)
    lengths = [used.length(intervals[size]) for size in sizes]
    if len(sizes) < 3 or min(lengths) <= 0 or sorted(lengths) not in (lengths, lengths[::-1]):
        return 0.0
    return math.log(lengths[-1] / lengths[0]) / math.log(sizes[-1] / sizes[0])
