from moonboot_lib.ui.widgets import plain, show_error  # noqa: F401
