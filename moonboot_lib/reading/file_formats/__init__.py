"""Each file format, taken through the stages from its bytes to a table."""
