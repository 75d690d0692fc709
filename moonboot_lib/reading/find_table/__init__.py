"""Second stage: where in the grid the table lies, and what its columns are called."""
