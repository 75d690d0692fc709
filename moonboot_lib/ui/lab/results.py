"""A study's figures and tables, as far as it has come."""

from collections.abc import Iterator, Sequence

import pandas as pd
import streamlit as st

from moonboot_lib.export import for_excel
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots import study
from moonboot_lib.plots.theme import Chart
from moonboot_lib.simulation import Case
from moonboot_lib.simulation.models.families import FAMILIES
from moonboot_lib.simulation.studies.cells import Cell
from moonboot_lib.simulation.studies.tables import (
    as_csv,
    labels_of,
    readable,
    what_it_found,
    with_power_law,
)
from moonboot_lib.ui.lab.help import COLUMN_HELP, HELP
from moonboot_lib.ui.widgets import plain, show_figure

_FEWEST_DATASETS = 20  # a point on fewer would only jump about
_VIEWS = {
    "coverage": ("Coverage", study.coverage_chart),
    "length": ("Interval length", study.length_chart),
    "size": ("Subsample size", study.size_chart),
    "warned": ("Warnings", study.warned_chart),
}


def offer_table(tables: dict[str, pd.DataFrame]) -> None:
    st.download_button(
        "Table as CSV",
        for_excel(as_csv(tables.values())) if tables else "",
        "moonboot_study.csv",
        "text/csv",
        key="lab_download",
        help="Every column, unrounded, with all that has been simulated so far.",
        on_click="ignore",
        icon=":material/download:",
        disabled=not tables,
    )


def show_results(tables: dict[str, pd.DataFrame], cells: Sequence[Cell], is_complete: bool) -> None:
    shown = {kind: rows for kind, t in tables.items() if len(rows := _settled(kind, t, cells))}
    if not shown:
        st.caption("No point has enough data sets yet.")
        return
    opening = "This run found" if is_complete else "This run so far"
    found = f"**{opening}:** {plain(what_it_found(shown, cells))}"
    st.markdown(found, help=HELP["found"] if "coverage" in shown else None)
    charts = [chart for kind, rows in shown.items() for chart in _charts(kind, rows, cells)]
    for place, (chart, topic) in enumerate(charts):
        if place % 2 == 0:
            columns = st.columns(2, gap="medium")
        with columns[place % 2]:
            show_figure(*chart, key=f"study-{place + 1}", help=HELP[topic])
    for kind, rows in shown.items():
        _show_table(kind, rows, cells)


def _settled(kind: str, table: pd.DataFrame, cells: Sequence[Cell]) -> pd.DataFrame:
    if "datasets" not in table:
        return table
    planned = min(cell.n_datasets for cell in cells if cell.kind == kind)
    return table[table["datasets"] >= min(planned, _FEWEST_DATASETS)]


def _charts(kind: str, rows: pd.DataFrame, cells: Sequence[Cell]) -> Iterator[tuple[Chart, str]]:
    """Each with the topic of its help. Of coverage, one case gets all views and several get one."""
    planned = [cell for cell in cells if cell.kind == kind]
    cases = {tuple(cell.case.names.values()): cell.case for cell in planned}
    chosen = _choose_view() if kind == "coverage" and len(cases) > 1 else None
    for names, own in rows.groupby(["model", "statistic"], sort=False):
        case = cases[tuple(map(str, names))]
        subject = f"{case.statistic.label} on the model “{FAMILIES[case.model.name].label}”"
        if kind == "rate":
            yield study.rates_chart(own, subject), "beta"
        elif kind == "curve":
            for _, curve in own.groupby("repeats"):
                yield study.curve_chart(curve, subject), curve["method"].iloc[0]
        else:
            # Fitted again, so that the line leans on no point that is still too rough to show.
            sizes = sorted({cell.n for cell in planned})
            view = study.StudyView(with_power_law(own), sizes, labels_of(cells)["method"])
            if chosen:
                chart = _VIEWS[chosen][1](view)
                yield chart._replace(title=f"{chart.title}: {subject}"), chosen
            else:
                yield from _all_views(view, case)


def _all_views(view: study.StudyView, case: Case) -> Iterator[tuple[Chart, str]]:
    truth = "all estimates of the table" if case.is_table else f"true value {case.true_value:.4g}"
    yield study.coverage_chart(view)._replace(title=f"Coverage of the truth ({truth})"), "coverage"
    if not (case.is_table and view.rows["ideal_length"].isna().all()):
        yield study.length_chart(view), "length"
    yield study.size_chart(view), "size"
    yield study.warned_chart(view), "warned"


def _choose_view() -> str:
    return st.segmented_control(
        "Show",
        _VIEWS,
        default="coverage",
        required=True,
        format_func=lambda topic: _VIEWS[topic][0],
        key="lab_view",
        persist_state="session",
        label_visibility="collapsed",
    )


def _show_table(kind: str, rows: pd.DataFrame, cells: Sequence[Cell]) -> None:
    labels = labels_of(cells)
    if kind == "curve":
        labels["method"] = {name: rule.label for name, rule in SIZE_RULES.items()}
    table = readable(kind, rows).replace(labels)
    if len(table.drop_duplicates(["model", "statistic"])) == 1:
        table = table.drop(columns=["model", "statistic"])
    columns = {name: st.column_config.Column(help=text) for name, text in COLUMN_HELP.items()}
    st.dataframe(table, height="content", hide_index=True, column_config=columns)
    if kind == "coverage":
        for row in rows[rows["refused"] > 0].drop_duplicates("method").itertuples():
            label = labels["method"][str(row.method)]
            st.caption(plain(f"Why data sets were refused ({label}): {row.first_refusal}"))
