"""An analysis as URL parameters, and back. Their names and values are public: never change one."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, TypeVar

from moonboot_lib.errors import InputError
from moonboot_lib.examples import get_example
from moonboot_lib.groups.comparison import KINDS
from moonboot_lib.methods.size_rules import RULE_OPTIONS
from moonboot_lib.sampling.designs import DESIGNS
from moonboot_lib.settings import Settings, changed
from moonboot_lib.simulation import get_model
from moonboot_lib.ui.shell.link_values import as_text, name_in, read_flag, read_number, read_whole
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
    FIRST_EXAMPLE,
    Analysis,
    example_analysis,
    model_analysis,
    with_options,
)

LONGEST_VALUE = 2000
Target = TypeVar("Target")
_READERS: dict[type, Callable[[str], Any]] = {
    float: read_number,
    int: read_whole,
    bool: read_flag,
    tuple: lambda text: tuple(map(read_whole, text.split(","))),
}
_SETTINGS: dict[str, Callable[[str], Any]] = {
    "statistic": str,
    "confidence_level": read_number,
    "tau": lambda text: text if text == "estimate" else read_number(text),
    "m": lambda text: text if text.isalpha() else read_whole(text),
    "interval": str,
    "correction": read_flag,
    "replace": read_flag,
    "n_resamples": read_whole,
    "seed": read_whole,
    "rate_method": str,
    "gamma": lambda text: tuple(map(read_number, text.split(","))),
    "min_m": read_whole,
    "alternative": str,
    "where": str,
    **dict.fromkeys(DESIGNS, lambda text: text == "true" or text or None),
    **{option.name: _READERS[option.kind] for option in RULE_OPTIONS},
}
_GROUPS = ("by", "group", "first", "second", "kind")
_NAMES_COLUMNS = ("where", *DESIGNS)
_SOURCES = ("example", "model", "file", "pasted")
PARAMETERS = (*_SOURCES, "n", "data_seed", *READER_PARAMETERS, "x", "y", *_SETTINGS, *_GROUPS)


def changed_settings(settings: Settings) -> dict[str, str]:
    """Those that differ from the defaults, as a link writes them."""
    options = changed(settings)
    return {name: _written(name, options[name]) for name in _SETTINGS if name in options}


def _written(name: str, value: Any) -> str:
    return value if name in _NAMES_COLUMNS and isinstance(value, str) else as_text(value)


def to_parameters(analysis: Analysis) -> dict[str, str]:
    return {
        **_source_parameters(analysis.source),
        **dict.fromkeys(_opens_with(analysis.source), ""),  # empty, unless given below
        **dict(zip("xy", analysis.columns, strict=False)),
        "statistic": str(analysis.settings.statistic),
        **changed_settings(analysis.settings),
        **_group_parameters(analysis),
    }


def from_parameters(parameters: Mapping[str, str]) -> tuple[Analysis, list[str]]:
    """The analysis as far as the link gives it, and a sentence on each part that was left out."""
    link = _Link(parameters)
    analysis = _starting_point(link)
    with link.reading("x") as x:
        if x is not None:
            analysis = replace(analysis, columns=(x,))
    with link.reading("y") as y:
        if y is not None and not analysis.columns:
            raise InputError("It needs an x beside it.")
        if y is not None:
            analysis = replace(analysis, columns=(analysis.columns[0], y))
    settings = analysis.settings
    if any(name in link for name in DESIGNS):
        settings = with_options(settings, dict.fromkeys(DESIGNS))
    analysis = replace(analysis, settings=link.apply(settings, _SETTINGS))
    return _with_groups(analysis, link), link.problems


def _opens_with(source: Source) -> list[str]:
    """The parameters that an example or a model sets by itself."""
    if isinstance(source, ExampleSource):
        example = get_example(source.name)
        return [*example.settings, *["by"] * bool(example.by)]
    return list(source.model.design) if isinstance(source, SimulatedSource) else []


def _group_parameters(analysis: Analysis) -> dict[str, str]:
    first, second = analysis.compared or (None, None)
    values = (analysis.by, analysis.group, first, second, analysis.kind if first else None)
    return {name: text for name, text in zip(_GROUPS, values, strict=True) if text is not None}


def _with_groups(analysis: Analysis, link: "_Link") -> Analysis:
    readers = {
        "by": lambda text: text or None,
        "group": str,
        "kind": name_in(dict.fromkeys(KINDS, "")),
    }
    analysis = link.apply(analysis, readers)
    with link.reading("first") as first, link.reading("second") as second:
        if first is not None and second is not None:
            return replace(analysis, compared=(first, second))
    if "first" in link or "second" in link:
        link.problems.append("A comparison needs both first and second.")
    return analysis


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
