from moonboot_lib.ui.glossary import HELP  # noqa: F401
