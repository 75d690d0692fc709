"""One HTML file that holds a whole analysis and opens offline."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from importlib.resources import files

import jinja2
from plotly.offline import get_plotlyjs

from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.export import wording
from moonboot_lib.export.methods import methods_paragraph, references_in
from moonboot_lib.export.source import STANDARD_INPUT, DataSource
from moonboot_lib.export.tables import Curve, all_curves
from moonboot_lib.methods.rate_fit import RateFit
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.plots.data import data_chart
from moonboot_lib.plots.forest import Samples, forest_chart, samples_of
from moonboot_lib.plots.frontier import frontier_charts, units_by_group
from moonboot_lib.plots.intervals import intervals_chart, rates_chart
from moonboot_lib.plots.rate_figures import rate_chart
from moonboot_lib.plots.regression import line_chart
from moonboot_lib.plots.replicates import replicates_chart
from moonboot_lib.plots.size_figures import path_chart, size_chart
from moonboot_lib.plots.theme import Chart
from moonboot_lib.problem import Problem
from moonboot_lib.result import Result
from moonboot_lib.settings import INTERVAL, OPTIONS, RATE, SIZE, changed, options_of
from moonboot_lib.statistics import get_statistic
from moonboot_lib.version import __version__

_MOST_FRONTIERS_DRAWN = 12


def table_report(
    outcome: wording.Answer,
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
    table, closer = wording.table_of(outcome), []
    samples = samples or samples_of(table)
    wide = list(_of_the_table(table, samples))
    if (key := row or Key()) in table.results:
        problem = problem or table.results[key].resumed()
        samples = {**samples, key.group: problem.sample}
        closer = _led(table.in_words(key), _of_one_row(problem, table.results[key], curves))
    methods = methods_paragraph(table, sum(sample.n_dropped for sample in samples.values()))
    settings, statistic = table.settings, table.settings.statistic
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    return environment.from_string(template).render(
        wording.account_of(table, source)._asdict(),
        subject=wording.subject(table),
        unrounded=table.headline,
        origin=_origin(source),
        charts=wide + closer,
        n_wide=len(wide),
        figures=[json.loads(chart.figure.to_json()) for chart in wide + closer],
        methods=methods,
        references=references_in(methods),
        statistic=statistic if isinstance(statistic, str) else get_statistic(statistic).expression,
        options=options_of(settings) | changed(table.question),
        changed=list(_changes_of_method(table)),
        version=__version__,
        plotly_js=get_plotlyjs(),
    )


groups_report = table_report


def html_report(
    problem: Problem, result: Result, source: DataSource, curves: Iterable[Curve] = ()
) -> str:
    return table_report(replace(result, problem=problem), source, curves, problem=problem)


def _changes_of_method(table: Estimates) -> Iterator[str]:
    for name, value in changed(table.settings).items():
        if OPTIONS[name].topic in (INTERVAL, RATE, SIZE):
            yield OPTIONS[name].phrase(value)
    for whose, own in table.question.chosen.items():
        for name, value in own.items():
            yield f"{OPTIONS[name].phrase(value)} for {whose}"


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


def _of_the_table(table: Estimates, samples: Samples) -> Iterator[Chart]:
    frontiers = units_by_group(table)
    for group, units in list(frontiers.items())[:_MOST_FRONTIERS_DRAWN]:
        yield from _led(Key(group), frontier_charts(units))
    if not frontiers and Key() not in table.results:
        yield forest_chart(table, samples)
    if line := line_chart(table, samples):
        yield line


def _of_one_row(problem: Problem, result: Result, shown: Iterable[Curve]) -> Iterator[Chart]:
    yield data_chart(problem.sample, result)
    yield replicates_chart(result)
    yield intervals_chart(result)
    curves = all_curves(problem, result, shown)
    if fits := [curve for curve in curves if isinstance(curve, RateFit)]:
        yield rate_chart(fits, theory=result.statistic.rate, later=result.rate.later_fit)
    if others := result.rate_verdict.alternatives:
        yield rates_chart(result, others)
    for curve in curves:
        if isinstance(curve, SizeChoice):
            yield size_chart(curve, result.m, level=result.settings.confidence_level)
        elif not isinstance(curve, RateFit):
            yield path_chart(curve, result.by_subsampling)


def _led(key: Key, charts: Iterable[Chart]) -> list[Chart]:
    lead = "" if key == Key() else f"{key.name}: "
    return [chart._replace(title=lead + chart.title) for chart in charts]
