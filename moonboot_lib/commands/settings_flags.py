"""One flag for each option of `Settings` and `Question`, made from its declaration."""

import argparse
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from moonboot_lib._support.options import Option
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.dates import period_of
from moonboot_lib.settings import (
    ALL_OPTIONS,
    INTERVAL,
    OPTIONS,
    QUESTION_OPTIONS,
    RATE,
    ROWS,
    SIZE,
    TABLE,
    Question,
    Settings,
    reworded,
)
from moonboot_lib.statistics import StatisticLike


def _number_or_date(text: str) -> float | np.datetime64:
    with suppress(ValueError):
        return float(text)
    with suppress(InputError):
        return period_of(text)[0]
    raise InputError(f"It must be a number, or a date such as 2024-01-31, not {text!r:.60}.")


_DECLARED = dict(ALL_OPTIONS)
_DECLARED["null"] = replace(_DECLARED["null"], word=_number_or_date)
# A study measures two-sided intervals, so this flag goes with those that only a file takes.
_DECLARED["alternative"] = replace(OPTIONS["alternative"], topic=TABLE)


def add_settings_flags(parser: argparse.ArgumentParser) -> None:
    """Those of the method, which apply to simulated data too."""
    for topic in (INTERVAL, RATE, SIZE):
        _add_topic(parser, topic)


def add_table_flags(parser: argparse.ArgumentParser) -> None:
    _add_topic(parser, ROWS)
    group = _add_topic(parser, TABLE)
    group.add_argument(
        "--compare", nargs=2, metavar=("A", "B"), help="Compare two groups: A minus B."
    )
    group.add_argument("--ratio", action="store_true", help="Compare by dividing: A over B.")


def _add_topic(parser: argparse.ArgumentParser, topic: str) -> Any:
    group = parser.add_argument_group(topic)
    for option in _DECLARED.values():
        if option.topic == topic:
            group.add_argument(option.flag, **_argument(option))
    return group


def _argument(option: Option) -> dict[str, Any]:
    def read(text: str) -> Any:
        try:
            return option.read_word(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    default = "on" if option.default is True else option.default
    summary = option.explanation + (f" Default: {default}." if default else "")
    argument = {"help": summary.replace("%", "%%"), "default": option.default}
    if option.kind is bool:
        return argument | {"action": argparse.BooleanOptionalAction}
    alone = {"const": True} if option.count == "?" else {}
    return argument | {"type": read, "metavar": option.metavar, "nargs": option.count} | alone


def settings_from(args: argparse.Namespace, statistic: StatisticLike) -> Settings:
    with _naming_flags():
        return Settings(statistic, **_given(args, OPTIONS))


@contextmanager
def _naming_flags() -> Iterator[None]:
    """A refused value is called by its flag: --n-resamples, where Python has n_resamples."""
    try:
        yield
    except InputError as error:
        raise InputError(reworded(error, lambda option: option.flag)) from None


def question_from(args: argparse.Namespace) -> Question:
    given = _given(args, QUESTION_OPTIONS)
    given["compare_all"] |= args.reference is not None
    if isinstance(args.null, np.datetime64):  # a statistic of dates counts days since 1970
        given["null"] = (args.null - np.datetime64(0, "s")) / np.timedelta64(1, "D")
    asked = {"compare": args.compare, "compare-all": given["compare_all"], "best": args.best}
    flags = [f"--{name}" for name, value in asked.items() if value]
    if flags and args.by is None and args.across is None:
        raise InputError(f"{flags[0]} needs --by or --across, to say what the groups are.")
    if args.compare and len(flags) > 1:
        raise InputError(f"--compare is for two groups alone, so it cannot go with {flags[1]}.")
    if args.ratio and not (args.compare or given["compare_all"]):
        raise InputError("--ratio needs --compare A B or --compare-all.")
    kind = "ratio" if args.ratio else "difference"
    with _naming_flags():
        return Question(**given, compared=args.compare, kind=kind)


def _given(args: argparse.Namespace, options: Mapping[str, Option]) -> dict[str, Any]:
    values = vars(args)
    return {name: values[name] for name, each in options.items() if each.topic and name in values}


def as_flags(options: Mapping[str, Any], settings: Settings) -> str:
    """How to get from these settings to those options. What already holds is left out.

    >>> options = {"cluster": "School ID", "time": True, "replace": False, "m": None, "tau": None}
    >>> as_flags(options, Settings("mean", replace=True, m=20))
    "--cluster 'School ID' --time --no-replace without --m"
    """
    flags = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if name in OPTIONS and value == getattr(settings, name):
            continue
        if value is None or isinstance(value, bool):
            flags.append({None: f"without {flag}", True: flag, False: f"--no-{flag[2:]}"}[value])
        else:
            parts = value if isinstance(value, tuple | list) else (value,)
            flags.append(shlex.join([flag, *map(str, parts)]))
    return " ".join(flags)
