from moonboot_lib.statistics.influence import centred  # noqa  SHIM
