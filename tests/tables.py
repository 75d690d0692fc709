"""The example tables, R's answers on them, and what several tests do with a result."""

import json
from pathlib import Path

import numpy as np

from moonboot_lib.examples import load_example

PENGUINS, PUPILS, RIVER = map(load_example, ("penguins", "school_maths", "rio_negro_heights"))
PEERS = json.loads((Path(__file__).parent / "reference" / "r_peers.json").read_text())
ODD_LABELS = ["**a**", "<b>", "=1+1", 'say "no"', "![x](y) $z$"]


def codes(result):
    return {warning.code for warning in result.warnings}


def message(result, code):
    return next(warning.message for warning in result.warnings if warning.code == code)


def numbers(result):
    return result.estimate, *result.confidence_interval


def half_width(result):
    return np.ptp(result.confidence_interval) / 2
