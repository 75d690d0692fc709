from moonboot_lib.statistics.lookup import name_with_columns  # noqa  SHIM
