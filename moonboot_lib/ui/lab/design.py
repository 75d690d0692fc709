"""Which study a visitor looks at. The address holds all of it, so it can be reloaded and sent."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from moonboot_lib._support.options import read_number
from moonboot_lib.errors import InputError
from moonboot_lib.selection import terms
from moonboot_lib.settings import OPTIONS, Settings
from moonboot_lib.simulation import MODELS, PAPER_CASES, STUDY_METHODS, Case, Model, get_model
from moonboot_lib.simulation.limits import checked_datasets, checked_sizes
from moonboot_lib.simulation.studies.methods import OF_A_METHOD, SET_BY_THE_STUDY, get_method
from moonboot_lib.simulation.studies.presets import PRESETS
from moonboot_lib.statistics import CATALOGUE, Statistic, get_statistic
from moonboot_lib.ui import state
from moonboot_lib.ui.analysis.loaded import loaded_analysis
from moonboot_lib.ui.links import LONGEST_VALUE, went_back
from moonboot_lib.ui.state import SimulatedSource

OWN = "own"
"""The study that is no preset, and the method that is made of the visitor's settings."""
MOST_SIZES = 12
_LARGEST_SIZE = 10_000  # a data set that has begun cannot be stopped, and visitors share workers
_OF_A_PRESET = ("full", "seed")
_OF_AN_OWN_STUDY = (
    *("model", "statistic", "true_value", "methods", "sizes", "datasets", *SET_BY_THE_STUDY),
    *(name for name in OF_A_METHOD if OPTIONS[name].topic),
)
"""A link's parameters, in the order in which they are read."""

Options = tuple[tuple[str, Any], ...]


@dataclass(frozen=True)
class Design:
    study: str = OWN
    full: bool = False
    """A preset at the paper's size. Of the fields below, a preset takes only the seed."""
    statistic: str = "max"
    model: Model = PAPER_CASES["max"].model
    true_value: float | None = None
    methods: tuple[str, ...] = ("default", "bickel", "ordinary")
    own_options: Options = ()
    sizes: tuple[int, ...] = (50, 100, 200, 500)
    datasets: int = 500
    confidence_level: float = 0.95
    n_resamples: int = 1000
    seed: int = 1
    follows_analysis: bool = field(default=True, compare=False)
    """Until the visitor designs a study. From then on, nothing changes it but the visitor."""

    def __post_init__(self) -> None:
        checked_datasets(self.datasets)
        Settings("", **{name: getattr(self, name) for name in SET_BY_THE_STUDY})

    @property
    def is_quick(self) -> bool:
        """Whether it is one that the page opens on, which never waits for a start button."""
        return self == FIRST_DESIGN if self.study == OWN else not self.full

    @property
    def is_table(self) -> bool:
        return terms.kind_of(self.statistic) is not None

    def with_statistic(self, text: str) -> "Design":
        """With a model and methods that suit it. A table may go by its kind, such as "dea"."""
        if (kind := terms.kind_of(text)) is None:
            model = _model_for(get_statistic(text), self.model)
            return replace(self, statistic=text, model=model, true_value=None)
        model = next(each for each in (self.model, *MODELS.values()) if kind.name in each.tables)
        return replace(
            self,
            statistic=Case(model, text).statistic.expression,
            model=model,
            true_value=None,
            methods=tuple(n for n in self.methods if n == OWN or STUDY_METHODS[n].suits_tables)
            or ("default",),
        )

    def with_model(self, model: Model) -> "Design":
        """A table takes that model's columns."""
        design = replace(self, model=model, true_value=None)
        if not self.is_table:
            return design
        kind, _, _, options = terms.read_model(self.statistic)
        return replace(design, statistic=model.table_statistic(kind.name, options))


FIRST_DESIGN = Design()


def open_design() -> tuple[Design, list[str]]:
    """The design for this run of the page, and what was wrong with its link, if anything.

    The address counts on arrival and after Back or Forward. At other times it may lag.
    """
    link, design = st.query_params.to_dict(), current()
    if "study" in link and ("lab_design" not in st.session_state or went_back()):
        design, st.session_state["lab_link_problems"] = from_link(link, design)
    if design.follows_analysis:
        fresh = replace(FIRST_DESIGN, study=design.study, full=design.full, seed=design.seed)
        design = like_the_analysis(fresh) or fresh
    st.session_state["lab_design"] = design
    if to_link(design) != link:
        st.query_params.from_dict(to_link(design))
    return design, st.session_state.get("lab_link_problems", [])


def current() -> Design:
    return st.session_state.get("lab_design", FIRST_DESIGN)  # type: ignore[no-any-return]


def use(design: Design) -> None:
    """A change that the visitor made."""
    if design.study == current().study == OWN:
        design = replace(design, follows_analysis=False)
    st.session_state.update(lab_design=design, lab_link_problems=[])


def change(**fields: Any) -> None:
    use(replace(current(), **fields))


def like_the_analysis(design: Design) -> Design | None:
    """With the other pages' statistic, model and level. None if a model cannot serve them."""
    with suppress(InputError):
        if state.has_analysis() and (statistic := _without_column_names()):
            source, level = state.current().source, state.current().settings.confidence_level
            model = PAPER_CASES[statistic].model if statistic in PAPER_CASES else MODELS["normal"]
            model = source.model if isinstance(source, SimulatedSource) else model
            return replace(design, model=model, confidence_level=level).with_statistic(statistic)
    return None


def options_of_the_analysis() -> Options:
    """Only how the interval is made: the rest is about the visitor's table and question."""
    if not state.has_analysis():
        return ()
    return get_method(replace(state.current().settings, alternative="two-sided")).options


def _without_column_names() -> str | None:
    """median(mass) is the median. A model has nothing that mean(mass) / mean(age) could mean."""
    text, source = str(state.current().settings.statistic), state.current().source
    if kind := terms.kind_of(text):
        return text if isinstance(source, SimulatedSource) else kind.name
    try:
        statistic = get_statistic(text)
    except InputError:
        if source.is_awaited:
            raise
        statistic = get_statistic(loaded_analysis().statistic.expression)
    return statistic.expression if statistic.for_sample is None else None


def _model_for(statistic: Statistic, wanted: Model) -> Model:
    """The wanted model if it has a true value for the statistic, or else one that has.

    Editing a formula never takes the model away, as long as it has the columns.
    """
    if statistic.name not in CATALOGUE and statistic.columns in (None, wanted.columns):
        return wanted
    papers = [PAPER_CASES[statistic.name].model] if statistic.name in PAPER_CASES else []
    fitting = [
        m for m in (wanted, *papers, *MODELS.values()) if statistic.columns in (None, m.columns)
    ]
    if not fitting:
        raise InputError(f"No model has the columns that {statistic.phrase} takes.")
    return next((m for m in fitting if m.true_value(statistic) is not None), fitting[0])


def to_link(design: Design) -> dict[str, str]:
    """The parameters' names are public: never change one."""
    if design.study != OWN:
        changed = [n for n in _OF_A_PRESET if getattr(design, n) != getattr(FIRST_DESIGN, n)]
        return {"study": design.study} | {n: str(getattr(design, n)).lower() for n in changed}
    options = {name: getattr(design, name) for name in SET_BY_THE_STUDY} | dict(design.own_options)
    return {
        "study": OWN,
        "statistic": design.statistic,
        "model": design.model.expression,
        **({} if design.true_value is None else {"true_value": repr(design.true_value)}),
        "methods": ",".join(design.methods),
        "sizes": ",".join(map(str, design.sizes)),
        "datasets": str(design.datasets),
        **{name: OPTIONS[name].write(value) for name, value in options.items()},
    }


def from_link(link: Mapping[str, str], design: Design) -> tuple[Design, list[str]]:
    """`design` as the link changes it, and a sentence on each part that had to be left out."""
    if (study := link["study"]) not in (OWN, *PRESETS):
        return replace(design, study=OWN), ["That link names no study. Choose one below."]
    if link == to_link(replace(design, study=study)):
        return replace(design, study=study), []
    parts = [name for name in (_OF_AN_OWN_STUDY if study == OWN else _OF_A_PRESET) if name in link]
    if study == OWN and parts:
        design = replace(FIRST_DESIGN, follows_analysis=False)
    design, problems = replace(design, study=study, full=False, seed=FIRST_DESIGN.seed), []
    for name in parts:
        try:
            design = _with_parameter(design, name, link[name])
        except InputError as error:
            problems.append(f"The link's {name}={link[name]:.60} was left out. {error}")
    if "model" in parts:  # even if the statistic has no true value in it
        with suppress(InputError):
            design = replace(design, model=get_model(link["model"]))
    if OWN in design.methods and not design.own_options:
        design = replace(design, methods=tuple(name for name in design.methods if name != OWN))
    return design, problems


def _with_parameter(design: Design, name: str, text: str) -> Design:
    if len(text) > LONGEST_VALUE:
        raise InputError(f"It is longer than {LONGEST_VALUE:,} characters.")
    value: Any
    match name:
        case "statistic":
            return design.with_statistic(text)
        case "model":
            value = get_model(text)
        case "full":
            value = text == "true"
        case "true_value":
            if not abs(value := read_number(text)) < 1e300:
                raise InputError("It must be a finite number.")
        case "methods":
            value = tuple(dict.fromkeys(filter(None, text.split(","))))
            if not set(value) <= {OWN, *STUDY_METHODS}:
                raise InputError(f"The methods are {', '.join(STUDY_METHODS)} and {OWN}.")
        case "sizes":
            value = read_sizes(text.split(","))
        case "datasets":
            value = checked_datasets(read_number(text))
        case _:
            value = OPTIONS[name].read(text)
    if name in OF_A_METHOD:
        options = dict(design.own_options) | {name: value}
        return replace(design, own_options=get_method(Settings("", **options)).options)
    return replace(design, **{name: value})


def read_sizes(texts: list[str]) -> tuple[int, ...]:
    if len(texts) > MOST_SIZES:
        raise InputError(f"A study on this page may have {MOST_SIZES} sizes.")
    digits = [text.replace(",", "").strip() for text in texts]
    sizes = (int(n) if n.isdecimal() and len(n) < 20 else n for n in digits)
    return checked_sizes(sizes, largest=_LARGEST_SIZE)
