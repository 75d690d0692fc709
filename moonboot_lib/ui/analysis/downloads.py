"""The buttons that take an answer away. Each file is made when its button is clicked."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib import export
from moonboot_lib.diagnostics import IntervalPath
from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.export import Curve, DataSource
from moonboot_lib.problem import Problem
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis
from moonboot_lib.ui.pace import Pace, TooLongError, allowance, max_seconds
from moonboot_lib.ui.running import REPLICATES
from moonboot_lib.ui.state import OwnSource

_LONGEST_TEXT_SHOWN = 5000
_NO_PATH = IntervalPath(np.empty(0, dtype=int), np.empty(0), np.empty(0))
"""Given as a curve on screen, it is neither computed nor shown."""


def offer_downloads(
    place: DeltaGenerator,
    loaded: LoadedAnalysis,
    curves: Sequence[Curve] = (),
    table: Estimates | None = None,
    origin: DataSource | None = None,
) -> None:
    """The files are of the whole table, on whichever page they are asked for."""
    with place.popover("Take it away", icon=":material/download:"):
        is_own = isinstance(loaded.source, OwnSource)
        what = "the settings, but not the data" if is_own else "this whole analysis"
        st.caption(f"To share it, copy the browser's address. That link restores {what}.")
        if (table := table or loaded.solve_table()) is not None:
            Downloads(loaded, table, origin or loaded.origin_of(table, "-files"), curves).show()


@dataclass(frozen=True)
class Downloads:
    """`curves` are those on screen, of the row in focus. They join report, curves and script."""

    loaded: LoadedAnalysis
    table: Estimates
    source: DataSource
    curves: Sequence[Curve] = ()

    def show(self) -> None:
        table, cap = self.table, ""
        if math.isfinite(max_seconds()):
            cap = f" The interval at other sizes m is left out if it takes too long: {allowance()}."
        with st.container(horizontal=True):
            summary = "The answer, findings, plots and a methods paragraph. It opens offline."
            _button("Report", "report.html", summary + cap, self.report)
            if self.loaded.row_name:
                summary = "A row for each estimate, unrounded."
                _button("Table", "table.csv", summary, lambda: export.table_csv(table))
            summary = "The statistic on each subsample."
            _button("Replicates", "replicates.csv", summary, lambda: export.replicates_csv(table))
            if self._row is not None:
                summary = "The points of the rate fit and of the curves against m."
                _button("Curves", "curves.csv", summary + cap, self.curves_csv)
            summary = "Repeats this analysis, with the same numbers."
            _button("Python script", "analysis.py", summary, self.script)
        if len(self.source.text) <= _LONGEST_TEXT_SHOWN:  # the script holds all that was pasted
            st.code(self.script(), "python")

    @property
    def _row(self) -> Key | None:
        """The one into whose details the files go."""
        is_looked_at = self.curves or not self.loaded.row_name
        return self.loaded.key if is_looked_at and self.loaded.key in self.table.results else None

    def script(self) -> str:
        curves = () if self._row is None else self.curves
        return export.table_script(self.table, self.source, curves, row=self._row)

    def report(self) -> str:
        table, samples = self.table, self.loaded.samples_of(self.table)
        if self._row is None:
            return export.table_report(table, self.source, samples=samples)
        return self._within_the_cap(
            lambda source, curves, problem: export.table_report(
                table, source, curves, row=self._row, problem=problem, samples=samples
            )
        )

    def curves_csv(self) -> str:
        result = self.table.results[self.loaded.key]
        return self._within_the_cap(
            lambda _, curves, problem: export.curves_csv(export.all_curves(problem, result, curves))
        )

    def _within_the_cap(self, write: Callable[[DataSource, Sequence[Curve], Problem], str]) -> str:
        """If the file would take too long, it comes without its slow curve."""
        deadline, pace, loaded = time.monotonic() + max_seconds(), Pace(), self.loaded

        def brake(step: str, share: float) -> None:
            now = time.monotonic()
            if now + (pace.seconds_left(step, share, now) or 0) > deadline:
                raise TooLongError

        try:
            problem = loaded.problem(loaded.settings, Execution(progress=brake, cache=REPLICATES))
            return write(self.source, self.curves, problem)
        except TooLongError:
            note = f"The interval at other sizes m is left out: {allowance('the server')}."
            source = replace(self.source, notes=(*self.source.notes, note))
            problem = loaded.problem(loaded.settings, Execution(cache=REPLICATES))
            return write(source, [*self.curves, _NO_PATH], problem)


def _button(label: str, name: str, summary: str, make: Callable[[], str]) -> None:
    mime = {"html": "text/html", "csv": "text/csv", "py": "text/x-python"}[name.partition(".")[2]]
    st.download_button(
        label,
        lambda: export.for_excel(make()) if mime == "text/csv" else make(),
        f"moonboot_{name}",
        mime,
        help=summary,
        on_click="ignore",
        icon=":material/download:",
    )
