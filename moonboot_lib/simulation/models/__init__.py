"""Models to simulate data from, with the true value of each statistic."""

from moonboot_lib.simulation.models.model import MODELS, PAPER_CASES, Model, ModelLike, get_model

__all__ = ["MODELS", "PAPER_CASES", "Model", "ModelLike", "get_model"]
