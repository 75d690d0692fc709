from moonboot_lib.ui.state import SimulatedSource  # noqa: F401


def is_awaited(source):
    return source.is_awaited
