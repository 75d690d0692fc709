"""The Python script that repeats an analysis. Users' text enters it only through `repr`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from moonboot_lib.errors import InputError
from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.export.source import STANDARD_INPUT, DataSource
from moonboot_lib.export.tables import Curve, name_of
from moonboot_lib.export.wording import Answer, table_of, uses_rate
from moonboot_lib.methods.rate_fit import RateFit
from moonboot_lib.methods.scaling import PowerRate
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.result import Result
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.sampling.data import GivenColumn
from moonboot_lib.settings import changed
from moonboot_lib.statistics import get_statistic, plugins
from moonboot_lib.version import __version__


def table_script(
    outcome: Answer,
    source: DataSource,
    curves: Sequence[Curve] = (),
    *,
    row: Key | None = None,
    functions_file: str | None = None,
) -> str:
    """A script that leaves the same numbers in `result`, and recomputes the curves of one row."""
    table = table_of(outcome)
    blocks = (
        [f'"""An analysis with moonboot {__version__}. With that version it repeats exactly."""'],
        _imports(table, source, curves),
        ["tolerate_any_encoding()  # spells out the Greek letters where a console has none"],
        _added_functions(table, functions_file),
        _loading(table, source),
        _analysis(table),
        _printing(table),
        _curves(curves, row or next(iter(table.results))) if curves else (),
    )
    return "\n\n".join(text for block in blocks if (text := "\n".join(block))) + "\n"


groups_script = table_script


def python_script(
    result: Result,
    source: DataSource,
    curves: Sequence[Curve] = (),
    *,
    functions_file: str | None = None,
) -> str:
    return table_script(result, source, curves, functions_file=functions_file)


def _imports(table: Estimates, source: DataSource, curves: Sequence[Curve]) -> Iterator[str]:
    if (source.kind, source.name) == ("file", STANDARD_INPUT):
        yield "import sys\n"
    yield "import moonboot_lib as mb"
    if curves:
        yield "from moonboot_lib import diagnostics"
    if source.kind == "example":
        yield "from moonboot_lib.examples import load_example"
    writer = "table_csv, " if table.headline is None else ""
    yield f"from moonboot_lib.export import {writer}tolerate_any_encoding"
    if source.kind == "pasted":
        yield "from moonboot_lib.reading import read_pasted"


def _added_functions(table: Estimates, path: str | None) -> Iterator[str]:
    joint = [pair.joint for pair in table.contrasts.values() if pair.joint]
    if not any(result.statistic.is_python for result in (*table.results.values(), *joint)):
        return
    if not isinstance(table.settings.statistic, str):
        raise InputError("A script can repeat only a function that was added from a file.")
    # Names alone: where a server keeps its files is not its visitors' business.
    for file in [path] if path else [file.name for file in plugins.loaded_files()]:
        yield f"mb.load_functions({file!r})"


def _loading(table: Estimates, source: DataSource) -> Iterator[str]:
    if source.kind == "model":
        draw = "draw_frame" if source.whole_table else "draw"
        yield f"data = mb.get_model({source.name!r}).{draw}({source.n}, rng={source.seed})"
        return
    columns = list(source.columns)
    chosen = "" if source.whole_table else f"[{columns!r}]"
    if source.kind == "example":
        yield f"data = load_example({source.name!r}){chosen}"
        return
    options = {name: x for name, x in source.options.items() if x not in (None, (), [])}
    if source.kind == "pasted":
        options = {"text_columns" if name == "text" else name: x for name, x in options.items()}
        yield f"table = read_pasted({source.text!r}{_keywords(options)})"
    elif source.name == STANDARD_INPUT:
        yield f"table = mb.read_table(sys.stdin.buffer{_keywords(options)})"
    else:
        yield "# If the file is not found from where you run this, give its whole path."
        yield f"table = mb.read_table({source.name!r}{_keywords(options)})"
    yield f"data = table.frame{chosen}"
    weights = table.settings.weights or table.settings.counts
    uses = _keywords({k: v for k, v in (("labels", source.labels), ("weights", weights)) if v})
    yield f"for caution in table.cautions_for({columns!r}{uses}):"
    yield '    print("caution:", caution)'


def _analysis(table: Estimates) -> Iterator[str]:
    row = table.headline
    settings = row.settings if isinstance(row, Result) else table.settings
    function, options = _call_for(table)
    options |= {"confidence_level": settings.confidence_level} | changed(settings)
    if isinstance(settings.tau, PowerRate):
        options["tau"] = float(settings.tau.beta)
    elif callable(settings.tau):
        raise InputError("A script cannot repeat a rate that was given as a function.")
    options["rng"] = options.pop("seed", settings.seed)
    if any(isinstance(value, GivenColumn) for value in options.values()):
        raise InputError("A script can repeat a design only if a column of the table marks it.")
    statistic = settings.statistic
    text = statistic if isinstance(statistic, str) else get_statistic(statistic).expression
    yield f"result = mb.{function}("
    yield from ("    data,", f"    {text!r},")
    yield from (f"    {name}={value!r}," for name, value in options.items())
    yield ")"


def _call_for(table: Estimates) -> tuple[str, dict[str, Any]]:
    """The library's function that asks this question, and the arguments that say so."""
    question = table.question
    if isinstance(table.headline, Result):
        return "analyze", {}
    options: dict[str, Any] = {"across": question.across} if question.across else {}
    options |= {"by": table.by} if table.by and not question.across else {}
    options |= {"choices": question.chosen} if question.choices else {}
    if not table.contrasts:
        return "analyze_each", options | ({"simultaneous": True} if table.is_simultaneous else {})
    pair = next(iter(table.contrasts))
    if question.compared:
        options["groups"] = label_text(pair.group), label_text(pair.against)
    elif question.reference is not None:
        options["reference"] = label_text(pair.against)
    options["kind"] = question.kind
    if table.headline is not None:
        return "compare", options
    return "compare_each", options | {"simultaneous": question.is_simultaneous}


def _printing(table: Estimates) -> Iterator[str]:
    null, best = table.question.null, table.question.best
    if table.headline is None:
        yield 'print(table_csv(result), end="")'
        if null is not None:
            yield "for label, row in result.items():"
            yield f'    print("p-value:", label, row.p_value({null!r}))'
        if best is not None:
            yield f"print(result.best(highest={best == 'highest'}))"
    else:
        is_date = bool(table.headline.details.get("date"))
        estimate, ends = ("date", "date") if is_date else ("estimate", "confidence")
        yield f'print("estimate:", result.{estimate})'
        yield f'print("interval:", *result.{ends}_interval)'
        if isinstance(row := table.headline, Result) and row.interval_type.uses_subsamples:
            beta = ', "beta:", result.beta' if uses_rate(row) else ""
            yield f'print("m:", result.m{beta})'
        if null is not None:
            yield f'print("p-value:", result.p_value({null!r}))'
    yield 'print("trust:", result.trust)'
    yield "for finding in result.findings:"
    yield '    print(f"{finding.severity}:", finding.message)'


def _curves(curves: Sequence[Curve], row: Key) -> Iterator[str]:
    if row == Key():
        yield "row = result"
    else:
        yield "rows = {key.name: row for key, row in result.table.results.items()}"
        yield f"row = rows[{row.name!r}]"
    yield "problem, row = row.resumed(), row.by_subsampling"
    for curve in curves:
        name = name_of(curve)
        if isinstance(curve, RateFit):
            more = "" if curve.standard_error is None else ", uncertainty=True"
            yield f"{name} = diagnostics.rate_fit(problem, {curve.method!r}{more})"
            yield f'print("beta by the {curve.method} method:", {name}.beta)'
        elif isinstance(curve, SizeChoice):
            yield f"{name} = diagnostics.choose_size(problem, {curve.method!r})"
            yield f'print("m by {name}:", {name}.m)'
        else:
            yield f"{name} = diagnostics.interval_path(problem, row.interval, row.rate.tau)"
            yield f"for m, low, high in zip({name}.sizes, {name}.low, {name}.high):"
            yield '    print("interval at m =", m, "is", low, high)'


def _keywords(options: Mapping[str, object]) -> str:
    return "".join(f", {name}={value!r}" for name, value in options.items())
