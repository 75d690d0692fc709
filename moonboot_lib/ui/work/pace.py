from moonboot_lib.ui.pace import Pace, duration, projection  # noqa: F401
