from moonboot_lib.ui import state  # noqa: F401
