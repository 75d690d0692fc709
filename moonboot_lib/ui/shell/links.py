"""An analysis as URL parameters, and back. Their names and values are public: never change one."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, TypeVar

from moonboot_lib._support.options import Option
from moonboot_lib.errors import InputError
from moonboot_lib.settings import OPTIONS, QUESTION_OPTIONS, Settings, changed
from moonboot_lib.simulation import get_model
from moonboot_lib.ui.shell.link_values import LARGEST_WHOLE_NUMBER, read_whole
from moonboot_lib.ui.shell.reader_choices import READER_PARAMETERS, ReaderChoices, reader_parameters
from moonboot_lib.ui.shell.sources import (
    ExampleSource,
    FileSource,
    OwnSource,
    PastedSource,
    SimulatedSource,
    Source,
)
from moonboot_lib.ui.shell.state import (
    COLLECTED,
    FIRST_EXAMPLE,
    Analysis,
    Focus,
    example_analysis,
    model_analysis,
)

LONGEST_VALUE = 2000
Target = TypeVar("Target")
_OPTIONS = {
    name: option
    for name, option in (OPTIONS | QUESTION_OPTIONS).items()
    if option.topic or name == "kind"
}
_SOURCES = ("example", "model", "file", "pasted")
PARAMETERS = (
    *(*_SOURCES, "n", "data_seed", *READER_PARAMETERS),
    *("x", "y", "columns", "statistic", *_OPTIONS, "first", "second", *Focus._fields),
)


def to_parameters(analysis: Analysis) -> dict[str, str]:
    source, columns, question = analysis.source, analysis.columns, analysis.question
    parameters = _source_parameters(source)
    parameters |= dict.fromkeys(_options_set(_opening(source)), "")  # empty, unless given below
    if len(columns) > 2:
        parameters["columns"] = OPTIONS["columns"].write(columns)
    else:
        parameters |= zip("xy", columns, strict=False)
    parameters["statistic"] = str(analysis.settings.statistic)
    parameters |= {k: _OPTIONS[k].write(v) for k, v in _options_set(analysis).items()}
    if question.compared:
        first, second = map(str, question.compared)
        parameters |= {"first": first, "second": second, "kind": question.kind}
    return parameters | {k: v for k, v in analysis.focus._asdict().items() if v is not None}


def from_parameters(parameters: Mapping[str, str]) -> tuple[Analysis, list[str]]:
    """The analysis as far as the link gives it, and a sentence on each part that was left out."""
    link = _Link(parameters)
    analysis = _with_columns(_starting_point(link), link)
    settings = link.apply(analysis.settings, {"statistic": str})
    if any(name in link for name in COLLECTED):
        settings = replace(settings, **dict.fromkeys(COLLECTED))  # type: ignore[arg-type]
    question = replace(analysis.question, by=None) if "across" in link else analysis.question
    settings = link.apply(settings, {k: _reader(v) for k, v in _OPTIONS.items() if k in OPTIONS})
    readers = {k: _reader(v) for k, v in _OPTIONS.items() if k in QUESTION_OPTIONS}
    question = link.apply(question, readers)
    if "first" in link and "second" in link:
        question = replace(question, compared=(link.text("first"), link.text("second")))
    elif "first" in link or "second" in link:
        link.problems.append("A comparison needs both first and second.")
    focus = Focus(*map(link.text, Focus._fields))
    return replace(analysis, settings=settings, question=question, focus=focus), link.problems


def _options_set(analysis: Analysis | None) -> dict[str, Any]:
    options = changed(analysis.settings) | changed(analysis.question) if analysis else {}
    return {name: value for name, value in options.items() if name in _OPTIONS}


def _opening(source: Source) -> Analysis | None:
    """What an example or a model sets by itself."""
    if isinstance(source, ExampleSource):
        return example_analysis(source.name)
    return model_analysis(source) if isinstance(source, SimulatedSource) else None


def _reader(option: Option) -> Callable[[str], Any]:
    def read(text: str) -> Any:
        value = option.read(text) if text else option.default
        if isinstance(value, int) and value > LARGEST_WHOLE_NUMBER:
            raise InputError(f"It must be at most {LARGEST_WHOLE_NUMBER:,}.")
        return value

    return read


def _with_columns(analysis: Analysis, link: "_Link") -> Analysis:
    columns = analysis.columns
    if (listed := link.text("columns")) is not None:
        with link.reading("columns"):
            columns = OPTIONS["columns"].read(listed) or columns
    if (x := link.text("x")) is not None:
        columns = (x,)
    with link.reading("y") as y:
        if y is not None and not columns:
            raise InputError("It needs an x beside it.")
        columns = columns if y is None else (columns[0], y)
    return replace(analysis, columns=columns)


class _Link:
    def __init__(self, parameters: Mapping[str, str]) -> None:
        self._parameters: dict[str, str] = {}
        self.problems: list[str] = []
        for name, text in parameters.items():
            if name in PARAMETERS and len(text) > LONGEST_VALUE:
                self.problems.append(f"{name} is longer than {LONGEST_VALUE:,} characters.")
            elif name in PARAMETERS:
                self._parameters[name] = text
            # Mail programs add parameters of their own, so only a near miss is worth a word.
            elif near := get_close_matches(name[:60].lower(), PARAMETERS, 1, 0.66):
                self.problems.append(f"There is no parameter {name!r:.60}; is it {near[0]}?")

    def __contains__(self, name: str) -> bool:
        return name in self._parameters

    def text(self, name: str) -> str | None:
        return self._parameters.get(name)

    @contextmanager
    def reading(self, name: str) -> Iterator[Any]:
        """The parameter's text or None. An `InputError` in the block is noted as its problem."""
        try:
            yield self._parameters.get(name)
        except InputError as error:
            self.problems.append(f"{name}={self._parameters[name]:.60}: {error}")

    def apply(self, target: Target, parsers: Mapping[str, Callable[[str], Any]]) -> Target:
        """The dataclass `target`, with each field that the link gives and that it accepts."""
        for name in filter(self.__contains__, parsers):
            with self.reading(name) as text:
                field = name.removeprefix("data_")
                target = replace(target, **{field: parsers[name](text)})  # type: ignore[type-var]
        return target


def _starting_point(link: _Link) -> Analysis:
    named = [name for name in _SOURCES if name in link]
    if len(named) > 1:
        link.problems.append(f"It names several sources of data; {named[0]} is used.")
    for name in named[:1]:
        with link.reading(name) as text:
            if name == "example":
                return example_analysis(text)
            if name == "model":
                source = SimulatedSource(get_model(text))
                source = link.apply(source, {"n": read_whole, "data_seed": read_whole})
                return model_analysis(source)
            overrides = link.apply(ReaderChoices(), READER_PARAMETERS)
            own = FileSource(text) if name == "file" else PastedSource()
            return Analysis(replace(own, overrides=overrides), Settings("mean"))
    return example_analysis(FIRST_EXAMPLE)


def _source_parameters(source: Source) -> dict[str, str]:
    if isinstance(source, ExampleSource):
        return {"example": source.name}
    if isinstance(source, OwnSource):
        named = {"file": source.name} if isinstance(source, FileSource) else {"pasted": "true"}
        return named | reader_parameters(source.overrides)
    return {"model": source.model.expression, "n": str(source.n), "data_seed": str(source.seed)}
