"""The designs. Settings, flags, links and the app read this table."""

from typing import Any

from moonboot_lib.errors import InputError
from moonboot_lib.sampling.designs.clusters import Clusters
from moonboot_lib.sampling.designs.design import Design, IndependentRows, Units
from moonboot_lib.sampling.designs.series import Series
from moonboot_lib.sampling.designs.strata import Strata
from moonboot_lib.sampling.designs.survey import Survey

__all__ = ["DESIGNS", "Design", "IndependentRows", "Units", "design_for"]

DESIGNS: dict[str, type[Design]] = {kind.name: kind for kind in (Clusters, Series, Strata)}
"""Those that can be chosen in place of `IndependentRows`."""


def design_for(settings: Any) -> type[Design]:
    """The kind of design that the parts named in `Settings` make."""
    parts = ("cluster", "strata", "weights", "counts")
    given = [name for name in parts if getattr(settings, name) is not None]
    if settings.time is not None:
        if given:
            raise InputError(
                f"{given[0]} and time cannot be combined: a series has one row for each time, and "
                "all count the same. Clusters already allow for any order within them. For several "
                "series, analyse each on its own."
            )
        return Series
    if "weights" in given or {"cluster", "strata"} <= set(given):
        return Survey
    return Clusters if "cluster" in given else Strata if "strata" in given else IndependentRows
