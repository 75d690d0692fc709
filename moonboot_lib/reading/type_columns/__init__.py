"""Third stage: the table's cells become columns of numbers or of text."""
