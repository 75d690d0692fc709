from moonboot_lib.statistics.catalogue.frontier import Frontier, shortfalls  # noqa  SHIM
