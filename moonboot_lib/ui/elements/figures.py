from moonboot_lib.ui.widgets import show_figure  # noqa: F401
