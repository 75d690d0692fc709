"""Spreadsheets. One sheet is built at a time, and only if it is within the limits."""
