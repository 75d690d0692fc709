"""Why does this work?"""

import moonboot_lib.ui.start as start
from moonboot_lib.ui.lessons import LESSONS
from moonboot_lib.ui.lessons.layout import show_lesson
from moonboot_lib.ui.lessons.place import current_place

start.guard()
show_lesson(current_place(LESSONS))
