from moonboot_lib.ui.navigation import PAGES, page_file  # noqa: F401
