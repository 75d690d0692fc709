from moonboot_lib.statistics.exact import as_a_share, count_behind  # noqa  SHIM
