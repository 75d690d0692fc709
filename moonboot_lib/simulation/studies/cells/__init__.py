"""A study's units of work: a case, a method, and one measurement on many data sets."""
