"""Where every run of the app begins. app.py and each page import this before anything else.

Two first visitors run in two threads. If those import a package's modules in different orders,
Python may hand one of them a half-made module. So this module imports the whole app, and the
second thread waits for it.
"""

import pkgutil
from importlib import import_module

from moonboot_lib import ui
from moonboot_lib.ui.analysis.frame import analysis_frame
from moonboot_lib.ui.navigation import guard, navigation
from moonboot_lib.ui.running import stopping_unwanted_jobs

__all__ = ["guard", "run"]

for _module in pkgutil.walk_packages(ui.__path__, f"{ui.__name__}."):
    import_module(_module.name)


def run() -> None:
    page, info = navigation()
    with stopping_unwanted_jobs():
        if info.is_analysis:
            analysis_frame()
        page.run()
