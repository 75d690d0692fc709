"""How the spread falls with the size."""

from collections.abc import Sequence
from statistics import geometric_mean

import plotly.graph_objects as go

from moonboot_lib._support.formatting import two_decimals
from moonboot_lib.diagnostics import RateByRange
from moonboot_lib.methods.rate_fit import RateFit, method_label
from moonboot_lib.plots.marks import add_rule, log_axis
from moonboot_lib.plots.theme import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    RED,
    SYMBOLS,
    new_figure,
)

_STYLES = {"variance": (BLUE, "circle"), "quantile": (ORANGE, "square"), "rms": (PURPLE, "diamond")}
_RANGE_COLOURS = (BLUE, ORANGE, PURPLE, RED, GREY)  # not green, which is theory's


def rate_figure(
    fits: Sequence[RateFit],
    *,
    theory: float | None = None,
    theory_name: str = "theory",
    later: RateFit | None = None,
    x_title: str = "subsample size m",
) -> go.Figure:
    """The points and the line of each fit on logarithmic axes, and theory's slope beside them.

    `later` is an extreme's second fit, on larger subsamples.
    """
    figure = new_figure(x_title, "spread of the statistic", height=320)
    for fit in fits:
        _add_fit(figure, fit, method_label(fit.method), *_STYLES[fit.method])
    if later is not None:
        _add_fit(figure, later, "larger subsamples", RED, "circle-open")
        fits = [*fits, later]
    if theory is not None:
        _add_slope(figure, fits[0], theory, theory_name)
    sizes = [size for fit in fits for size in fit.sizes]
    spreads = [spread for fit in fits for spread in fit.spreads]
    figure.layout.xaxis.update(log_axis(min(sizes), max(sizes)))
    figure.layout.yaxis.update(log_axis(min(spreads), max(spreads)))
    figure.layout.showlegend = True
    return figure


def rate_range_figure(
    rates: Sequence[RateByRange], *, theory: float | None = None, theory_name: str = "theory"
) -> go.Figure:
    """β against the largest size in the fit, with one line for each smallest size."""
    figure = new_figure("largest subsample in the fit", "estimated β", height=320)
    for index, low in enumerate(sorted({rate.gamma_low for rate in rates})):
        line = [rate for rate in rates if rate.gamma_low == low]
        figure.add_scatter(
            x=[rate.largest for rate in line],
            y=[rate.beta for rate in line],
            mode="lines+markers",
            name=f"starting at m = {line[0].smallest:,}",
            marker={"color": _RANGE_COLOURS[index % 5], "symbol": SYMBOLS[index % 5], "size": 8},
            line={"width": 1.5},
            hovertemplate=f"m from {line[0].smallest:,} to %{{x:,}}: β = %{{y:.2f}}<extra></extra>",
        )
    if theory is not None:
        add_rule(figure, "y", theory, theory_name, GREEN, "dash")
    # On an axis that did not reach 0, the smallest wobble would look like a trend.
    figure.layout.yaxis.rangemode = "tozero"
    sizes = [rate.largest for rate in rates]
    figure.layout.xaxis.update(log_axis(min(sizes), max(sizes)))
    figure.layout.showlegend = True
    return figure


def _add_fit(figure: go.Figure, fit: RateFit, name: str, colour: str, symbol: str) -> None:
    ends = [min(fit.sizes), max(fit.sizes)]
    figure.add_scatter(
        x=fit.sizes,
        y=fit.spreads,
        mode="markers",
        name=f"{name}: β = {two_decimals(fit.beta)}",
        legendgroup=name,
        marker={"color": colour, "symbol": symbol, "size": 9},
        hovertemplate="size %{x:,.0f}: spread %{y:.3g}<extra></extra>",
    )
    figure.add_scatter(
        x=ends,
        y=[fit.fitted_spread(size) for size in ends],
        mode="lines",
        line={"color": colour, "width": 2},
        legendgroup=name,
        showlegend=False,
        hoverinfo="skip",
    )


def _add_slope(figure: go.Figure, fit: RateFit, beta: float, name: str) -> None:
    """Theory fixes only the slope, so the line goes through the middle of the points."""
    ends, middle = [min(fit.sizes), max(fit.sizes)], geometric_mean(fit.sizes)
    figure.add_scatter(
        x=ends,
        y=[fit.fitted_spread(middle) * (middle / size) ** beta for size in ends],
        mode="lines",
        name=f"{name}: β = {beta:.2f}",
        line={"color": GREEN, "width": 2, "dash": "dash"},
        hoverinfo="skip",
    )
