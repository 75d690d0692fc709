from moonboot_lib.ui.running import compute  # noqa: F401
from moonboot_lib.ui.widgets import stop_on_bad_input  # noqa: F401
