"""How the spread falls with the size."""

from collections.abc import Sequence
from statistics import geometric_mean

import plotly.graph_objects as go

from moonboot_lib.diagnostics import RateByRange
from moonboot_lib.methods.rate_fit import RateFit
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
    fits: Sequence[RateFit], *, theory: float | None = None, x_title: str = "subsample size m"
) -> go.Figure:
    """The points and the line of each fit on logarithmic axes, and theory's slope beside them."""
    figure = new_figure(x_title, "spread of the statistic", height=320)
    for fit in fits:
        _add_fit(figure, fit)
    if theory is not None:
        _add_slope(figure, fits[0], theory)
    sizes = [size for fit in fits for size in fit.sizes]
    spreads = [spread for fit in fits for spread in fit.spreads]
    figure.layout.xaxis.update(log_axis(min(sizes), max(sizes)))
    figure.layout.yaxis.update(log_axis(min(spreads), max(spreads)))
    figure.layout.showlegend = True
    return figure


def rate_range_figure(rates: Sequence[RateByRange], *, theory: float | None = None) -> go.Figure:
    """β against the upper end of the γ range, with one line for each lower end."""
    figure = new_figure("upper end of the range, as γ in the size n^γ", "estimated β", height=320)
    for index, low in enumerate(sorted({rate.gamma_low for rate in rates})):
        line = [rate for rate in rates if rate.gamma_low == low]
        figure.add_scatter(
            x=[rate.gamma_high for rate in line],
            y=[rate.beta for rate in line],
            mode="lines+markers",
            name=f"from {low:g}",
            marker={"color": _RANGE_COLOURS[index % 5], "symbol": SYMBOLS[index % 5], "size": 8},
            line={"width": 1.5},
            hovertemplate=f"γ from {low:g} to %{{x}}: β = %{{y:.2f}}<extra></extra>",
        )
    if theory is not None:
        add_rule(figure, "y", theory, "theory", GREEN, "dash")
    # On an axis that did not reach 0, the smallest wobble would look like a trend.
    figure.layout.yaxis.rangemode = "tozero"
    figure.layout.xaxis.dtick = 0.1
    figure.layout.showlegend = True
    return figure


def _add_fit(figure: go.Figure, fit: RateFit) -> None:
    colour, symbol = _STYLES[fit.method]
    ends = [min(fit.sizes), max(fit.sizes)]
    figure.add_scatter(
        x=fit.sizes,
        y=fit.spreads,
        mode="markers",
        name=f"{fit.method}: β = {fit.beta:.2f}",
        legendgroup=fit.method,
        marker={"color": colour, "symbol": symbol, "size": 9},
        hovertemplate="%{x:,.0f} rows: spread %{y:.3g}<extra></extra>",
    )
    figure.add_scatter(
        x=ends,
        y=[fit.fitted_spread(size) for size in ends],
        mode="lines",
        line={"color": colour, "width": 2},
        legendgroup=fit.method,
        showlegend=False,
        hoverinfo="skip",
    )


def _add_slope(figure: go.Figure, fit: RateFit, beta: float) -> None:
    """Theory fixes only the slope, so the line goes through the middle of the points."""
    ends, middle = [min(fit.sizes), max(fit.sizes)], geometric_mean(fit.sizes)
    figure.add_scatter(
        x=ends,
        y=[fit.fitted_spread(middle) * (middle / size) ** beta for size in ends],
        mode="lines",
        name=f"theory: β = {beta:.2f}",
        line={"color": GREEN, "width": 2, "dash": "dash"},
        hoverinfo="skip",
    )
