"""Models with known true values, and coverage studies on them."""

from moonboot_lib.simulation.models.family import ModelParameter
from moonboot_lib.simulation.models.model import MODELS, PAPER_CASES, Model, ModelLike, get_model
from moonboot_lib.simulation.models.model_rate import rate_from_model
from moonboot_lib.simulation.studies.cases import Case
from moonboot_lib.simulation.studies.methods import STUDY_METHODS
from moonboot_lib.simulation.studies.store import read_study
from moonboot_lib.simulation.studies.study import Study, iter_study, run_study

__all__ = [
    "MODELS",
    "PAPER_CASES",
    "STUDY_METHODS",
    "Case",
    "Model",
    "ModelLike",
    "ModelParameter",
    "Study",
    "get_model",
    "iter_study",
    "rate_from_model",
    "read_study",
    "run_study",
]
