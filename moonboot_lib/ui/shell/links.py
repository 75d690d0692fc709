from moonboot_lib.ui.links import LONGEST_VALUE, from_parameters, to_parameters  # noqa: F401
