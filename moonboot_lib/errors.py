"""The one exception that users of the library need to catch."""


class InputError(ValueError):
    """The data or a setting cannot be used.

    Parameters
    ----------
    message : str
        Plain text that names the cause, fit to show to whoever gave the input.

    Examples
    --------
    >>> import moonboot_lib as mb
    >>> try:
    ...     mb.analyze([1, 2, 3], "mean")
    ... except mb.InputError as error:
    ...     print(error)
    Too few rows: the data have 3, and at least 5 are needed.
    """
