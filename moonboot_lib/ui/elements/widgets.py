from moonboot_lib.ui.widgets import bound  # noqa: F401
