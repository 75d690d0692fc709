"""One HTML file that holds a whole analysis and opens offline."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from importlib.resources import files
from typing import NamedTuple

import jinja2
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.export import wording
from moonboot_lib.export.curves import Curve, all_curves
from moonboot_lib.export.methods import methods_paragraph, references_in
from moonboot_lib.export.source import STANDARD_INPUT, DataSource
from moonboot_lib.methods.rate_fit import RateFit
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots import captions, frontier, regression
from moonboot_lib.plots.data import data_figure
from moonboot_lib.plots.forest import Samples, forest_caption, forest_figure, samples_of
from moonboot_lib.plots.intervals import intervals_figure, rates_figure
from moonboot_lib.plots.rate_figures import rate_figure
from moonboot_lib.plots.replicates import replicates_caption, replicates_figure
from moonboot_lib.plots.size_figures import path_figure, size_figure
from moonboot_lib.problem import Problem
from moonboot_lib.result import Result
from moonboot_lib.settings import INTERVAL, OPTIONS, RATE, SIZE, changed, options_of
from moonboot_lib.statistics import get_statistic
from moonboot_lib.version import __version__
from moonboot_lib.warning import gravest_first, trust_of

_MOST_FRONTIERS_DRAWN = 12
_OF_THE_METHOD = (INTERVAL, RATE, SIZE)


class _Panel(NamedTuple):
    title: str
    figure: go.Figure
    caption: str
    is_wide: bool = False


def table_report(
    table: Estimates,
    source: DataSource,
    curves: Iterable[Curve] = (),
    *,
    row: Key | None = None,
    problem: Problem | None = None,
    samples: Samples | None = None,
) -> str:
    """The answer, what was found, plots, settings, and a methods paragraph.

    One row, by default a lone one, is shown closely and with the `curves`. Its `problem` and the
    groups' `samples` are needed only where the results did not keep their data.
    """
    samples = samples_of(table) if samples is None else samples
    panels = list(_of_the_table(table, samples))
    if (key := row or Key()) in table.results:
        result = table.results[key]
        problem = problem or result.resumed()
        samples = {**samples, key.group: problem.sample}
        lead = "" if key == Key() else f"{key.name}: "
        closer = _of_one_row(problem, result, all_curves(problem, result, curves))
        panels += [panel._replace(title=lead + panel.title) for panel in closer]
    methods = methods_paragraph(table, sum(sample.n_dropped for sample in samples.values()))
    settings, findings = table.settings, wording.findings_of(table, source)
    statistic, headline = settings.statistic, table.headline
    method = {k: v for k, v in changed(settings).items() if OPTIONS[k].topic in _OF_THE_METHOD}
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    return environment.from_string(template).render(
        subject=wording.subject(table),
        sentence=wording.sentence(table),
        headline=headline,
        figures_on_top=wording.headline_cells(table, trust_of(findings)),
        rows=wording.listed_rows(table),
        refusals=wording.refusals(table),
        findings=gravest_first(findings),
        reasons=wording.reasons_of(table),
        verdicts=wording.passed_checks(table, source),
        details=wording.details(headline) if isinstance(headline, Result) else {},
        origin=_origin(source) | wording.design_of(settings),
        notes=wording.notes_of(table, source),
        panels=panels,
        figures=[json.loads(panel.figure.to_json()) for panel in panels],
        methods=methods,
        references=references_in(methods),
        statistic=statistic if isinstance(statistic, str) else get_statistic(statistic).expression,
        options=options_of(settings) | changed(table.question),
        changed=[OPTIONS[name].phrase(value) for name, value in method.items()]
        + [
            f"{OPTIONS[name].phrase(value)} for {whose}"
            for whose, own in table.question.chosen.items()
            for name, value in own.items()
        ],
        version=__version__,
        plotly_js=get_plotlyjs(),
    )


def html_report(
    problem: Problem, result: Result, source: DataSource, curves: Iterable[Curve] = ()
) -> str:
    return table_report(replace(result, problem=problem).table, source, curves, problem=problem)


def groups_report(outcome: wording.Answer, source: DataSource) -> str:
    return table_report(wording.table_of(outcome), source)


def _origin(source: DataSource) -> dict[str, str]:
    title = source.title or source.name
    description = {
        "file": "standard input" if source.name == STANDARD_INPUT else title,
        "pasted": "pasted text",
        "example": f"example: {title}",
        "model": f"simulated with seed {source.seed}: {title}",
    }[source.kind]
    set_by_user = (
        f"{key} {value!r}" for key, value in source.options.items() if value or value == 0
    )
    rows = {
        "Data": description,
        "Columns": ", ".join(source.columns),
        "Read with": ", ".join(set_by_user),
        "Credit": source.credit,
    }
    return {label: text for label, text in rows.items() if text}


def _of_the_table(table: Estimates, samples: Samples) -> Iterator[_Panel]:
    frontiers = frontier.units_by_group(table)
    for group, units in list(frontiers.items())[:_MOST_FRONTIERS_DRAWN]:
        lead = "" if group is None else f"{Key(group).name}: "
        figure = frontier.ranking_figure(units)
        yield _Panel(f"{lead}The units, ranked", figure, frontier.RANKING_CAPTION, True)
        if frontier.is_drawable(units):
            figure, caption = frontier.frontier_figure(units), frontier.frontier_caption(units)
            yield _Panel(f"{lead}The frontier", figure, caption, True)
    if not frontiers and Key() not in table.results:
        figure, caption = forest_figure(table, samples), forest_caption(table, samples)
        yield _Panel("The estimates", figure, caption, True)
    if regression.has_line(table):
        figure, caption = regression.line_figure(table), regression.line_caption(table)
        yield _Panel("The fitted line", figure, caption, True)


def _of_one_row(problem: Problem, result: Result, curves: list[Curve]) -> Iterator[_Panel]:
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
