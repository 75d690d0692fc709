"""Why does this work?"""

from moonboot_lib.ui.lessons import LESSONS
from moonboot_lib.ui.lessons.layout import show_lesson
from moonboot_lib.ui.lessons.place import current_place
from moonboot_lib.ui.shell.navigation import guard

guard()
show_lesson(current_place(LESSONS))
