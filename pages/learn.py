"""Why does this work?"""

from moonboot_lib.ui.elements.widgets import linked_pills
from moonboot_lib.ui.lessons import LESSONS, show_lesson
from moonboot_lib.ui.shell.navigation import guard

guard()
chosen = linked_pills(
    "Lesson",
    {key: f"{number} · {lesson.name}" for number, (key, lesson) in enumerate(LESSONS.items(), 1)},
    parameter="lesson",
    key="lesson",
    unknown="That link names no lesson. Here is the first one.",
    label_visibility="collapsed",
)
show_lesson(LESSONS[chosen])
