"""The flags that say which rows, which groups, and how they were collected."""

import argparse
import shlex

from moonboot_lib.errors import InputError
from moonboot_lib.sampling.designs import DESIGNS
from moonboot_lib.settings import ALTERNATIVES, DEFAULTS
from moonboot_lib.warning import Fix


def add_table_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("rows and groups")
    group.add_argument(
        "--where", metavar="F", help="""a filter, such as 'sex == "male" and age > 30'"""
    )
    group.add_argument("--by", metavar="C", help="a result for each value of this column")
    group.add_argument(
        "--compare", nargs=2, metavar=("A", "B"), help="with --by: group A minus group B"
    )
    group.add_argument("--ratio", action="store_true", help="with --compare: A divided by B")
    for name, design in DESIGNS.items():
        summary = f"the rows were collected {design.label}: the {design.column_label.lower()}"
        optional = {"nargs": "?", "const": True} if design.column_is_optional else {}
        summary += ", unless they are in order" * design.column_is_optional
        group.add_argument(f"--{name}", metavar="C", help=summary, **optional)  # type: ignore[arg-type]
    group.add_argument(
        "--alternative",
        choices=ALTERNATIVES,
        default=DEFAULTS["alternative"],
        help="less gives only an upper bound, greater only a lower one",
    )


def check_table_flags(args: argparse.Namespace) -> None:
    if args.compare and args.by is None:
        raise InputError("--compare needs --by, to name the column that holds the two labels.")
    if args.ratio and not args.compare:
        raise InputError("--ratio needs --compare A B.")
    if args.by is not None and args.curves is not None:
        raise InputError("--curves is for one group at a time. Choose it with --where.")


def as_flags(fix: Fix) -> str:
    """
    >>> as_flags(Fix("", {"cluster": "School ID", "time": True, "replace": False, "m": None}))
    "--cluster 'School ID' --time --no-replace without --m"
    """
    flags = []
    for name, value in fix.settings.items():
        name = name.replace("_", "-")
        if value is None or isinstance(value, bool):
            flags.append({None: "without --", True: "--", False: "--no-"}[value] + name)
        else:
            parts = value if isinstance(value, tuple) else (value,)
            flags.append(shlex.join([f"--{name}", *map(str, parts)]))
    return " ".join(flags)
