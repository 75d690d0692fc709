"""The Python script that repeats an analysis. Users' text enters it only through `repr`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from moonboot_lib.errors import InputError
from moonboot_lib.export.curves import Curve, name_of
from moonboot_lib.export.source import STANDARD_INPUT, DataSource
from moonboot_lib.groups import Comparison, GroupResults
from moonboot_lib.groups.splitting import label_text
from moonboot_lib.methods.rate_fit import RateFit
from moonboot_lib.methods.scaling import PowerRate
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.result import Result
from moonboot_lib.sampling.given_column import GivenColumn
from moonboot_lib.settings import Settings, changed
from moonboot_lib.statistics import get_statistic, plugins
from moonboot_lib.version import __version__

_PRINTING = """\
print("estimate:", result.estimate)
print("interval:", *result.confidence_interval)
print("m:", result.m, "beta:", result.beta)
for warning in result.warnings:
    print("warning:", warning.message)"""
_PRINTING_A_COMPARISON = _PRINTING.replace('print("m:", result.m, "beta:", result.beta)\n', "")
_PRINTING_GROUPS = """\
print(result.to_frame().to_csv(), end="")
for warning in result.labelled_warnings:
    print("warning:", warning.message)"""


def python_script(
    result: Result,
    source: DataSource,
    curves: Sequence[Curve] = (),
    *,
    functions_file: str | None = None,
) -> str:
    """A script that leaves the same numbers in `result`, and recomputes `curves`."""
    return _script(
        result, source, curves, functions_file, [_call("analyze", result.settings), _PRINTING]
    )


def groups_script(
    outcome: GroupResults | Comparison, source: DataSource, *, functions_file: str | None = None
) -> str:
    """A script that leaves the same numbers in `result`."""
    groups = outcome.groups if isinstance(outcome, Comparison) else outcome
    first = next(iter(groups.values()))
    if isinstance(outcome, Comparison):
        labels = tuple(map(label_text, groups))
        call = _call("compare", outcome.settings, by=groups.by, groups=labels, kind=outcome.kind)
        return _script(first, source, (), functions_file, [call, _PRINTING_A_COMPARISON])
    call = _call("analyze_each", first.settings, by=groups.by)
    return _script(first, source, (), functions_file, [call, _PRINTING_GROUPS])


def _script(
    result: Result,
    source: DataSource,
    curves: Sequence[Curve],
    functions_file: str | None,
    analysis: list[str],
) -> str:
    blocks = (
        [f'"""An analysis with moonboot {__version__}. With that version it repeats exactly."""'],
        _imports(source, curves),
        ["tolerate_any_encoding()  # spells out the Greek letters where a console has none"],
        _added_functions(result, functions_file),
        _loading(source),
        *([block] for block in analysis),
        _curves(curves),
    )
    return "\n\n".join(text for block in blocks if (text := "\n".join(block))) + "\n"


def _imports(source: DataSource, curves: Sequence[Curve]) -> Iterator[str]:
    if (source.kind, source.name) == ("file", STANDARD_INPUT):
        yield "import sys\n"
    yield "import moonboot_lib as mb"
    if curves:
        yield "from moonboot_lib import diagnostics"
    if source.kind == "example":
        yield "from moonboot_lib.examples import load_example"
    yield "from moonboot_lib.export import tolerate_any_encoding"
    if curves:
        yield "from moonboot_lib.problem import prepare"
    if source.kind == "pasted":
        yield "from moonboot_lib.reading import read_pasted"


def _added_functions(result: Result, path: str | None) -> Iterator[str]:
    if not result.statistic.is_python:
        return
    if not isinstance(result.settings.statistic, str):
        raise InputError("A script can repeat only a function that was added from a file.")
    # Names alone: where a server keeps its files is not its visitors' business.
    for file in [path] if path else [file.name for file in plugins.loaded_files()]:
        yield f"mb.load_functions({file!r})"


def _loading(source: DataSource) -> Iterator[str]:
    if source.kind == "model":
        draw = "draw_frame" if source.whole_table else "draw"
        yield f"data = mb.get_model({source.name!r}).{draw}({source.n}, rng={source.seed})"
        return
    columns = list(source.columns)
    chosen = "" if source.whole_table else f"[{columns!r}]"
    if source.kind == "example":
        yield f"data = load_example({source.name!r}){chosen}"
        return
    options = _keywords({key: value for key, value in source.options.items() if value is not None})
    if source.kind == "pasted":
        yield f"table = read_pasted({', '.join([repr(source.text), *options])})"
    elif source.name == STANDARD_INPUT:
        yield f"table = mb.read_table({', '.join(['sys.stdin.buffer', *options])})"
    else:
        yield "# If the file is not found from where you run this, give its whole path."
        yield f"table = mb.read_table({', '.join([repr(source.name), *options])})"
    yield f"data = table.frame{chosen}"
    yield f"for caution in table.cautions_for({columns!r}):"
    yield '    print("caution:", caution)'


def _call(function: str, settings: Settings, **grouping: object) -> str:
    options = {"confidence_level": settings.confidence_level} | changed(settings)
    if isinstance(settings.tau, PowerRate):
        options["tau"] = float(settings.tau.beta)
    elif callable(settings.tau):
        raise InputError("A script cannot repeat a rate that was given as a function.")
    options["rng"] = options.pop("seed", settings.seed)
    if any(isinstance(value, GivenColumn) for value in options.values()):
        raise InputError("A script can repeat a design only if a column of the table marks it.")
    statistic = settings.statistic
    text = statistic if isinstance(statistic, str) else get_statistic(statistic).expression
    arguments = ["data", repr(text), *_keywords(grouping | options)]
    return "\n".join([f"result = mb.{function}(", *(f"    {each}," for each in arguments), ")"])


def _curves(curves: Sequence[Curve]) -> Iterator[str]:
    if curves:
        yield "problem = prepare(data, result.settings)"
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
            yield f"{name} = diagnostics.interval_path(problem, result.interval, result.rate.tau)"
            yield f"for m, low, high in zip({name}.sizes, {name}.low, {name}.high):"
            yield '    print("interval at m =", m, "is", low, high)'


def _keywords(options: Mapping[str, object]) -> Iterable[str]:
    return [f"{name}={value!r}" for name, value in options.items()]
