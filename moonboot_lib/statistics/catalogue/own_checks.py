from moonboot_lib.statistics.catalogue.relations import negative_xi, weak_change  # noqa  SHIM
from moonboot_lib.statistics.catalogue.summaries import tied_windows  # noqa
