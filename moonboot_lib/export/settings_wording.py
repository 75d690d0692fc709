"""The settings that differ from the defaults, as people read them. All of it is plain text."""

from collections.abc import Callable, Mapping
from typing import Any

from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.rate_fit import method_label
from moonboot_lib.methods.size_rules import RULE_OPTIONS, SIZE_RULES

ALTERNATIVE_LABELS = {
    "two-sided": "both ends",
    "less": "only an upper bound",
    "greater": "only a lower bound",
}

_PHRASES: dict[str, Callable[[Any], str]] = {
    "tau": lambda tau: "β estimated" if tau == "estimate" else f"β = {tau:.3g}",
    "m": lambda m: f"m by {SIZE_RULES[m].label}" if m in SIZE_RULES else f"m = {m:,}",
    "interval": lambda kind: f"{INTERVAL_TYPES[kind].label} interval",
    "alternative": ALTERNATIVE_LABELS.__getitem__,
    "correction": lambda _: "no correction for shared rows",
    "replace": lambda _: "drawn with replacement",
    "n_resamples": "{:,} subsamples".format,
    "seed": "seed {}".format,
    "rate_method": lambda method: f"β fitted by the {method_label(method)}",
    "gamma": lambda gamma: f"γ from {gamma[0]:g} to {gamma[-1]:g}",
    "min_m": "no m below {:,}".format,
}


def in_words(options: Mapping[str, Any]) -> list[str]:
    """For the options of the method. Those that say what is analysed are left out.

    >>> in_words({"tau": 0.6, "m": "goetze", "m_range": (10, 40), "where": "x > 1"})
    ['β = 0.6', "m by Götze's method", 'search: 10 to 40']
    """
    labels = {option.name: option.label[0].lower() + option.label[1:] for option in RULE_OPTIONS}
    return [
        _PHRASES[name](value) if name in _PHRASES else _of_a_rule(labels[name], value)
        for name, value in options.items()
        if name in _PHRASES or name in labels
    ]


def _of_a_rule(label: str, value: Any) -> str:
    if isinstance(value, bool):
        return label
    return f"{label}: {' to '.join(map(str, value)) if isinstance(value, tuple) else value}"
