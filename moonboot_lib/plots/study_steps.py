"""The figures of the paper's studies of single steps: the rate fit and the curves behind m."""

import pandas as pd
import plotly.graph_objects as go

from moonboot_lib.methods.grids import usual_size
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots.marks import add_rule
from moonboot_lib.plots.theme import BLUE, GREEN, GREY, ORANGE, faded, new_figure
from moonboot_lib.simulation.studies.cells import WAYS
from moonboot_lib.simulation.studies.tables import lowest_points

RATES = (
    "A good way to fit puts its dot near the dashed line; the bar is one standard deviation of β "
    "between data sets."
)
CURVES = {
    "goetze": "The method takes the lowest point (◆). The paper draws afresh for each m; moonboot "
    "nests the draws of all sizes, which smooths the curve.",
    "politis": "The method takes the lowest point (◆) of the dotted part, which ends a few sizes "
    "before n/2, as each point needs neighbours on both sides. The rest shows what it avoids.",
}


def rates_figure(rows: pd.DataFrame) -> go.Figure:
    """Mean β for each way to fit it, beside the paper's."""
    figure = new_figure("mean estimate of β", height=320)
    ways = [f"{r.method}, γ {r.gamma_low}–{r.gamma_high}, n {r.n}" for r in rows.itertuples()]
    figure.add_scatter(
        x=rows["mean_beta"].round(9),
        y=ways,
        error_x={"array": rows["sd_beta"].round(9), "width": 0, "color": faded(BLUE, 0.6)},
        name="ours",
        mode="markers",
        marker={"color": BLUE, "size": 8},
        hovertemplate="%{x:.3f}",
    )
    if "paper" in rows:
        is_bound = (rows["paper_qualifier"] == "below").any()
        figure.add_scatter(
            x=rows["paper"],
            y=ways,
            name="the paper (below)" if is_bound else "the paper",
            mode="markers",
            marker={
                "color": ORANGE,
                "symbol": "triangle-left-open" if is_bound else "diamond-open",
                "size": 12,
                "line": {"width": 2},
            },
            hovertemplate="%{x}",
        )
    truth = float(rows["true_beta"].iloc[0])
    add_rule(figure, "x", truth, "true β", GREEN, "dash")
    figure.update_xaxes(autorangeoptions={"include": [truth - 0.1, truth + 0.1]})
    figure.update_yaxes(autorange="reversed")
    # The labels take half of a narrow figure, so the legend needs the room above them too.
    figure.layout.legend.update(x=1, xanchor="right")
    return figure


def curve_figure(rows: pd.DataFrame) -> go.Figure:
    """One data set's curve, made in both ways, each with its lowest point marked."""
    method = rows["method"].iloc[0]
    figure = new_figure("subsample size m", SIZE_RULES[method].criterion.label, height=320)
    ours, papers = WAYS[method]
    for way, colour, dash in ((papers, ORANGE, "solid"), (ours, BLUE, "dot")):
        curve = rows[rows["way"] == way]
        lowest = lowest_points(curve)
        common = {"legendgroup": way, "hovertemplate": "m = %{x:,}: %{y:.3g}<extra></extra>"}
        figure.add_scatter(
            x=curve["m"],
            y=curve["value"],
            name=f"{lowest['curve'].iloc[0]}: m = {lowest['m'].iloc[0]:,}",
            mode="lines",
            line={"color": colour, "width": 2.5 if way == ours else 1.5, "dash": dash},
            **common,
        )
        figure.add_scatter(
            x=lowest["m"],
            y=lowest["value"],
            mode="markers",
            marker={"color": colour, "symbol": "diamond", "size": 12},
            showlegend=False,
            **common,
        )
    usual = usual_size(rows["n"].iloc[0])
    add_rule(figure, "x", usual, f"default: m = {usual:,}", GREY, "dash")
    return figure.update_yaxes(rangemode="tozero")
