"""Modules that a release had elsewhere can still be imported from there."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "arrays": "_support",
    "compiling": "_support.compiling",
    "diagnostics.rate": "diagnostics",
    "diagnostics.rate_estimation": "diagnostics",
    "diagnostics.size": "diagnostics",
    "groups.comparison": "groups",
    "groups.each": "groups",
    "execution": "sampling.execution",
    "export.curves": "export.tables",
    "formatting": "_support.formatting",
    "lazy": "_support",
    "locations": "_support.locations",
    "methods.rate": "methods.rate_fit",
    "methods.warnings": "checks.released",
    **{
        f"methods.warnings.{about}{topic}": "checks.released"
        for about in ("", "about_")
        for topic in ("choices", "data", "rate", "replicates")
    },
    "plots.rate": "plots.rate_figures",
    "plots.size": "plots.size_figures",
    "reading.formats": "reading.file_formats.detection",
    "methods.warnings.warning": "warning",
    "resampling": "sampling.resampler",
    "sample": "sampling.sample",
    "simulation.cases": "simulation.studies.cases",
    "simulation.cell": "simulation.studies.cells",
    "simulation.cluster": "simulation.studies.cluster",
    "simulation.coverage": "simulation.studies.cells",
    "simulation.curve_cell": "simulation.studies.cells",
    "simulation.families": "simulation.models.families",
    "simulation.model_rate": "simulation.models.model_rate",
    "simulation.pair_truth": "simulation.models.truth",
    "simulation.paper_figures": "simulation.studies.presets",
    "simulation.presets": "simulation.studies.presets",
    "simulation.rate_cell": "simulation.studies.cells",
    "simulation.runner": "simulation.studies.runner",
    "simulation.snapshot": "simulation.studies.runner",
    "simulation.store": "simulation.studies.store",
    "simulation.studies.running": "simulation.studies",
    "simulation.studies.running.stored_table": "simulation.studies.store",
    "simulation.study": "simulation.studies.study",
    "simulation.study_methods": "simulation.studies.methods",
    "simulation.tables": "simulation.studies.tables",
    "simulation.truth": "simulation.models.truth",
    "simulation.two_humps": "simulation.models.laws",
    "simulation.workers": "_support.processes",
    "statistics.formula.scope": "statistics.formula.parser",
}
"""From the old path to the present one, both within the package."""

_PREFIX = "moonboot_lib."


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        is_moved = name.startswith(_PREFIX) and name.removeprefix(_PREFIX) in MOVED
        return ModuleSpec(name, self) if is_moved else None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns whatever is registered afterwards, so both paths give one module.
        old = module.__name__
        sys.modules[old] = import_module(_PREFIX + MOVED[old.removeprefix(_PREFIX)])


def serve_old_paths() -> None:
    # First, or the folder that an updated checkout keeps for its old bytecode would be taken.
    sys.meta_path.insert(0, _OldPaths())
