"""The moonboot app. Start it with `moonboot`, or with `streamlit run app.py`."""

import moonboot_lib.ui.start as start

start.run()
