"""The controls of a visitor's own study."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.settings import Settings
from moonboot_lib.simulation import MODELS, PAPER_CASES, STUDY_METHODS, Case, Model, Study
from moonboot_lib.simulation.limits import checked_sizes
from moonboot_lib.simulation.models.model import MOST_DIGITS
from moonboot_lib.simulation.studies.cells.cell import Cell
from moonboot_lib.simulation.studies.cells.methods import Method, get_method
from moonboot_lib.statistics import CATALOGUE, FORMULA_HELP, Statistic, get_statistic
from moonboot_lib.ui.analysis.loaded import loaded_analysis
from moonboot_lib.ui.data.model_picker import model_picker
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.elements.widgets import bound
from moonboot_lib.ui.lab.help import HELP
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.sources import SimulatedSource, is_awaited

_OWN_SETTINGS = "own"
_SIZES = (20, 50, 100, 200, 500, 1000, 2000, 5000)
_MOST_SIZES = 12
_LARGEST_SIZE = 10_000  # a data set that has begun cannot be stopped, and visitors share workers
_DATASETS = (100, 200, 500, 1000, 2000, 10_000)


@dataclass(frozen=True)
class Design:
    model: Model = PAPER_CASES["max"].model
    statistic: str = "max"
    true_value: float | None = None
    methods: tuple[str, ...] = ("default", "bickel", "ordinary")
    sizes: tuple[int, ...] = (50, 100, 200, 500)
    n_datasets: int = 500
    confidence_level: float = 0.95
    n_resamples: int = 1000
    seed: int = 1


FIRST_DESIGN = Design()


def own_cells() -> tuple[Sequence[Cell], bool]:
    """Draw the controls. Also says whether this is the quick study that the page opens on."""
    _follow_the_analysis()
    design = _design()
    statistic = get_statistic(design.statistic)
    own = _own_method()
    left, right = st.columns(2)
    with left:
        _statistic_box(design)
        if st.session_state.get("lab_left_behind") == design.statistic:
            st.caption("To study your formula, type it here with x and y for its columns.")
    with right:
        model_picker(design.model, key="lab_model", apply=_set_model, columns=statistic.columns)
    left, right = st.columns(2)
    with left:
        methods = _method_box(design, own)
    with right.container(horizontal=True, vertical_alignment="bottom"):
        _size_box(design)
        with st.popover("More", icon=":material/tune:"):
            _more(design)
    if design.model.true_value(statistic) is None:
        _ask_for_true_value(design, statistic)
    if not methods:
        raise InputError("Choose at least one method to compare.")
    study = Study(
        [Case(design.model, statistic, true_value=design.true_value)],
        design.sizes,
        methods,
        n_datasets=design.n_datasets,
        confidence_level=design.confidence_level,
        n_resamples=design.n_resamples,
        seed=design.seed,
    )
    return study.cells(), design == FIRST_DESIGN


def _design() -> Design:
    return st.session_state.setdefault("lab_design", FIRST_DESIGN)  # type: ignore[no-any-return]


def _change(**fields: Any) -> None:
    st.session_state["lab_design"] = replace(_design(), **fields)


def _set_model(model: Model) -> None:
    _change(model=model, true_value=None)


def _set_statistic(text: str) -> None:
    statistic = get_statistic(text)
    _change(statistic=statistic.expression, true_value=None)
    _set_model(_model_for(statistic, _design().model))


def _model_for(statistic: Statistic, wanted: Model) -> Model:
    """The wanted model if it has a true value for the statistic, or else one that has."""
    papers = [PAPER_CASES[statistic.name].model] if statistic.name in PAPER_CASES else []
    fitting = [
        m for m in (wanted, *papers, *MODELS.values()) if statistic.columns in (None, m.columns)
    ]
    return next((m for m in fitting if m.true_value(statistic) is not None), fitting[0])


def _follow_the_analysis() -> None:
    """Take over the other pages' statistic, model and level whenever they have changed."""
    if not state.has_analysis():
        return
    source, settings = state.current().source, state.current().settings
    model = source.model if isinstance(source, SimulatedSource) else None
    seen = model, settings.statistic, settings.confidence_level
    if st.session_state.get("lab_followed") == seen:
        return
    st.session_state["lab_followed"] = seen
    _change(confidence_level=settings.confidence_level)
    if statistic := _without_column_names(settings):
        paper = PAPER_CASES.get(statistic.name)
        _set_model(model or (paper.model if paper else MODELS["normal"]))
        _set_statistic(statistic.expression)
    st.session_state["lab_left_behind"] = None if statistic else _design().statistic


def _without_column_names(settings: Settings) -> Statistic | None:
    """median(mass) is the median. A model has nothing that mean(mass) / mean(age) could mean."""
    with suppress(InputError):
        return get_statistic(settings.statistic)
    with suppress(InputError):
        if not is_awaited(state.current().source):
            return get_statistic(loaded_analysis().statistic.expression)
    return None


def _own_method() -> Method | None:
    """Only how the interval is made: the rest is about the visitor's table and question."""
    if not state.has_analysis():
        return None
    settings = replace(state.current().without_questions().settings, alternative="two-sided")
    method = get_method(settings)
    return replace(method, label="your settings") if method.options else None


def _ask_for_true_value(design: Design, statistic: Statistic) -> None:
    other = get_statistic(state.statistic_for(design.model))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _field(st.number_input, "True value", "true_value", format="%g", width=200)
        if design.true_value is None and design.model.true_value(other) is not None:
            label = plain(f"Study {other.phrase} instead")
            st.button(label, key="lab_other", on_click=_set_statistic, args=(other.expression,))
    if design.true_value is None:
        raise InputError(
            f"{statistic.opening_phrase} has no true value in this model, or none that moonboot "
            "knows. Enter one, or choose another statistic or model."
        )


def _statistic_box(design: Design) -> None:
    labels = {entry.expression: entry.label for entry in CATALOGUE.values()}
    labels.setdefault(design.statistic, get_statistic(design.statistic).label)
    bound(
        st.selectbox,
        "Statistic",
        key="lab_statistic",
        value=design.statistic,
        apply=_set_statistic,
        options=list(labels),
        format_func=lambda text: labels.get(text, text),
        accept_new_options=True,
        help=f"Choose one, or type a formula and press Enter. {plain(FORMULA_HELP)}",
    )


def _method_box(design: Design, own: Method | None) -> list[Method]:
    offered = {**STUDY_METHODS, **({_OWN_SETTINGS: own} if own else {})}
    chosen = [name for name in design.methods if name in offered]
    bound(
        st.multiselect,
        "Methods to compare",
        key="lab_methods",
        value=chosen,
        apply=lambda names: _change(methods=tuple(names)),
        options=list(offered),
        format_func=lambda name: offered[name].label,
        help=HELP["methods"],
    )
    return [offered[name] for name in chosen]


def _size_box(design: Design) -> None:
    bound(
        st.multiselect,
        "Sizes n",
        key="lab_sizes",
        value=[str(n) for n in design.sizes],
        apply=_set_sizes,
        options=[str(n) for n in sorted({*_SIZES, *design.sizes})],
        accept_new_options=True,
        max_selections=_MOST_SIZES,
        help=HELP["sizes"],
    )


def _more(design: Design) -> None:
    with st.container(horizontal=True):
        options = {"options": _DATASETS, "format_func": "{:,}".format}
        _field(st.selectbox, "Data sets for each point", "n_datasets", "datasets", **options)
        _field(st.number_input, "Confidence level", "confidence_level", step=0.01, format="%g")
    with st.container(horizontal=True):
        _field(st.number_input, "Subsamples", "n_resamples", step=500)
        _field(st.number_input, "Seed", "seed", "study_seed", step=1)
    bound(
        st.selectbox,
        "Rounding",
        key="lab_digits",
        value=design.model.digits or 0,
        apply=lambda digits: _change(model=design.model.with_parameters(digits=digits or None)),
        options=range(MOST_DIGITS + 1),
        format_func=lambda digits: f"to {digits} digit{'s' * (digits > 1)}" if digits else "none",
        help=HELP["digits"],
    )


def _set_sizes(texts: list[str]) -> None:
    digits = [text.replace(",", "").strip() for text in texts]
    sizes = (int(n) if n.isdecimal() and len(n) < 20 else n for n in digits)
    _change(sizes=checked_sizes(sizes, largest=_LARGEST_SIZE))


def _field(
    widget: Callable[..., Any], label: str, field: str, topic: str = "", **options: Any
) -> None:
    def apply(value: Any) -> None:
        value = round(value, 12) if isinstance(value, float) else value
        if hasattr(Settings, field):
            replace(Settings(""), **{field: value})  # refuses a bad value
        _change(**{field: value})

    value = getattr(_design(), field)
    bound(
        widget,
        label,
        key=f"lab_{field}",
        value=value,
        apply=apply,
        help=HELP[topic or field],
        **options,
    )
