"""A study's figures, each for one model and statistic."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from moonboot_lib._support.formatting import percent, two_decimals
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots.marks import add_line, add_note, add_points, add_rule, log_axis
from moonboot_lib.plots.theme import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PALETTE,
    SYMBOLS,
    Chart,
    faded,
    new_figure,
    plot_text,
)
from moonboot_lib.simulation.studies.cells import WAYS
from moonboot_lib.simulation.studies.tables import lowest_points

_HEIGHT = 320
_SHIFT = 0.012  # of the axis, between methods, so that their bars do not hide each other
_SHARE_HOVER = "n = %{customdata[0]:,}: %{y:.1%} of %{customdata[1]:,} data sets"
_CURVE_CAPTIONS = {
    "goetze": "The method takes the lowest point (◆). The paper draws afresh for each m; moonboot "
    "nests the draws of all sizes, which smooths the curve.",
    "politis": "The method takes the lowest point (◆) of the dotted part, which ends a few sizes "
    "before n/2, as each point needs neighbours on both sides. The rest shows what it avoids.",
}


class StudyView(NamedTuple):
    """One case's rows so far, and what the study will hold, so that the axes stay put."""

    rows: pd.DataFrame
    sizes: Sequence[int]
    labels: Mapping[str, str]
    """Each method's label, by its name."""

    @property
    def decades(self) -> float:
        """The width of the n axis."""
        return max(math.log10(max(self.sizes) / min(self.sizes)), 0.3)

    def against_n(self, y_title: str) -> go.Figure:
        figure = new_figure("rows in each data set, n", y_title, height=_HEIGHT)
        ends = np.log10([min(self.sizes), max(self.sizes)]) + np.array([-1, 1]) * self.decades / 12
        ticks = {"tickvals": self.sizes, "ticktext": [f"{n:,}" for n in self.sizes]}
        return figure.update_xaxes(type="log", range=ends, **ticks).update_layout(showlegend=True)

    def methods(self) -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
        """Each method's rows, and the trace options that it has in every figure."""
        colours = cycle(colour for colour in PALETTE if colour not in (ORANGE, GREEN))
        for place, ((name, label), symbol) in enumerate(zip(self.labels.items(), cycle(SYMBOLS))):
            colour = ORANGE if name == "ordinary" else next(colours)
            rows = self.rows[self.rows["method"] == name]
            shift = 10 ** (_SHIFT * self.decades * (place - (len(self.labels) - 1) / 2))
            style = {
                "x": rows["n"] * shift,
                "customdata": rows[["n", "datasets"]].to_numpy().tolist(),
                "name": plot_text(label),
                "legendgroup": str(place),
                "mode": "lines+markers",
                "line": {"color": colour, "width": 1.5},
                "marker": {"color": colour, "symbol": symbol, "size": 8},
            }
            if len(rows):
                yield rows, style


def coverage_chart(view: StudyView) -> Chart:
    figure, level = view.against_n("coverage"), float(view.rows["level"].iloc[0])
    for rows, style in view.methods():
        bars = _bars(rows["coverage"], rows["coverage_low"], rows["coverage_high"], style)
        figure.add_scatter(y=rows["coverage"], error_y=bars, hovertemplate=_SHARE_HOVER, **style)
        if "paper" in rows and rows["paper"].notna().any():
            colour, name = style["line"]["color"], f"{style['name']} in the paper"
            star: dict[str, Any] = {"size": 13, "symbol": "star-open", "marker_line_width": 1.5}
            hover = "about %{y:.0%} in the paper"
            add_points(figure, style["x"], rows["paper"], colour, name, hover=hover, **star)
    add_rule(figure, "y", level, f"promised: {percent(level)}", GREEN, "dash")
    lowest = min(view.rows["coverage_low"].min(), level - 0.05)
    margin = (1 - lowest) / 25
    return Chart(
        figure.update_yaxes(tickformat=".0%", range=[lowest - margin, 1 + margin]),
        "Coverage",
        "A method keeps its word where its points reach the dashed line; the bars show how far "
        "chance in the simulation may have moved them.",
    )


def length_chart(view: StudyView) -> Chart:
    figure = view.against_n("median length ÷ ideal length")
    hover = "n = %{customdata[0]:,}: length %{text}, %{y:.2f} times the ideal"
    for rows, style in view.methods():
        lengths = [f"{length:.3g}" for length in rows["median_length"]]
        figure.add_scatter(y=rows["relative_length"], text=lengths, hovertemplate=hover, **style)
    if view.rows["relative_length"].isna().all():
        add_note(figure, "No closed interval, or no spread to compare with")
    add_rule(figure, "y", 1, "ideal", GREEN, "dash")
    return Chart(
        figure.update_yaxes(rangemode="tozero"),
        "Interval length",
        "Shorter is better, but an interval far below the dashed line can hardly keep its level.",
    )


def size_chart(view: StudyView) -> Chart:
    figure = view.against_n("mean subsample size m")
    for rows, style in view.methods():
        mean, sd = rows["mean_m"], rows["sd_m"].fillna(0)
        factor, exponent = rows[["m_factor", "m_exponent"]].iloc[0]
        if not math.isnan(exponent):
            style["name"] += f": {factor:.2g} n<sup>{two_decimals(exponent)}</sup>"
            fitted = style["x"], factor * rows["n"] ** exponent, style["line"]["color"]
            add_line(figure, *fitted, width=1.5, legendgroup=style["legendgroup"])
        bars = _bars(mean, np.maximum(mean - sd, 2), mean + sd, style)  # m is at least 2
        hover = "n = %{customdata[0]:,}: m = %{y:,.1f}"
        figure.add_scatter(y=mean, error_y=bars, hovertemplate=hover, **style | {"mode": "markers"})
    return Chart(
        figure.update_yaxes(log_axis(2, max(view.sizes))),
        "Subsample size",
        "Theory needs m to grow, but more slowly than n: an exponent between 0 and 1 in the fitted "
        "lines (bars: one standard deviation).",
    )


def warned_chart(view: StudyView) -> Chart:
    figure = view.against_n("warned or refused")
    for rows, style in view.methods():
        figure.add_scatter(y=rows["warned"] + rows["refused"], hovertemplate=_SHARE_HOVER, **style)
    return Chart(
        figure.update_yaxes(tickformat=".0%", range=[-0.05, 1.05]),
        "Warnings",
        "Where a method covers too little, this share should be high; elsewhere, near zero.",
    )


def _bars(centre: Any, low: Any, high: Any, style: Mapping[str, Any]) -> dict[str, Any]:
    colour = faded(style["line"]["color"], 0.6)
    return {"array": high - centre, "arrayminus": centre - low, "width": 0, "color": colour}


def rates_chart(rows: pd.DataFrame, subject: str) -> Chart:
    """Mean β for each way to fit it, beside the paper's."""
    figure = new_figure("mean estimate of β", height=_HEIGHT)
    ways = [f"{r.method}, γ {r.gamma_low}–{r.gamma_high}, n {r.n}" for r in rows.itertuples()]
    means = rows["mean_beta"].round(9)
    bars = {"array": rows["sd_beta"].round(9), "width": 0, "color": faded(BLUE, 0.6)}
    add_points(figure, means, ways, BLUE, "ours", error_x=bars, hovertemplate="%{x:.3f}")
    if "paper" in rows:
        name, symbol = "the paper", "diamond-open"
        if (rows["paper_qualifier"] == "below").any():
            name, symbol = "the paper (below)", "triangle-left-open"
        look: dict[str, Any] = {"size": 12, "symbol": symbol, "marker_line_width": 2}
        add_points(figure, rows["paper"], ways, ORANGE, name, hovertemplate="%{x}", **look)
    truth = float(rows["true_beta"].iloc[0])
    add_rule(figure, "x", truth, "true β", GREEN, "dash")
    figure.update_xaxes(autorangeoptions={"include": [truth - 0.1, truth + 0.1]})
    # The labels take half of a narrow figure, so the legend needs the room above them too.
    return Chart(
        figure.update_layout(yaxis_autorange="reversed", legend={"x": 1, "xanchor": "right"}),
        f"Estimated β: {subject}",
        "A good way to fit puts its dot near the dashed line; the bar is one standard deviation of "
        "β between data sets.",
    )


def curve_chart(rows: pd.DataFrame, subject: str) -> Chart:
    """One data set's curve, made in both ways, each with its lowest point marked."""
    method, n, repeats = rows[["method", "n", "repeats"]].iloc[0]
    figure = new_figure("subsample size m", SIZE_RULES[method].criterion.label, height=_HEIGHT)
    ours, papers = WAYS[method]
    for way, colour, dash, width in ((papers, ORANGE, "solid", 1.5), (ours, BLUE, "dot", 2.5)):
        curve = rows[rows["way"] == way]
        lowest = lowest_points(curve)
        both: dict[str, Any] = {"legendgroup": way, "hover": "m = %{x:,}: %{y:.3g}"}
        name = f"{lowest['curve'].iloc[0]}: m = {lowest['m'].iloc[0]:,}"
        add_line(figure, curve["m"], curve["value"], colour, name, width=width, dash=dash, **both)
        add_points(figure, lowest["m"], lowest["value"], colour, size=12, symbol="diamond", **both)
    add_rule(figure, "x", usual_size(n), f"default: m = {usual_size(n):,}", GREY, "dash")
    title = f"{subject[0].upper()}{subject[1:]}, n = {n:,}"
    title += "" if repeats == 1 else f": mean of {repeats} samplings"
    return Chart(figure.update_yaxes(rangemode="tozero"), title, _CURVE_CAPTIONS[method])
