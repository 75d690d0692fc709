"""The old path."""

from moonboot_lib.simulation.studies.cells.cases import Case as Case
