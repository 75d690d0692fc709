"""The moonboot app. Start it with `moonboot`, or with `streamlit run app.py`."""

from moonboot_lib.ui.analysis.frame import analysis_frame
from moonboot_lib.ui.shell.navigation import navigation

page, info = navigation()
if info.is_analysis:
    analysis_frame()
page.run()
