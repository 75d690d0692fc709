"""One flag for each field of `Settings`."""

import argparse
from fractions import Fraction
from typing import Any

from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.rate_fit import RATE_METHODS
from moonboot_lib.methods.size_rules import SIZE_RULES, Option, SizeRule
from moonboot_lib.settings import DEFAULTS, Settings
from moonboot_lib.statistics import StatisticLike


def _number_or_word(text: str) -> float | str:
    """`Settings` knows which words are allowed, and says so."""
    try:
        # Fraction would spell out an exponent such as 1e999999999 digit by digit.
        value = float(Fraction(text) if "/" in text else text)
    except (ValueError, ArithmeticError):
        return text
    return int(value) if value.is_integer() else value


def _flag(summary: str, metavar: str | tuple[str, ...], kind: Any, **more: Any) -> dict[str, Any]:
    return {"help": summary, "metavar": metavar, "type": kind, **more}


def _switch(summary: str) -> dict[str, Any]:
    return {"help": summary, "action": argparse.BooleanOptionalAction}


def _rule_flag(rule: SizeRule, option: Option) -> dict[str, Any]:
    summary = f"{rule.name}: {option.explanation.removesuffix('.')}"
    if option.kind is tuple:
        return _flag(summary, ("LOW", "HIGH"), int, nargs=2)
    return _switch(summary) if option.kind is bool else _flag(summary, "N", option.kind)


_GROUPS = {
    "the interval": {
        "confidence_level": _flag("a share between 0 and 1", "LEVEL", _number_or_word),
        "interval": _flag(
            f"{', '.join(INTERVAL_TYPES)} (default: the one that suits the statistic)", "TYPE", str
        ),
        "m": _flag(
            f"the subsample size, or a method to choose it: {', '.join(SIZE_RULES)} (default: "
            "set from the number of rows)",
            "M",
            _number_or_word,
        ),
        "tau": _flag(
            "the exponent of the rate n^BETA, such as 0.5 or 1/3, or 'estimate' (default: from "
            "theory where that knows it, otherwise estimated)",
            "BETA",
            _number_or_word,
        ),
        "correction": _switch("allow for the smaller spread of draws without replacement"),
        "replace": _switch("draw with replacement"),
        "n_resamples": _flag("the number of subsamples at each size", "R", int),
        "seed": _flag("fixes every random draw", "N", int),
    },
    "estimating the rate": {
        "rate_method": _flag(" or ".join(RATE_METHODS), "METHOD", str),
        "gamma": _flag("fit at sizes n^G; two values are a range's ends", "G", float, nargs="+"),
        "min_m": _flag("the smallest size tried, also in choosing m", "M", int),
    },
    "choosing m": {
        option.name: _rule_flag(rule, option)
        for rule in SIZE_RULES.values()
        for option in rule.options
    },
}


def add_settings_flags(parser: argparse.ArgumentParser) -> None:
    for title, flags in _GROUPS.items():
        group = parser.add_argument_group(title)
        for name, options in flags.items():
            default = DEFAULTS[name]
            shown = ("off", "on")[default] if isinstance(default, bool) else default
            summary = options["help"] + ("" if default is None else f" (default: {shown})")
            flag = "--" + name.replace("_", "-")
            group.add_argument(flag, **{**options, "help": summary, "default": default})


def settings_from(args: argparse.Namespace, statistic: StatisticLike) -> Settings:
    return Settings(
        statistic, **{name: getattr(args, name) for name in DEFAULTS if hasattr(args, name)}
    )
