"""A study's figures and tables, as far as it has come."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from moonboot_lib.export import for_excel
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots import study, study_steps
from moonboot_lib.simulation import Case
from moonboot_lib.simulation.models.families import FAMILIES
from moonboot_lib.simulation.studies.cells import Cell, CoverageCell
from moonboot_lib.simulation.studies.tables import (
    as_csv,
    labels_of,
    readable,
    what_it_found,
    with_power_law,
)
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.lab.help import COLUMN_HELP, HELP

_FEWEST_DATASETS = 20  # a point on fewer would only jump about
_VIEWS = {
    "coverage": ("Coverage", study.coverage_figure, study.COVERAGE),
    "length": ("Interval length", study.length_figure, study.LENGTH),
    "size": ("Subsample size", study.size_figure, study.SIZE),
    "warned": ("Warnings", study.warned_figure, study.WARNED),
}


class _Panel(NamedTuple):
    title: str
    figure: Callable[[], go.Figure]
    caption: str
    topic: str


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
    panels = [panel for kind, rows in shown.items() for panel in _PANELS[kind](rows, cells)]
    for start in range(0, len(panels), 2):
        row = zip(st.columns(2, gap="medium"), panels[start : start + 2], strict=False)
        for place, (column, panel) in enumerate(row, start + 1):
            with column:
                show_figure(
                    panel.figure(),
                    key=f"study-{place}",
                    title=panel.title,
                    caption=panel.caption,
                    help=HELP[panel.topic],
                )
    for kind, rows in shown.items():
        _show_table(kind, rows, cells)


def _settled(kind: str, table: pd.DataFrame, cells: Sequence[Cell]) -> pd.DataFrame:
    if "datasets" not in table:
        return table
    planned = min(cell.n_datasets for cell in cells if cell.kind == kind)
    return table[table["datasets"] >= min(planned, _FEWEST_DATASETS)]


def _by_case(rows: pd.DataFrame, cells: Sequence[Cell]) -> Iterator[tuple[Case, pd.DataFrame]]:
    cases = {tuple(cell.case.names.values()): cell.case for cell in cells}
    for names, own in rows.groupby(["model", "statistic"], sort=False):
        yield cases[tuple(map(str, names))], own


def _subject(case: Case) -> str:
    return f"{case.statistic.label} on the model “{FAMILIES[case.model.name].label}”"


def _labels(cells: Sequence[Cell]) -> dict[str, str]:
    return labels_of(cells)["method"]


def _coverage_panels(rows: pd.DataFrame, cells: Sequence[Cell]) -> Iterator[_Panel]:
    """One case gets all four figures; several get the same one each."""
    planned = [cell for cell in cells if isinstance(cell, CoverageCell)]
    sizes, several = sorted({c.n for c in planned}), len({c.case for c in planned}) > 1
    topics = [_choose_view()] if several else list(_VIEWS)
    for case, own in _by_case(rows, cells):
        # Fitted again, so that the line leans on no point that is still too rough to show.
        view = study.StudyView(with_power_law(own), sizes, _labels(cells))
        has_no_ideal = case.is_table and own["ideal_length"].isna().all()
        for topic in (each for each in topics if each != "length" or not has_no_ideal):
            name, figure, caption = _VIEWS[topic]
            about = f"{name}: {_subject(case)}" if several else name
            if not several and topic == "coverage":
                truth = (
                    "all estimates of the table"
                    if case.is_table
                    else f"true value {case.true_value:.4g}"
                )
                about = f"{name} of the truth ({truth})"
            yield _Panel(about, partial(figure, view), caption, topic)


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


def _rate_panels(rows: pd.DataFrame, cells: Sequence[Cell]) -> Iterator[_Panel]:
    for case, own in _by_case(rows, cells):
        figure = partial(study_steps.rates_figure, own)
        yield _Panel(f"Estimated β: {_subject(case)}", figure, study_steps.RATES, "beta")


def _curve_panels(rows: pd.DataFrame, cells: Sequence[Cell]) -> Iterator[_Panel]:
    for case, own in _by_case(rows, cells):
        for repeats, curve in own.groupby("repeats"):
            first = curve.iloc[0]
            title = f"{_subject(case)}, n = {first['n']:,}"
            title += "" if repeats == 1 else f": mean of {repeats} samplings"
            figure, method = partial(study_steps.curve_figure, curve), first["method"]
            yield _Panel(title[0].upper() + title[1:], figure, study_steps.CURVES[method], method)


_PANELS = {"coverage": _coverage_panels, "rate": _rate_panels, "curve": _curve_panels}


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
            label = _labels(cells)[str(row.method)]
            st.caption(plain(f"Why data sets were refused ({label}): {row.first_refusal}"))
