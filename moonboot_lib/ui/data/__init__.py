"""Choosing, reading and previewing the data."""
