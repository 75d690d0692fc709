"""A table of estimates as text for people, and as JSON for programs."""

import dataclasses
import datetime
import json
import math
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from moonboot_lib.commands.settings_flags import as_flags
from moonboot_lib.commands.terminal import printable
from moonboot_lib.estimates import Estimates
from moonboot_lib.export import DataSource, wording
from moonboot_lib.groups import Comparison
from moonboot_lib.result import Result
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.settings import options_of
from moonboot_lib.verdict import Verdict
from moonboot_lib.version import __version__
from moonboot_lib.warning import AnalysisWarning, trust_of

_WIDTH = 80


def as_text(table: Estimates, source: DataSource) -> str:
    account = wording.account_of(table, source)
    cells = account.headline | account.details | account.design
    width = max(map(len, cells)) + 2
    summary = [_wrapped(name.ljust(width), value) for name, value in cells.items()]
    rows = _aligned(account.rows)
    blocks = [
        [_wrapped("", account.sentence)],
        *((rows, summary) if table.headline is None else (summary, rows)),
        [_wrapped("", refusal) for refusal in account.refusals],
        list(_findings(account.findings, table)),
        ["How it was made:", *(_wrapped("- ", reason) for reason in account.reasons)],
        *([_wrapped("", str(verdict))] for verdict in account.verdicts),
        [_wrapped("About the data: ", " ".join(account.notes), indent=2)] if account.notes else [],
    ]
    text = "\n\n".join("\n".join(block) for block in blocks if block)
    return text.replace("−", "-")  # so that numbers can be pasted into other programs


def _aligned(rows: list[dict[str, str]]) -> list[str]:
    cells = [*map(list, rows[:1]), *([printable(cell) for cell in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def _findings(findings: Iterable[AnalysisWarning], table: Estimates) -> Iterator[str]:
    offered = {""}
    for finding in findings:
        label = f"{finding.severity.title()}: "
        yield _wrapped(label, f"{finding.message} [{finding.code}]", indent=2)
        for fix in finding.fixes:
            if (flags := as_flags(fix.settings, table.settings)) not in offered:
                offered.add(flags)
                yield f"  Try: {printable(flags)}"


def _wrapped(label: str, text: str, indent: int | None = None) -> str:
    return textwrap.fill(
        printable(text),
        _WIDTH,
        initial_indent=label,
        subsequent_indent=" " * (indent or len(label)),
        break_long_words=False,
        break_on_hyphens=False,
    )


def as_json(table: Estimates, source: DataSource) -> str:
    headline = table.headline
    document = {} if headline is None else _numbers(headline, table)
    if isinstance(headline, Result):
        document |= _in_full(headline, source)
    else:
        document |= _of_a_table(table, source)
    document |= _judged(table, source) | {"version": __version__}
    return json.dumps(_strict(document), indent=2, allow_nan=False)


def _of_a_table(table: Estimates, source: DataSource) -> dict[str, Any]:
    answers, best = table.answers, table.best
    document: dict[str, Any] = {
        "by": table.by or None,
        "simultaneous": table.is_simultaneous,
        "rows": [
            {"name": key.name}
            | {part: x if x is None else label_text(x) for part, x in key._asdict().items()}
            | _numbers(row, table)
            | {"trust": trust_of([*table.warnings, *row.findings])}
            for key, row in answers.items()
        ],
        "groups": {
            key.name: _numbers(row, table) | _in_full(row, source)
            for key, row in table.results.items()
            if key.output is None
        },
        "refused": {key.name: reason for key, reason in table.refused.items()},
        "notes": wording.notes_of(table, source),
        "settings": options_of(table.settings),
    }
    if table.contrasts:
        document["kind"] = table.kind
    if best is not None:
        document["best"] = {
            "which": table.question.best,
            "candidates": list(map(label_text, best.candidates)),
            "estimate": best.estimate,
            **best.confidence_interval._asdict(),
        }
    return document


def _numbers(row: Result | Comparison, table: Estimates) -> dict[str, Any]:
    numbers = {"estimate": row.estimate, **row.confidence_interval._asdict(), **row.details}
    null = table.question.null
    # Beside contrasts, the null value is not about the groups' own rows.
    if null is not None and isinstance(row, Comparison) == bool(table.contrasts):
        p = row.p_value(null)
        numbers |= {"null": null, "p_value": float(p), "p_value_is_bound": p.is_bound}
    return numbers | {"reasons": row.reasons}


def _judged(table: Estimates, source: DataSource) -> dict[str, Any]:
    findings = wording.findings_of(table, source)
    return {"trust": trust_of(findings), "warnings": list(map(dataclasses.asdict, findings))}


def _verdict(verdict: Verdict) -> dict[str, Any]:
    return {name: part for name, part in vars(verdict).items() if name != "findings"}


def _in_full(result: Result, source: DataSource) -> dict[str, Any]:
    settings, fit = result.settings, result.rate.fit
    verdicts = wording.verdicts_of(result, source)
    return {
        "n_filtered": result.n_filtered,
        "n_clusters": result.n_clusters,
        **_judged(result.table, source),
        **{f"{name}_verdict": _verdict(each) for name, each in verdicts.items()},
        "statistic": result.statistic.expression,
        "columns": result.column_names,
        "confidence_level": settings.confidence_level,
        "intervals": result.intervals,
        "beta_source": result.rate.source,
        "beta_fitted": fit.beta if fit else None,
        "notes": wording.notes_of(result.table, source),
        "settings": options_of(settings),
        "version": __version__,
    }


def _strict(value: Any) -> Any:
    """JSON has no NaN, no infinity and no dates. A named tuple keeps its names."""
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, Mapping):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_strict, value))
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    return None if isinstance(value, float) and not math.isfinite(value) else value
