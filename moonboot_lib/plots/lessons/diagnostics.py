"""The pictures of the lessons about judging an interval."""

from statistics import geometric_mean

import numpy as np
import plotly.graph_objects as go

from moonboot_lib.plots.lessons.layout import enlarged, lesson_figure, stack_panels
from moonboot_lib.plots.marks import add_rule, log_axis
from moonboot_lib.plots.rate_figures import rate_figure
from moonboot_lib.plots.theme import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, faded
from moonboot_lib.simulation.lessons.inconsistency import Growth
from moonboot_lib.simulation.lessons.repetition import Intervals, Repetition
from moonboot_lib.simulation.lessons.trade_off import TradeOff
from moonboot_lib.simulation.lessons.winner import Contest

STACKED = 100


def size_curves_figure(trial: TradeOff) -> go.Figure:
    """The distance and the volatility against m, each with its lowest point marked."""
    figure = lesson_figure("subsample size m", "volatility")
    stack_panels(figure, "distance", lower_share=0.36)
    distance, volatility = trial.distance, trial.volatility
    for sizes, values, name, line, axis in (
        (list(trial.gaps), list(trial.gaps.values()), "to the truth", (GREEN, "dash"), "y2"),
        (distance.sizes, distance.values, "Götze", (ORANGE, "solid"), "y2"),
        (volatility.sizes, volatility.values, "Politis", (PURPLE, "solid"), "y"),
    ):
        (colour, dash), lowest = line, int(np.argmin(values))
        style = {"color": colour, "dash": dash, "width": 2}
        figure.add_scatter(x=sizes, y=values, yaxis=axis, mode="lines", line=style, name=name)
        figure.add_scatter(
            x=[sizes[lowest]],
            y=[values[lowest]],
            yaxis=axis,
            mode="markers",
            marker={"color": colour, "symbol": "diamond", "size": 13},
            name="lowest point",
            showlegend=False,
            cliponaxis=False,
        )
    for choice, colour, size in ((distance, ORANGE, 15), (volatility, PURPLE, 20)):
        figure.add_scatter(
            x=[choice.m],
            y=[trial.gaps[choice.m]],
            yaxis="y2",
            mode="markers",
            marker={"color": colour, "symbol": "circle-open", "size": size, "line_width": 2.5},
            name="its pick",
            showlegend=False,
            cliponaxis=False,
        )
    figure.add_shape(
        type="line", x0=trial.m, x1=trial.m, y0=0, y1=1, yref="paper", line={"color": BLUE}
    )
    figure.update_xaxes(log_axis(min(trial.gaps), max(trial.gaps)))
    return figure.update_yaxes(rangemode="tozero")


def stacked_intervals_figure(study: Repetition, label: str) -> go.Figure:
    """The latest intervals of both methods side by side, on one scale."""
    figure = lesson_figure(f"{label}: ordinary", "data set")
    # Grey, as the ordinary bootstrap's orange is too like the red of a miss.
    methods = ((study.ordinary, GREY, "x"), (study.m_out_of_n, BLUE, "x2"))
    shown = np.array([intervals.ends[-STACKED:] for intervals, _, _ in methods])
    truth, count = study.ordinary.truth, len(study.ordinary.ends)
    low, high = min(shown.min(), truth), max(shown.max(), truth)
    figure.update_layout(xaxis_range=[low - 0.05 * (high - low), high + 0.05 * (high - low)])
    figure.update_layout(xaxis2=figure.layout.xaxis)
    figure.update_layout(
        xaxis_domain=[0, 0.47],
        xaxis2={"domain": [0.53, 1], "title_text": f"{label}: m-out-of-n"},
        yaxis={"range": [max(count, STACKED) + 1.5, max(count - STACKED, 0) - 0.5]},
        yaxis_showgrid=False,
    )
    for intervals, colour, axis in methods:
        _add_stack(figure, intervals, colour, axis)
    return figure


def _add_stack(figure: go.Figure, intervals: Intervals, colour: str, axis: str) -> None:
    numbers = np.arange(1, len(intervals.ends) + 1)[-STACKED:]
    ends, hits = intervals.ends[-STACKED:], intervals.hits[-STACKED:]
    common = {"xaxis": axis, "hoverinfo": "x+y", "showlegend": axis == "x"}
    for rows, line in ((hits, faded(colour, 0.7)), (~hits, RED)):
        figure.add_scatter(
            x=np.column_stack([ends[rows], np.full(rows.sum(), np.nan)]).ravel(),  # NaN: a break
            y=np.repeat(numbers[rows], 3),
            mode="lines",
            line={"color": line, "width": 2},
            **common | {"showlegend": False},
        )
    figure.add_scatter(
        x=ends[~hits].mean(axis=1),
        y=numbers[~hits],
        mode="markers",
        marker={"color": RED, "symbol": "x", "size": 8},
        name="misses the truth",
        **common,
    )
    figure.add_scatter(
        x=[intervals.truth] * 2,
        y=[numbers[0] - 2, numbers[0] + STACKED + 1],
        mode="lines",
        line={"color": GREEN, "width": 2},
        name="truth",
        **common,
    )


def contest_figure(contest: Contest) -> go.Figure:
    """Each group's interval from the highest estimate down, after the one for the best."""
    figure = lesson_figure("group", "mean")
    rows = [(result.estimate, *result.confidence_interval) for result in contest.ranked.values()]
    rows.insert(0, (contest.best.estimate, *contest.best.confidence_interval))
    (estimates, lows, highs), places = np.array(rows).T, np.r_[-1, 1 : len(rows)]
    for part, name, colour, symbol in (
        (slice(1), "for the best", BLUE, "diamond"),
        (slice(1, 2), "the winner's own", ORANGE, "square"),
        (slice(2, None), "others", GREY, "circle"),
    ):
        bars = {"array": (highs - estimates)[part], "arrayminus": (estimates - lows)[part]}
        figure.add_scatter(
            x=places[part],
            y=estimates[part],
            error_y={**bars, "width": 0, "thickness": 2 if colour == GREY else 4},
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": 7 if colour == GREY else 12},
            name=name,
            hoverinfo="y",
        )
    add_rule(figure, "y", contest.lead, "best true mean", GREEN, "dash")
    return figure.update_xaxes(tickvals=places, ticktext=["best", *contest.ranked], showgrid=False)


def growth_figure(growth: Growth) -> go.Figure:
    """Each data set's estimate against the number of rows that it has seen."""
    figure = lesson_figure("rows used", "estimate")
    for index, estimates in reversed(list(enumerate(growth.estimates))):
        line = {"color": faded(GREY, 0.55), "width": 1.5} if index else {"color": BLUE, "width": 3}
        figure.add_scatter(
            x=growth.rows,
            y=estimates,
            mode="lines",
            line=line,
            name="others" if index else "this data set",
            showlegend=index < 2,
        )
    figure.add_scatter(
        x=growth.rows[[0, -1]],
        y=[growth.scene.truth] * 2,
        mode="lines",
        line={"color": GREEN, "dash": "dash", "width": 3},
        name="truth",
    )
    return figure.update_xaxes(log_axis(growth.rows[0], growth.rows[-1]))


def growth_rate_figure(growth: Growth) -> go.Figure:
    """The rate plot, on an axis with room for β = ±0.6, so that a flat line looks flat."""
    fit = growth.fit
    middle, room = geometric_mean(fit.spreads), (max(fit.sizes) / min(fit.sizes)) ** 0.3
    low, high = min(middle / room, *fit.spreads) / 1.05, max(middle * room, *fit.spreads) * 1.05
    figure = enlarged(rate_figure([fit])).update_layout(showlegend=False)
    return figure.update_yaxes(log_axis(low, high), range=np.log10([low, high]).tolist())
