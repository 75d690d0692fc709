"""The designs. Settings, flags, links and the app read this table."""

from moonboot_lib.sampling.designs.clusters import Clusters
from moonboot_lib.sampling.designs.design import Design, Units
from moonboot_lib.sampling.designs.parts import design_for
from moonboot_lib.sampling.designs.rows import IndependentRows
from moonboot_lib.sampling.designs.series import Series
from moonboot_lib.sampling.designs.strata import Strata

__all__ = ["DESIGNS", "Design", "IndependentRows", "Units", "design_for"]

_ENTRIES: tuple[type[Design], ...] = (Clusters, Series, Strata)

DESIGNS = {design.name: design for design in _ENTRIES}
"""Those that can be chosen in place of `IndependentRows`."""
