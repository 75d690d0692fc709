"""`GivenColumn` now lives in `data`."""

from moonboot_lib.sampling.data import GivenColumn

__all__ = ["GivenColumn"]
