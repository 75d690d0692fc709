"""Samples for the tests that need no settings."""

import numpy as np

from moonboot_lib.sampling.data import as_data
from moonboot_lib.sampling.sample import Sample


def as_sample(data):
    """All columns, as independent rows. No value may be missing."""
    table = as_data(data)
    columns = np.array([table.column(name).numbers for name in table.names])
    columns.flags.writeable = False
    return Sample(columns, table.names)
