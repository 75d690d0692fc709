"""`moonboot analyze`: from a file to a table of estimates."""

import argparse
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path

import pandas as pd

from moonboot_lib import export
from moonboot_lib.commands.columns import choose_columns
from moonboot_lib.commands.outputs import check_outputs, write_output
from moonboot_lib.commands.printing import as_json, as_text
from moonboot_lib.commands.reader_flags import (
    FILE_HELP,
    add_reader_flags,
    read_file,
    reader_options,
)
from moonboot_lib.commands.settings_flags import (
    add_settings_flags,
    add_table_flags,
    question_from,
    settings_from,
)
from moonboot_lib.commands.terminal import progress_line
from moonboot_lib.errors import InputError
from moonboot_lib.estimates import Estimates
from moonboot_lib.export.limit_cautions import limit_cautions
from moonboot_lib.groups import solve_table, split_for
from moonboot_lib.reading import Table
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import Execution, ReplicateCache
from moonboot_lib.settings import Question, Settings
from moonboot_lib.statistics import CATALOGUE, load_functions

_OUTPUTS = {
    "report": "write a report, as one HTML file that opens offline",
    "table": "write the estimates and intervals as CSV",
    "paper": "write the rounded table for a paper: LaTeX for .tex, Markdown for .md, else tabs",
    "replicates": "write the replicates as CSV",
    "curves": "write the rate fit, the curve behind m and the interval against m as CSV",
    "script": "write a Python script that repeats the analysis",
}
_PAPER_STYLES = {".tex": "latex", ".md": "markdown"}
_ONE_CURVE = "--curves is for one estimate. Choose one group with --where, and one number."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE --statistic S [--column C] [--column C2] [options]"
    parser.epilog = "example: moonboot analyze quakes.csv --statistic max --column depth"
    parser.add_argument("file", metavar="FILE", help=FILE_HELP)
    parser.add_argument(
        "--statistic",
        required=True,
        metavar="S",
        help=f"one of {', '.join(CATALOGUE)}; a formula such as 'quantile(x, 0.25)' or "
        "'mean(mass) / mean(`Length (mm)`)'; or a model such as 'regression(y ~ a + b)', "
        "'quantile_regression(y ~ a, 0.9)', 'dea(output ~ a + b)' or 'fdh(output ~ a)'",
    )
    parser.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="C",
        help="a name, or a position from 1; twice for x and y (default: the number columns, if "
        "there are just as many as the statistic takes)",
    )
    parser.add_argument(
        "--functions",
        default=argparse.SUPPRESS,  # it may also stand before the command's name
        metavar="FILE",
        help="a Python file whose functions become statistics",
    )
    parser.add_argument("--workers", type=int, metavar="N", help="threads (default: all cores)")
    add_table_flags(parser)
    add_reader_flags(parser)
    add_settings_flags(parser)
    output = parser.add_argument_group("output")
    output.add_argument("--json", action="store_true", help="print JSON, with unrounded numbers")
    for name, summary in _OUTPUTS.items():
        output.add_argument(f"--{name}", metavar="FILE", help=summary)


def run(args: argparse.Namespace) -> int:
    question = question_from(args)
    if args.curves is not None and (question.by or question.across):
        raise InputError(_ONE_CURVE)
    outputs = {name: path for name in _OUTPUTS if (path := getattr(args, name)) is not None}
    check_outputs(outputs.values(), inputs=filter(None, [args.file, args.functions]))
    # Whatever an added function prints must not end up in the JSON.
    with redirect_stdout(sys.stderr), progress_line() as progress:
        if args.functions is not None:
            load_functions(args.functions)
        settings = settings_from(args, args.statistic)
        execution = Execution(args.workers, progress, ReplicateCache() if outputs else None)
        table, source = _answer(args, settings, question, execution)
        writers: dict[str, Callable[[], str]] = {
            "report": lambda: export.table_report(table, source),
            "table": lambda: export.table_csv(table),
            "paper": lambda: export.paper_table(
                table, _PAPER_STYLES.get(Path(args.paper).suffix.lower(), "tabs")
            ),
            "replicates": lambda: export.replicates_csv(table),
            "curves": lambda: _curves(table),
            "script": lambda: export.table_script(table, source, functions_file=args.functions),
        }
        for path, text in {path: writers[name]() for name, path in outputs.items()}.items():
            write_output(path, text)
        printed = (as_json if args.json else as_text)(table, source)  # the check on m draws here
    print(printed)
    return 0


def _answer(
    args: argparse.Namespace, settings: Settings, question: Question, execution: Execution
) -> tuple[Estimates, export.DataSource]:
    read = read_file(args)
    settings = replace(settings, columns=_columns(args, read, settings, question))

    def redo(frame: pd.DataFrame) -> Estimates:
        return solve_table(split_for(frame, settings, question), settings, question, execution)

    split = split_for(read.frame, settings, question)
    table = solve_table(split, settings, question, execution)
    columns, labels = split.rows.columns_read, split.rows.labels_read
    cautions = read.cautions_for(columns, labels=labels, weights=args.weights or args.counts)
    cautions += limit_cautions(read, [name for name in columns if name not in labels], table, redo)
    return table, export.DataSource(
        "file",
        args.file,
        columns=columns,
        options=reader_options(args),
        title=Path(args.file).name,  # a report is passed on; the folders it lay in are private
        notes=read.notes,
        cautions=cautions,
        whole_table=True,
        labels=labels,
    )


def _columns(
    args: argparse.Namespace, read: Table, settings: Settings, question: Question
) -> tuple[str, ...] | None:
    if question.across:
        return tuple(args.column) or None
    try:
        return choose_columns(read, args.column, settings, args.by)
    except InputError:
        if not (question.compares and args.functions):
            raise
    # An added function may take the two groups as its two samples, from one column.
    return choose_columns(read, args.column, replace(settings, statistic="mean"), args.by)


def _curves(table: Estimates) -> str:
    if not isinstance(result := table.headline, Result):
        raise InputError(_ONE_CURVE)
    return export.curves_csv(export.all_curves(result.resumed(), result))
