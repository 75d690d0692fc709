"""One HTML file that holds a whole analysis and opens offline."""

import json
from collections.abc import Iterable, Iterator
from importlib.resources import files
from typing import Any, NamedTuple

import jinja2
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from moonboot_lib.export import group_wording, wording
from moonboot_lib.export.curves import Curve, all_curves
from moonboot_lib.export.methods import methods_paragraph, references_in
from moonboot_lib.export.settings_wording import in_words
from moonboot_lib.export.source import STANDARD_INPUT, DataSource
from moonboot_lib.groups import Comparison, GroupResults
from moonboot_lib.methods.rate_fit import RateFit
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots import captions
from moonboot_lib.plots.data import data_figure
from moonboot_lib.plots.intervals import intervals_figure, rates_figure
from moonboot_lib.plots.rate_figures import rate_figure
from moonboot_lib.plots.replicates import replicates_caption, replicates_figure
from moonboot_lib.plots.size_figures import path_figure, size_figure
from moonboot_lib.problem import Problem
from moonboot_lib.result import Result
from moonboot_lib.settings import Settings, changed, options_of
from moonboot_lib.statistics import get_statistic
from moonboot_lib.version import __version__


class _Panel(NamedTuple):
    title: str
    figure: go.Figure
    caption: str


def html_report(
    problem: Problem, result: Result, source: DataSource, curves: Iterable[Curve] = ()
) -> str:
    """The result, its warnings, plots and settings, and a methods paragraph."""
    curves = all_curves(problem, result, curves)
    return _render(
        source,
        result.settings,
        list(_panels(problem, result, curves)),
        methods_paragraph(result, problem.sample.n_dropped),
        subject=wording.subject(result),
        sentence=wording.sentence(result),
        warnings=wording.warnings_of(result, source),
        verdicts=wording.verdicts_of(result, source, problem),
        details=wording.details(result),
        notes=wording.notes_of(result, source),
        **_headline(result),
    )


def groups_report(outcome: GroupResults | Comparison, source: DataSource) -> str:
    """The same for a result for each group, or for the comparison of two."""
    is_comparison = isinstance(outcome, Comparison)
    caption = group_wording.COMPARISON_CAPTION if is_comparison else group_wording.FOREST_CAPTION
    groups = group_wording.groups_of(outcome)
    notes = (note for result in groups.values() for note in wording.notes_of(result, source))
    return _render(
        source,
        group_wording.settings_of(outcome),
        [_Panel("The groups", outcome.plot(), caption)],
        group_wording.methods_paragraph(outcome),
        subject=group_wording.subject(outcome),
        sentence=group_wording.sentence(outcome),
        warnings=wording.warnings_of(outcome, source),
        details={"Split by": groups.by},
        notes=list(dict.fromkeys(notes)),
        groups=group_wording.table(outcome),
        refusals=group_wording.refusals(outcome),
        **(_headline(outcome) if isinstance(outcome, Comparison) else {}),
    )


def _headline(result: Result | Comparison) -> dict[str, Any]:
    level = wording.percent(result.settings.confidence_level)
    return {
        "headline": {
            "Estimate": wording.rounded(result)[0],
            f"{level} interval": wording.interval_text(result),
        },
        "unrounded": {
            "Unrounded estimate": result.estimate,
            "Unrounded interval": " to ".join(map(str, result.confidence_interval)),
        },
    }


def _render(
    source: DataSource, settings: Settings, panels: list[_Panel], methods: str, **content: Any
) -> str:
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    statistic = settings.statistic
    return environment.from_string(template).render(
        {"headline": {}, "unrounded": {}, "groups": [], "refusals": [], "verdicts": {}} | content,
        origin=_origin(source),
        panels=panels,
        figures=[json.loads(panel.figure.to_json()) for panel in panels],
        methods=methods,
        references=references_in(methods),
        statistic=statistic if isinstance(statistic, str) else get_statistic(statistic).expression,
        options=options_of(settings),
        changed=in_words(changed(settings)),
        version=__version__,
        plotly_js=get_plotlyjs(),
    )


def _origin(source: DataSource) -> dict[str, str]:
    title = source.title or source.name
    description = {
        "file": "standard input" if source.name == STANDARD_INPUT else title,
        "pasted": "pasted text",
        "example": f"example: {title}",
        "model": f"simulated with seed {source.seed}: {title}",
    }[source.kind]
    set_by_user = (f"{key} {value!r}" for key, value in source.options.items() if value is not None)
    rows = {
        "Data": description,
        "Columns": ", ".join(source.columns),
        "Read with": ", ".join(set_by_user),
        "Credit": source.credit,
    }
    return {label: text for label, text in rows.items() if text}


def _panels(problem: Problem, result: Result, curves: list[Curve]) -> Iterator[_Panel]:
    sample, level = problem.sample, result.settings.confidence_level
    yield _Panel("The data", data_figure(sample, result), captions.data_caption(sample, result))
    yield _Panel("The subsamples", replicates_figure(result), replicates_caption(result))
    yield _Panel("All types of interval", intervals_figure(result), captions.INTERVALS)
    if fits := [curve for curve in curves if isinstance(curve, RateFit)]:
        figure = rate_figure(fits, theory=result.statistic.rate, later=result.rate.later_fit)
        yield _Panel("The rate", figure, captions.RATE)
    if others := result.rate_verdict.alternatives:
        yield _Panel(
            "The interval at each plausible β", rates_figure(result, others), captions.RATES
        )
    for curve in curves:
        if isinstance(curve, SizeChoice):
            rule = SIZE_RULES[curve.method]
            figure = size_figure(curve, result.m, level=level)
            yield _Panel(f"{rule.author}'s choice of m", figure, rule.caption)
        elif not isinstance(curve, RateFit):
            yield _Panel(
                "The interval at other sizes",
                path_figure(curve, result.by_subsampling),
                captions.PATH,
            )
