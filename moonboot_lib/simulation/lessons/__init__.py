"""The numbers behind the lessons: one module each, on data whose truth is known."""
