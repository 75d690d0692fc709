"""Spreadsheets. Each is measured first, because its library builds a sheet whole."""
