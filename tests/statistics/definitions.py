"""The listed statistics in plain NumPy, along the last axis, to test the kernels against."""

import numpy as np


def mean(x):
    # Summing offsets keeps the digits of values like 1e9 ± 1e-3, and a constant exact.
    return np.asarray(x[..., 0] + offsets(x).mean(axis=-1))


def trimmed_mean(x, share):
    cut = int(share * x.shape[-1])
    return mean(np.sort(x, axis=-1)[..., cut : x.shape[-1] - cut])


def quantile(x, p):
    return np.asarray(np.quantile(x, p, axis=-1))


def median(x):
    return quantile(x, 0.5)


def iqr(x):
    lower, upper = np.quantile(offsets(x), [0.25, 0.75], axis=-1)
    return np.asarray(upper - lower)


def variance(x):
    if x.shape[-1] == 1:  # a cluster of one row; NumPy would warn
        return np.full(x.shape[:-1], np.nan)
    return np.asarray(offsets(x).var(axis=-1, ddof=1))


def sd(x):
    return np.asarray(np.sqrt(variance(x)))


def shorth(x):
    """The mean of the first shortest window that holds half the values, rounded up."""
    ordered = np.sort(x, axis=-1)
    n = x.shape[-1]
    half = (n + 1) // 2
    start = (ordered[..., half - 1 :] - ordered[..., : n - half + 1]).argmin(axis=-1, keepdims=True)
    return mean(np.take_along_axis(ordered, start + np.arange(half), axis=-1))


def pearson(x, y):
    dx, dy = centred(x), centred(y)
    scale = np.sqrt((dx * dx).sum(axis=-1)) * np.sqrt((dy * dy).sum(axis=-1))
    return np.asarray(np.clip(ratio((dx * dy).sum(axis=-1), scale), -1, 1))


def spearman(x, y):
    return pearson(count_up_to(x) - count_up_to(-x), count_up_to(y) - count_up_to(-y))


def xi(x, y):
    """Chatterjee's ξ. Ties in x keep their row order, so the rows must come in random order."""
    n = x.shape[-1]
    _, y = sorted_by(x, y)
    jumps = np.abs(np.diff(count_up_to(y), axis=-1)).sum(axis=-1)
    at_least = count_up_to(-y)
    return np.asarray(1 - ratio(n * jumps, 2 * (at_least * (n - at_least)).sum(axis=-1)))


def first_value(x):
    return np.asarray(x[..., 0])


def sum_minus_squares(x):
    return np.asarray(x.sum(axis=-1) - (x.shape[-1] - 1) * variance(x))


def yes_no(x):
    """NaN in place of anything but 0 and 1."""
    return np.where((x == 0) | (x == 1), x, np.nan)


def sorted_by(x, y):
    """Both columns in the order of x; ties keep their order."""
    order = np.argsort(x, axis=-1, kind="stable")
    return np.take_along_axis(x, order, axis=-1), np.take_along_axis(y, order, axis=-1)


def middle_of_largest(x):
    """Where x is largest, with the axis kept. Taking the first of several would lean low."""
    seen = np.cumsum(x == x.max(axis=-1, keepdims=True), axis=-1)
    return np.asarray((2 * seen >= seen[..., -1:]).argmax(axis=-1, keepdims=True))


def offsets(x):
    return x - x[..., :1]


def centred(x):
    shifted = offsets(x)
    return np.asarray(shifted - shifted.mean(axis=-1, keepdims=True))


def ratio(numerator, denominator):
    return np.asarray(numerator / np.where(denominator > 0, denominator, np.nan))


def count_up_to(x):
    """How many values are at most each one: SciPy's "max" rank, without its second of import."""
    order = np.argsort(x, axis=-1)
    ordered = np.take_along_axis(x, order, axis=-1)
    ends_a_run = np.diff(ordered, axis=-1, append=np.inf) != 0
    run_ends = np.where(ends_a_run, np.arange(1.0, x.shape[-1] + 1), np.inf)
    ranks = np.empty(x.shape)
    sorted_ranks = np.minimum.accumulate(run_ends[..., ::-1], axis=-1)[..., ::-1]
    np.put_along_axis(ranks, order, sorted_ranks, axis=-1)
    return ranks


def half_sample_mode(x):
    """Keep the shortest half, rounded up, again and again; then average the closest pair."""
    window = np.sort(x, axis=-1)
    while (count := window.shape[-1]) > 3:
        half = (count + 1) // 2
        start = middle_of_largest(window[..., : count - half + 1] - window[..., half - 1 :])
        window = np.take_along_axis(window, start + np.arange(half), axis=-1)
    low, middle, high = window[..., 0], window[..., count // 2], window[..., -1]
    if count < 3:
        return np.asarray((low + high) / 2)
    below, above = middle - low, high - middle
    return np.asarray((middle + np.select([below < above, below > above], [low, high], middle)) / 2)


def auc(score, is_yes):
    is_yes = yes_no(is_yes)
    yes, no = is_yes.sum(axis=-1), (1 - is_yes).sum(axis=-1)
    # Pairs within the class cancel from the count of rows below less rows above.
    lead = count_up_to(score) - count_up_to(-score)
    return np.asarray(0.5 + ratio((is_yes * lead).sum(axis=-1), 2 * yes * no))


def at_cutpoint(score, is_yes):
    """The cutpoint, sensitivity, specificity and Youden's J, along a last axis.

    The cutpoint is halfway between two neighbouring scores. Either class may have the higher ones.
    """
    m = score.shape[-1]
    score, is_yes = sorted_by(score, yes_no(is_yes))
    yes_below, following = is_yes.cumsum(axis=-1), np.roll(score, -1, axis=-1)
    yes, below = yes_below[..., -1:], np.arange(1, m + 1)
    # Youden's index times both classes' sizes: whole numbers, so that ties are exact.
    gain = (below * yes - m * yes_below) * (score < following)
    best = middle_of_largest(np.abs(gain))
    missed, passed = (
        ratio(yes_below, yes),
        ratio(below - yes_below, m - yes),
    )
    candidates = (
        (score + following) / 2,
        np.where(gain > 0, 1 - missed, missed),
        np.where(gain > 0, passed, 1 - passed),
        ratio(np.abs(gain), yes * (m - yes)),
    )
    values = np.concatenate([np.take_along_axis(each, best, axis=-1) for each in candidates], -1)
    return np.where(np.abs(gain).max(axis=-1, keepdims=True) > 0, values, np.nan)


def change_point(time, value):
    """The last time before the split that leaves the smallest squares around two means."""
    m = time.shape[-1]
    time, value = sorted_by(time, value)
    sums, before = offsets(value).cumsum(axis=-1), np.arange(1.0, m + 1)
    gain = (m * sums - before * sums[..., -1:]) ** 2 / np.maximum(before * (m - before), 1)
    gain *= time < np.roll(time, -1, axis=-1)
    last = np.take_along_axis(time, middle_of_largest(gain), axis=-1)[..., 0]
    return np.where(gain.max(axis=-1) > 0, last, np.nan)


def slope(x, y):
    dx, dy = centred(x), centred(y)
    return ratio((dx * dy).sum(axis=-1), (dx * dx).sum(axis=-1))


def cutpoint(score, is_yes):
    return at_cutpoint(score, is_yes)[..., 0]


def weighted_mean(x, weights):
    weights = np.where(weights >= 0, weights, np.nan)
    return x[..., 0] + ratio((weights * offsets(x)).sum(axis=-1), weights.sum(axis=-1))


def gini(x):
    n = x.shape[-1]
    gaps = centred(np.sort(x, axis=-1)) * np.arange(1 - n, n, 2)
    return ratio(gaps.sum(axis=-1) / n**2, mean(x))


def top_mean(x, share):
    place = max(x.shape[-1] - 1 - int(share * x.shape[-1] + 1e-9), 0)
    boundary = np.sort(x)[..., place]
    return boundary + np.maximum(x - boundary[..., np.newaxis], 0).mean(axis=-1) / share


def tail_mean(x, p):
    return -top_mean(-x, p) if p < 0.5 else top_mean(x, 1 - p)


def top_share(x, share):
    return ratio(share * top_mean(x, share), mean(x))


def definition_of(entry):
    """Those of the extremes are NumPy's own already."""
    if entry.ends:
        return entry.function
    plain = mean if entry.name == "share" else globals()[entry.name]
    return plain if entry.parameter is None else lambda x: plain(x, entry.parameter.value)
