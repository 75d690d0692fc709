"""What the Interval page shows of a frontier: the units ranked, the frontier, and a table."""

import pandas as pd
import streamlit as st

from moonboot_lib._support.formatting import percent
from moonboot_lib.estimates import Estimates
from moonboot_lib.plots import frontier as plots
from moonboot_lib.plots.frontier import Units
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.elements.widgets import bound
from moonboot_lib.ui.shell import state

_MOST_MARKED = 20
_NUMBERS = {
    "Score": "Against the data's frontier, which can only flatter a unit. 1 is on the frontier.",
    "Bias-corrected": "An estimate of the score against the true frontier.",
    "Low": "The lower end of the {level} interval. At 0 it is open: the data set no limit.",
    "High": "The upper end of the {level} interval.",
}
_PEERS = (
    "The units on the frontier that this one is measured against. The brackets give each one's "
    "weight in the mix."
)


def show_frontier(table: Estimates) -> None:
    units = _chosen_frontier(table)
    figures = st.container()
    wanted = st.text_input(
        "Find a unit",
        key="unit_search",
        placeholder="Part of its name",
        icon=":material/search:",
        width=320,
    ).strip()
    found = [unit for unit in units if wanted.casefold() in unit.statistic.output_name.casefold()]
    with figures:
        _show_figures(units, found if wanted and len(found) <= _MOST_MARKED else ())
    if found:
        _show_table(units, found)
    else:
        st.caption(plain(f"No unit has “{wanted:.60}” in its name."))


def _chosen_frontier(table: Estimates) -> Units:
    groups = {label_text(group): units for group, units in plots.units_by_group(table).items()}
    if len(groups) == 1:
        return next(iter(groups.values()))
    focus = state.current().focus
    label = focus.group if focus.group in groups else next(iter(groups))
    bound(
        st.selectbox,
        "Whose frontier?",
        key="frontier_group",
        value=label,
        apply=lambda group: state.change(focus=state.Focus(group)),
        options=list(groups),
        help="Each group has its own frontier, so scores from two groups cannot be compared.",
        width=320,
    )
    st.markdown(plain(plots.summary(groups[label])))
    return groups[label]


def _show_figures(units: Units, marked: Units) -> None:
    places = st.columns(2 if plots.is_drawable(units) else 1, gap="medium")
    with places[0]:
        show_figure(
            plots.ranking_figure(units, marked),
            key="ranking",
            title="The units, ranked",
            caption=plots.RANKING_CAPTION,
        )
    if plots.is_drawable(units):
        with places[1]:
            show_figure(
                plots.frontier_figure(units, marked),
                key="frontier",
                title="The frontier",
                caption=plots.frontier_caption(units),
            )


def _show_table(units: Units, shown: Units) -> None:
    scores = pd.Series({unit.statistic.output_name: unit.estimate for unit in units})
    ranks, rows = scores.rank(method="min", ascending=False), []
    for unit in plots.ranked(shown):
        assert unit.statistic.extras is not None
        name, extras = unit.statistic.output_name, unit.statistic.extras(unit)
        numbers = (unit.estimate, extras["bias_corrected"], *unit.confidence_interval)
        rows.append((int(ranks[name]), name, *numbers, extras["peers"]))
    level = percent(units[0].settings.confidence_level)
    word = plots.frontier_behind(units).word.capitalize()
    frame = pd.DataFrame(rows, columns=["Rank", word, *_NUMBERS, "Peers"])
    columns = {
        name: st.column_config.NumberColumn(format="%.3f", help=text.format(level=level))
        for name, text in _NUMBERS.items()
    }
    st.dataframe(
        frame,
        hide_index=True,
        column_config={**columns, "Peers": st.column_config.TextColumn(help=_PEERS)},
    )
    st.caption("Click a column's heading to sort by it.")
