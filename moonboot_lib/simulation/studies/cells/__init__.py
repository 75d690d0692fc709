"""A study's units of work, each one measurement on many data sets."""
