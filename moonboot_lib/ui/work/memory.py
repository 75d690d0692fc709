from moonboot_lib.ui.running import RESULTS  # noqa: F401
