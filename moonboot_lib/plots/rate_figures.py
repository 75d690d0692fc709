"""How the spread falls with the size."""

from collections.abc import Sequence
from itertools import cycle
from statistics import geometric_mean

from moonboot_lib._support.formatting import two_decimals
from moonboot_lib.diagnostics import RateByRange
from moonboot_lib.methods.rate_fit import RateFit, method_label
from moonboot_lib.plots.marks import add_line, add_points, add_rule, log_axis
from moonboot_lib.plots.theme import (
    BLUE,
    GREEN,
    ORANGE,
    PALETTE,
    PURPLE,
    RED,
    SYMBOLS,
    Chart,
    new_figure,
)

_STYLES = {"variance": (BLUE, "circle"), "quantile": (ORANGE, "square"), "rms": (PURPLE, "diamond")}


def rate_chart(
    fits: Sequence[RateFit],
    *,
    theory: float | None = None,
    theory_name: str = "theory",
    later: RateFit | None = None,
    x_title: str = "subsample size m",
) -> Chart:
    """The points and the line of each fit on logarithmic axes, and theory's slope beside them.

    `later` is an extreme's second fit, on larger subsamples.
    """
    figure = new_figure(x_title, "spread of the statistic", height=320)
    drawn = [(fit, method_label(fit.method), *_STYLES[fit.method]) for fit in fits]
    if later is not None:
        drawn.append((later, "larger subsamples", RED, "circle-open"))
    for fit, label, colour, symbol in drawn:
        name, hover = f"{label}: β = {two_decimals(fit.beta)}", "size %{x:,.0f}: spread %{y:.3g}"
        add_points(figure, fit.sizes, fit.spreads, colour, name, size=9, symbol=symbol, hover=hover)
        figure.data[-1].legendgroup = label
        ends = [min(fit.sizes), max(fit.sizes)]
        add_line(figure, ends, [fit.fitted_spread(m) for m in ends], colour, legendgroup=label)
    if theory is not None:  # it fixes only the slope, so its line goes through the points' middle
        first = fits[0]
        ends, middle = [min(first.sizes), max(first.sizes)], geometric_mean(first.sizes)
        heights = [first.fitted_spread(middle) * (middle / m) ** theory for m in ends]
        add_line(figure, ends, heights, GREEN, f"{theory_name}: β = {theory:.2f}", dash="dash")
    sizes = [size for fit, *_ in drawn for size in fit.sizes]
    spreads = [spread for fit, *_ in drawn for spread in fit.spreads]
    figure.update_xaxes(log_axis(min(sizes), max(sizes)))
    figure.update_yaxes(log_axis(min(spreads), max(spreads)))
    caption = (
        "On these logarithmic axes the points should follow one straight line, which falls with "
        "slope β. A bend means that small and large subsamples disagree."
    )
    return Chart(figure.update_layout(showlegend=True), "Spread against size", caption)


def rate_range_chart(
    rates: Sequence[RateByRange], *, theory: float | None = None, theory_name: str = "theory"
) -> Chart:
    """β against the largest size in the fit, with one line for each smallest size."""
    figure = new_figure("largest subsample in the fit", "estimated β", height=320)
    colours = cycle(colour for colour in PALETTE if colour != GREEN)  # which is theory's
    lows = sorted({rate.gamma_low for rate in rates})
    for low, colour, symbol in zip(lows, colours, cycle(SYMBOLS)):
        line = [rate for rate in rates if rate.gamma_low == low]
        x, y, start = [r.largest for r in line], [r.beta for r in line], line[0].smallest
        name, hover = f"starting at m = {start:,}", f"m from {start:,} to %{{x:,}}: β = %{{y:.2f}}"
        add_line(figure, x, y, colour, name, width=1.5, dots=8, marker_symbol=symbol, hover=hover)
    if theory is not None:
        add_rule(figure, "y", theory, theory_name, GREEN, "dash")
    sizes = [rate.largest for rate in rates]
    figure.update_xaxes(log_axis(min(sizes), max(sizes)))
    # On an axis that did not reach 0, the smallest wobble would look like a trend.
    figure.update_layout(yaxis_rangemode="tozero", showlegend=True)
    caption = (
        "Each point is β from another range of sizes; if they agree, the range does not matter."
    )
    return Chart(figure, "β from other ranges of sizes", caption)
