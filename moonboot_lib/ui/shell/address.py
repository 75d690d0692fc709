from moonboot_lib.ui.links import went_back  # noqa: F401
