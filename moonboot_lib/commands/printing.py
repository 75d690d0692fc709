"""A result as text for people, and as JSON for programs."""

import dataclasses
import json
import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from moonboot_lib.commands.settings_flags import as_flags
from moonboot_lib.commands.terminal import printable
from moonboot_lib.export import group_wording
from moonboot_lib.export.group_wording import Grouped
from moonboot_lib.export.source import DataSource
from moonboot_lib.export.wording import (
    details,
    interval_text,
    notes_of,
    percent,
    rounded,
    sentence,
    verdicts_of,
    warnings_of,
)
from moonboot_lib.groups import Comparison
from moonboot_lib.groups.splitting import label_text
from moonboot_lib.methods.intervals.exact import EXACT
from moonboot_lib.result import Result
from moonboot_lib.settings import Settings, options_of
from moonboot_lib.verdict import Verdict
from moonboot_lib.version import __version__
from moonboot_lib.warning import AnalysisWarning

_WIDTH = 80


def as_text(result: Result, source: DataSource) -> str:
    rows = _aligned(_headline(result) | details(result))
    warnings, notes = warnings_of(result, source), notes_of(result, source)
    verdicts = () if result.interval == EXACT.name else verdicts_of(result, source).values()
    return _page(result.settings, sentence(result), [rows], warnings, notes, verdicts)


def groups_as_text(outcome: Grouped, source: DataSource) -> str:
    rows = group_wording.table(outcome)
    cells = [list(rows[0]), *([printable(cell) for cell in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    blocks = [
        _aligned(_headline(outcome)) if isinstance(outcome, Comparison) else [],
        ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells],
        [_wrapped("", refusal) for refusal in group_wording.refusals(outcome)],
    ]
    notes = notes_of(group_wording.first_of(outcome), source)
    return _page(
        group_wording.settings_of(outcome),
        group_wording.sentence(outcome),
        blocks,
        warnings_of(outcome, source),
        notes,
    )


def _headline(result: Result | Comparison) -> dict[str, str]:
    level = percent(result.settings.confidence_level)
    return {"Estimate": rounded(result)[0], f"{level} interval": interval_text(result)}


def _aligned(rows: dict[str, str]) -> list[str]:
    width = max(map(len, rows)) + 2
    return [_wrapped(name.ljust(width), value) for name, value in rows.items()]


def _page(
    settings: Settings,
    opening: str,
    blocks: list[list[str]],
    warnings: Sequence[AnalysisWarning],
    notes: Sequence[str],
    verdicts: Iterable[Verdict] = (),
) -> str:
    flags = dict.fromkeys(
        as_flags(fix.settings, settings) for warning in warnings for fix in warning.fixes
    )
    blocks = [
        [_wrapped("", opening)],
        *blocks,
        [_wrapped("Warning: ", f"{w.message} [{w.code}]") for w in warnings],
        [f"Try: {printable(each)}" for each in flags if each],
        *([_wrapped("", str(verdict))] for verdict in verdicts),
        [_wrapped("Notes: ", " ".join(notes))] if notes else [],
    ]
    text = "\n\n".join("\n".join(block) for block in blocks if block)
    return text.replace("−", "-")  # so that numbers can be pasted into other programs


def _wrapped(label: str, text: str) -> str:
    return textwrap.fill(
        printable(text),
        _WIDTH,
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_long_words=False,
        break_on_hyphens=False,
    )


def as_json(result: Result, source: DataSource) -> str:
    return _dumped(_document(result, source))


def groups_as_json(outcome: Grouped, source: DataSource) -> str:
    groups = group_wording.groups_of(outcome)
    document: dict[str, Any] = {
        "by": groups.by,
        "groups": {label_text(k): _document(result, source) for k, result in groups.items()},
        "refused": {label_text(k): reason for k, reason in groups.refused.items()},
        "warnings": _warnings(warnings_of(outcome, source)),
        "version": __version__,
    }
    if isinstance(outcome, Comparison):
        ends = outcome.confidence_interval._asdict()
        document = {"estimate": outcome.estimate, **ends, "kind": outcome.kind, **document}
    return _dumped(document)


def _warnings(warnings: Sequence[AnalysisWarning]) -> list[dict[str, Any]]:
    return [dataclasses.asdict(warning) for warning in warnings]


def _verdict(verdict: Verdict) -> dict[str, Any]:
    alternatives = [_strict(each._asdict()) for each in verdict.alternatives]
    return dataclasses.asdict(verdict) | {"alternatives": alternatives}


def _document(result: Result, source: DataSource) -> dict[str, Any]:
    settings, fit = result.settings, result.rate.fit
    return {
        "estimate": result.estimate,
        **result.confidence_interval._asdict(),
        "n": result.n,
        "n_filtered": result.n_filtered,
        "n_clusters": result.n_clusters,
        "m": result.m,
        "beta": result.beta,
        "warnings": _warnings(warnings_of(result, source)),
        **{f"{name}_verdict": _verdict(each) for name, each in verdicts_of(result, source).items()},
        "statistic": result.statistic.expression,
        "columns": result.column_names,
        "confidence_level": settings.confidence_level,
        "interval": result.interval,
        "intervals": {kind: ends._asdict() for kind, ends in result.intervals.items()},
        "beta_source": result.rate.source,
        "beta_fitted": fit.beta if fit else None,
        "notes": notes_of(result, source),
        "settings": options_of(settings),
        "version": __version__,
    }


def _dumped(document: dict[str, Any]) -> str:
    return json.dumps(_strict(document), indent=2, allow_nan=False)


def _strict(value: Any) -> Any:
    """JSON has no NaN and no infinity."""
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value
