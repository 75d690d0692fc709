"""Formats whose columns carry their own names and types, so that no table has to be found."""
