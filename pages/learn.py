"""Why does this work?"""

import moonboot_lib.ui.start as start
from moonboot_lib.ui.lessons.page import current_place, show_lesson

start.guard()
show_lesson(current_place())
