"""The controls of a study: a preset's few, or those of the visitor's own."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib._support.formatting import counted
from moonboot_lib.errors import InputError
from moonboot_lib.selection import terms
from moonboot_lib.settings import OPTIONS, Settings
from moonboot_lib.simulation import MODELS, STUDY_METHODS, Case, Model, Study
from moonboot_lib.simulation.models.model import MOST_DIGITS
from moonboot_lib.simulation.studies.cells import Cell
from moonboot_lib.simulation.studies.methods import Method, get_method
from moonboot_lib.simulation.studies.presets import PRESETS
from moonboot_lib.statistics import CATALOGUE, Statistic, get_statistic, with_parameter
from moonboot_lib.ui import state
from moonboot_lib.ui.data.source_picker import model_picker
from moonboot_lib.ui.lab import design as designs
from moonboot_lib.ui.lab.design import MOST_SIZES, OWN, Design, change, read_sizes
from moonboot_lib.ui.lab.help import HELP
from moonboot_lib.ui.links import LONGEST_VALUE
from moonboot_lib.ui.widgets import Apply, bound, plain

_FORMULA = "(formula)"  # no catalogue name can look like this
_FIRST_FORMULA = "quantile(x, 0.9) - median(x)"
_SIZES = (20, 50, 100, 200, 500, 1000, 2000, 5000)
_DATASETS = (100, 200, 500, 1000, 2000, 10_000)
_DATASETS_LABEL = "Data sets for each point"


def _box(
    widget: Callable[..., Any], label: str, name: str, value: Any, apply: Apply, **more: Any
) -> None:
    """The name gives its key, and by default its help."""
    more.setdefault("help", HELP.get(name))
    bound(widget, label, value, apply, key=f"lab_{name}", **more)


def _field(widget: Callable[..., Any], label: str, name: str, **more: Any) -> None:
    """For the design's number of this name."""

    def apply(number: float | None) -> None:
        change(**{name: number and round(number, 12)})

    _box(widget, label, name, getattr(designs.current(), name), apply, **more)


def choose_study(design: Design, link_problems: Sequence[str]) -> None:
    titles = {OWN: "Your own", **{name: preset.title for name, preset in PRESETS.items()}}
    with st.container():
        _box(
            st.pills,
            "Your own study, or one of the paper's",
            "study",
            design.study,
            lambda name: change(study=name, full=False),
            options=titles,
            required=True,
        )
        for problem in link_problems:
            st.warning(plain(problem))


def preset_cells(design: Design, place: DeltaGenerator) -> Sequence[Cell]:
    """Draw the preset's finding, and its controls at `place`."""
    preset = PRESETS[design.study]
    st.markdown(f"**The paper found:** {plain(preset.finding)}")
    with place.container(horizontal=True, vertical_alignment="bottom"):
        if preset.quick != preset.full:
            efforts = {
                False: f"{preset.quick.n_datasets:,} (quick)",
                True: f"{preset.full.n_datasets:,} (as in the paper)",
            }
            _box(
                st.segmented_control,
                _DATASETS_LABEL,
                f"effort_{preset.name}",
                design.full,
                lambda full: change(full=full),
                options=efforts,
                required=True,
                help=HELP["datasets"],
            )
        _field(st.number_input, "Seed", "seed", step=1, width=120)
    return preset.cells(full=design.full, seed=design.seed)


def own_cells(design: Design) -> Sequence[Cell]:
    """Draw the controls."""
    statistic = None if design.is_table else get_statistic(design.statistic)
    left, right = st.columns(2)
    with left:
        _statistic_boxes(design, statistic)
    with right:
        model_picker(
            design.model,
            key="lab_model",
            apply=lambda model: designs.use(designs.current().with_model(model)),
            among=_models_for(design, statistic),
        )
    left, right = st.columns(2)
    with left:
        methods = _method_box(design)
    with right.container(horizontal=True, vertical_alignment="bottom"):
        _box(
            st.multiselect,
            "Sizes n",
            "sizes",
            [str(n) for n in design.sizes],
            lambda texts: change(sizes=read_sizes(texts)),
            options=[str(n) for n in sorted({*_SIZES, *design.sizes})],
            accept_new_options=True,
            max_selections=MOST_SIZES,
        )
        with st.popover("More", icon=":material/tune:"):
            _more(design)
    with st.container():
        _relate_to_the_analysis(design)
    if statistic and (design.true_value is not None or design.model.true_value(statistic) is None):
        _ask_for_true_value(design, statistic)
    if not methods:
        raise InputError("Choose at least one method to compare.")
    return Study(
        [Case(design.model, design.statistic, true_value=design.true_value)],
        design.sizes,
        methods,
        n_datasets=design.datasets,
        confidence_level=design.confidence_level,
        n_resamples=design.n_resamples,
        seed=design.seed,
    ).cells()


def _models_for(design: Design, statistic: Statistic | None) -> list[str]:
    def suits(model: Model) -> bool:
        if statistic is None:
            return terms.read_model(design.statistic).kind.name in model.tables
        return statistic.columns in (None, model.columns) and not model.tables

    return [name for name, model in MODELS.items() if suits(model) or name == design.model.name]


def _set_statistic(text: str) -> None:
    designs.use(designs.current().with_statistic(text))


def _statistic_boxes(design: Design, statistic: Statistic | None) -> None:
    """`statistic` is None for a table."""
    entries = {name: entry for name, entry in CATALOGUE.items() if entry.for_sample is None}
    # A family's label holds the value of its parameter.
    labels = {n: n.replace("_", " ") if e.parameter else e.label for n, e in entries.items()}
    labels |= {name: kind.label for name, kind in terms.MODELS.items() if name not in entries}
    labels[_FORMULA] = "your own formula"
    texts = {name: entry.expression for name, entry in entries.items()}
    if statistic is None:
        chosen = terms.read_model(design.statistic).kind.name
    elif texts.get(statistic.name) and design.statistic == statistic.expression:
        chosen = statistic.name
    else:  # "mean(x)" is the list's mean too, but whoever typed it is still writing a formula
        chosen, st.session_state["lab_last_formula"] = _FORMULA, design.statistic
    texts[_FORMULA] = st.session_state.get("lab_last_formula", _FIRST_FORMULA)

    def choose(name: str) -> None:
        _set_statistic(texts.get(name, name))

    with st.container(horizontal=True):
        _box(st.selectbox, "Statistic", "statistic", chosen, choose, options=labels)
        if statistic is None or chosen == _FORMULA:
            more = {"max_chars": LONGEST_VALUE, "help": HELP["formula" if statistic else "table"]}
            _box(st.text_input, "Formula", "formula", design.statistic, _set_statistic, **more)
        elif parameter := statistic.parameter:
            _box(
                st.number_input,
                parameter.label,
                f"parameter_of_{chosen}",
                parameter.value,
                lambda p: _set_statistic(with_parameter(chosen, round(p, 12)).expression),
                step=0.05,
                format="%g",
                help=f"Strictly between {parameter.low:g} and {parameter.high:g}.",
            )


def _relate_to_the_analysis(design: Design) -> None:
    """A study of one's own never follows the other pages by itself, but it can on request."""
    if not state.has_analysis() or state.current() == state.example_analysis(state.FIRST_EXAMPLE):
        return
    other = designs.like_the_analysis(design)
    if other is None and design.follows_analysis:
        st.caption(
            "No model here suits the statistic of your analysis. To study a formula, choose "
            "“your own formula”, and write it with x and y."
        )
    elif other is not None and other != design:
        st.button(
            "Study the statistic of the analysis pages instead",
            key="lab_follow",
            type="tertiary",
            icon=":material/input:",
            on_click=designs.use,
            args=(other,),
            help="Takes their statistic and level, and a model that suits them.",
        )


def _ask_for_true_value(design: Design, statistic: Statistic) -> None:
    other = get_statistic("mean" if design.model.tables else design.model.first_statistic)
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


def _method_box(design: Design) -> list[Method]:
    """Once "your settings" are chosen, they stay as they were then."""
    options = design.own_options if OWN in design.methods else designs.options_of_the_analysis()
    offered = {
        name: method
        for name, method in STUDY_METHODS.items()
        if method.suits_tables or not design.is_table or name in design.methods
    }
    if options:
        offered[OWN] = replace(get_method(Settings("", **dict(options))), label="your settings")
    _box(
        st.multiselect,
        "Methods to compare",
        "methods",
        list(design.methods),
        lambda names: change(methods=tuple(names), own_options=options * (OWN in names)),
        options={name: method.label for name, method in offered.items()},
    )
    if OWN in design.methods:
        phrases = "; ".join(OPTIONS[name].phrase(value) for name, value in options)
        st.caption(plain(f"Your settings: {phrases}."))
    return [offered[name] for name in design.methods]


def _more(design: Design) -> None:
    with st.container(horizontal=True):
        counts = {count: f"{count:,}" for count in sorted({*_DATASETS, design.datasets})}
        _field(st.selectbox, _DATASETS_LABEL, "datasets", options=counts)
        _field(st.number_input, "Confidence level", "confidence_level", step=0.01, format="%g")
    with st.container(horizontal=True):
        _field(st.number_input, "Number of subsamples", "n_resamples", step=500)
        _field(st.number_input, "Seed", "seed", step=1)
    roundings = {count: f"to {counted(count, 'digit')}" for count in range(1, MOST_DIGITS + 1)}
    _box(
        st.selectbox,
        "Rounding",
        "digits",
        design.model.digits or 0,
        lambda digits: change(model=design.model.with_parameters(digits=digits or None)),
        options={0: "none", **roundings},
    )
