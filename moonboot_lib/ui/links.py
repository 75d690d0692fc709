"""An analysis as URL parameters, and back. Their names and values are public: never change one."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from typing import Any

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.reading.overrides import DECIMAL_MARKS, SEPARATORS
from moonboot_lib.settings import ALL_OPTIONS, OPTIONS, QUESTION_OPTIONS, Settings, changed
from moonboot_lib.simulation import get_model
from moonboot_lib.ui import state
from moonboot_lib.ui.state import Analysis, ExampleSource, Focus, OwnSource, SimulatedSource

LONGEST_VALUE = 2000
_LARGEST_WHOLE_NUMBER = 2**53 - 1  # a browser holds no larger one exactly
_NAMES = OPTIONS["columns"]  # reads and writes any list of names


def read_codes(text: str) -> tuple[str, ...] | None:
    """Missing codes as they are typed. A comma parts them only where it can mark no decimals.

    >>> read_codes("-99,99; refused, 999,-1")
    ('-99,99', 'refused', '999', '-1')
    """
    codes = (code.strip() for code in re.split(r";|,(?!\d)|(?<!\d),", text))
    return tuple(dict.fromkeys(filter(None, codes))) or None


def _read_whole(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) <= _LARGEST_WHOLE_NUMBER):
        raise InputError(f"It must be a whole number from 0 to {_LARGEST_WHOLE_NUMBER:,}.")
    return int(text)


def _read_one_of(names: Collection[str], text: str) -> str:
    if text not in names:
        raise InputError(f"It must be one of {', '.join(names)}.")
    return text


_READER_OPTIONS: dict[str, Callable[[str], Any]] = {
    "sheet": str,
    "separator": partial(_read_one_of, SEPARATORS),
    "decimal": partial(_read_one_of, DECIMAL_MARKS),
    "encoding": str,
    "header": _read_whole,
    "missing": read_codes,
    "text": _NAMES.read,
}
_OPTIONS = {name: option for name, option in ALL_OPTIONS.items() if option.topic or name == "kind"}
_SOURCES = ("example", "model", "file", "pasted")
_OF_THE_DATA = (*_SOURCES, "n", "data_seed", *_READER_OPTIONS)
PARAMETERS = (
    *_OF_THE_DATA,
    *("columns", "x", "y", "statistic", *_OPTIONS, "first", "second", *Focus._fields),
)
"""In the order in which they are applied."""


def read_address() -> None:
    """On arrival, and after the browser's Back or Forward button.

    At other times the address may lag behind the visitor's last change.
    """
    parameters = st.query_params.to_dict()
    if not state.has_analysis() or (went_back() and parameters.keys() & set(PARAMETERS)):
        analysis, problems = from_parameters(parameters)
        state.use_with_known_content(analysis)
        title = "Part of this link could not be used, so this may not be the sender's analysis."
        state.visit().notice = state.current(), title, problems


def write_address() -> None:
    parameters = to_parameters(state.current())
    if parameters != st.query_params.to_dict():
        st.query_params.from_dict(parameters)


def went_back() -> bool:
    """Only Streamlit's private parts tell. Without them, Back does not undo a change."""
    try:
        from streamlit.runtime.scriptrunner import get_script_run_ctx
    except ImportError:
        return False
    return bool(getattr(get_script_run_ctx(), "is_history_navigation", False))


def to_parameters(analysis: Analysis) -> dict[str, str]:
    source, columns, question = analysis.source, analysis.columns, analysis.question
    # An option that an example or a model sets by itself is written even if it is empty.
    if isinstance(source, ExampleSource):
        parameters = {"example": source.name}
        parameters |= dict.fromkeys(_options_of(state.example_analysis(source.name)), "")
    elif isinstance(source, SimulatedSource):
        parameters = {"model": source.model.expression, "n": str(source.n)}
        parameters["data_seed"] = str(source.seed)
        parameters |= dict.fromkeys(_options_of(state.model_analysis(source)), "")
    else:
        parameters = {source.kind: "true" if source.name is None else source.name}
        for name, value in vars(source.overrides).items():
            if value is not None:
                parameters[name] = ";".join(value) if name == "missing" else _NAMES.write(value)
    if len(columns) > 2:
        parameters["columns"] = _NAMES.write(columns)
    else:
        parameters |= zip("xy", columns, strict=False)
    parameters["statistic"] = str(analysis.settings.statistic)
    parameters |= _options_of(analysis)
    if question.compared:
        first, second = map(str, question.compared)
        parameters |= {"first": first, "second": second, "kind": question.kind}
    return parameters | {k: v for k, v in analysis.focus._asdict().items() if v is not None}


def _options_of(analysis: Analysis) -> dict[str, str]:
    options = changed(analysis.settings) | changed(analysis.question)
    return {name: _OPTIONS[name].write(options[name]) for name in options if name in _OPTIONS}


def from_parameters(parameters: Mapping[str, str]) -> tuple[Analysis, list[str]]:
    """The analysis as far as the link gives it, and a sentence on each part that was left out."""
    given, problems = {}, []
    for name, text in parameters.items():
        if name in PARAMETERS and len(text) > LONGEST_VALUE:
            problems.append(f"{name} is longer than {LONGEST_VALUE:,} characters.")
        elif name in PARAMETERS:
            given[name] = text
        # Mail programs add parameters of their own, so only a near miss is worth a word.
        elif near := get_close_matches(name[:60].lower(), PARAMETERS, 1, 0.66):
            problems.append(f"There is no parameter {name!r:.60}; is it {near[0]}?")
    sources = [name for name in _SOURCES if name in given]
    if len(sources) > 1:
        problems.append(f"It names several sources of data; {sources[0]} is used.")

    analysis = state.example_analysis(state.FIRST_EXAMPLE)
    for name in (name for name in PARAMETERS if name in given and name not in sources[1:]):
        try:
            step = _with_data if name in _OF_THE_DATA else _with_question
            analysis = step(analysis, name, given[name])
        except InputError as error:
            problems.append(f"{name}={given[name]:.60}: {error}")
        # The link's own design and groups replace those that an example or a model opens with.
        if name in _SOURCES and given.keys() & set(state.COLLECTED):
            analysis = analysis.having(**dict.fromkeys(state.COLLECTED))
        if name in _SOURCES and "across" in given:
            analysis = analysis.having(by=None)
    if "first" in given and "second" in given:
        analysis = analysis.having(compared=(given["first"], given["second"]))
    elif "first" in given or "second" in given:
        problems.append("A comparison needs both first and second.")
    return replace(analysis, focus=Focus(*map(given.get, Focus._fields))), problems


def _with_data(analysis: Analysis, name: str, text: str) -> Analysis:
    if name == "example":
        return state.example_analysis(text)
    if name == "model":
        return state.model_analysis(SimulatedSource(get_model(text)))
    if name in ("file", "pasted"):
        return Analysis(OwnSource(text if name == "file" else None), Settings("mean"))
    source = analysis.source
    if isinstance(source, OwnSource) and name in _READER_OPTIONS:
        source = source.overriding(name, _READER_OPTIONS[name](text))
    elif isinstance(source, SimulatedSource) and name == "n":
        source = replace(source, n=_read_whole(text))
    elif isinstance(source, SimulatedSource) and name == "data_seed":
        source = replace(source, seed=_read_whole(text))
    return replace(analysis, source=source)


def _with_question(analysis: Analysis, name: str, text: str) -> Analysis:
    if name == "columns":
        return replace(analysis, columns=_NAMES.read(text) or analysis.columns)
    if name == "x":
        return replace(analysis, columns=(text,))
    if name == "y":
        if not analysis.columns:
            raise InputError("It needs an x beside it.")
        return replace(analysis, columns=(analysis.columns[0], text))
    if name == "statistic":
        return analysis.having(statistic=text)
    if name not in _OPTIONS:
        return analysis
    value = _OPTIONS[name].read(text) if text else _OPTIONS[name].default
    if isinstance(value, int) and value > _LARGEST_WHOLE_NUMBER:
        raise InputError(f"It must be at most {_LARGEST_WHOLE_NUMBER:,}.")
    if name in QUESTION_OPTIONS:
        return analysis.having(**{name: value})
    # Not `having`: of two designs that rule each other out, the link's second is to be refused.
    return replace(analysis, settings=replace(analysis.settings, **{name: value}))
