"""A study's tables as text for people, and as JSON for programs."""

import json
import textwrap

import pandas as pd

from moonboot_lib.commands.terminal import printable
from moonboot_lib.simulation.studies.tables import readable
from moonboot_lib.version import __version__

_WIDTH = 100
_CASE = ["statistic", "model"]
_LEGENDS = {
    "coverage": "In brackets: the 95% error range of the coverage. The length is the median; the "
    "ideal length is the central range of the estimates. A refused data set is not covered.",
    "curve": "These are the curves' minima; --output or --json gives the whole curves.",
}


def as_text(tables: dict[str, pd.DataFrame], finding: str | None) -> str:
    blocks = [
        _block(kind, rows)
        for kind, table in tables.items()
        for _, rows in table.groupby(_CASE, sort=False)
    ]
    notes = [_LEGENDS[kind] for kind in tables if kind in _LEGENDS]
    notes += [f"What Dalitz and Lögler (2025) found: {finding}"] if finding else []
    return "\n\n".join(blocks + [textwrap.fill(note, _WIDTH) for note in notes])


def as_json(tables: dict[str, pd.DataFrame]) -> str:
    rows = {
        kind: table.astype(object).where(table.notna(), None).to_dict("records")
        for kind, table in tables.items()
    }
    return json.dumps({**rows, "version": __version__}, indent=2, allow_nan=False)


def _block(kind: str, rows: pd.DataFrame) -> str:
    first = rows.iloc[0]
    heading = f"{first['statistic']} on {first['model']}"
    if kind == "coverage":
        value = first["true_value"]
        truth = "all estimates of the table" if pd.isna(value) else f"true value {value:.7g}"
        heading += f": {truth}, level {first['level']:g}"
    body = readable(kind, rows).drop(columns=_CASE).to_string(index=False).split("\n")
    return "\n".join(
        map(printable, [heading, *body, *(_notes(rows) if kind == "coverage" else [])])
    )


def _notes(rows: pd.DataFrame) -> list[str]:
    chosen = rows[rows["sd_m"] > 0].dropna(subset="m_exponent").drop_duplicates("method")
    refused = rows[rows["refused"] > 0].drop_duplicates("method")
    return [
        *(
            f"{r.method}: m is about {r.m_factor:.3g} n^{r.m_exponent:.2f}"
            for r in chosen.itertuples()
        ),
        *(f"{r.method} refused: {r.first_refusal}" for r in refused.itertuples()),
    ]
