from moonboot_lib.ui.pace import CAP_VARIABLE, allowance, max_seconds  # noqa: F401
