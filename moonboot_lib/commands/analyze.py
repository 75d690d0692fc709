"""`moonboot analyze`: from a file to a table of estimates."""

import argparse
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from moonboot_lib import export
from moonboot_lib.commands import settings_flags
from moonboot_lib.commands.columns import choose_columns
from moonboot_lib.commands.outputs import check_outputs, write_output
from moonboot_lib.commands.printing import as_json, as_text
from moonboot_lib.commands.terminal import progress_line
from moonboot_lib.errors import InputError
from moonboot_lib.estimates import Estimates
from moonboot_lib.export.limit_cautions import limit_cautions
from moonboot_lib.export.source import STANDARD_INPUT
from moonboot_lib.groups import solve_table, split_for
from moonboot_lib.reading import read_table
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import Execution, ReplicateCache
from moonboot_lib.settings import Question, Settings
from moonboot_lib.statistics import CATALOGUE, load_functions

_READER_FLAGS = {
    "sheet": ("NAME", "a workbook's sheet, an archive's file or an R object"),
    "separator": ("CHAR", "such as ';', tab or space"),
    "decimal": ("MARK", "the decimal mark: . or ,"),
    "encoding": ("NAME", "such as utf-8 or cp1252"),
    "header": ("LINE", "the line with the column names; 0 for none"),
    "missing": ("VALUE", "a code for a missing value, such as -99.99; may be repeated"),
    "text": ("C", "a column to keep as it is written, such as a version; may be repeated"),
}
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
    parser.add_argument(
        "file",
        metavar="FILE",
        help="text (CSV and the like), a workbook, Parquet, Stata, SPSS, SAS or R, also as zip or "
        "gzip; - is standard input",
    )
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
    settings_flags.add_table_flags(parser)
    reading = parser.add_argument_group("reading the file (each is detected if left out)")
    for name, (metavar, summary) in _READER_FLAGS.items():
        kind = int if name == "header" else str
        action = "append" if name in ("missing", "text") else "store"
        reading.add_argument(f"--{name}", action=action, type=kind, metavar=metavar, help=summary)
    settings_flags.add_settings_flags(parser)
    output = parser.add_argument_group("output")
    output.add_argument("--json", action="store_true", help="print JSON, with unrounded numbers")
    for name, summary in _OUTPUTS.items():
        output.add_argument(f"--{name}", metavar="FILE", help=summary)


def run(args: argparse.Namespace) -> int:
    question = settings_flags.question_from(args)
    if args.curves is not None and (question.by or question.across):
        raise InputError(_ONE_CURVE)
    outputs = {name: path for name in _OUTPUTS if (path := getattr(args, name)) is not None}
    check_outputs(outputs.values(), inputs=filter(None, [args.file, args.functions]))
    # Whatever an added function prints must not end up in the JSON.
    with redirect_stdout(sys.stderr), progress_line() as progress:
        if args.functions is not None:
            load_functions(args.functions)
        settings = settings_flags.settings_from(args, args.statistic)
        execution = Execution(args.workers, progress, ReplicateCache() if outputs else None)
        table, source = _answer(args, settings, question, execution)
        style = _PAPER_STYLES.get(Path(args.paper or "").suffix.lower(), "tabs")
        writers: dict[str, Callable[[Estimates], str]] = {
            "report": partial(export.table_report, source=source),
            "table": export.table_csv,
            "paper": partial(export.paper_table, style=style),
            "replicates": export.replicates_csv,
            "curves": _curves,
            "script": partial(export.table_script, source=source, functions_file=args.functions),
        }
        texts = {path: writers[name](table) for name, path in outputs.items()}
        for path, text in texts.items():
            write_output(path, text)
        printed = (as_json if args.json else as_text)(table, source)  # the check on m draws here
    print(printed)
    return 0


def _answer(
    args: argparse.Namespace, settings: Settings, question: Question, execution: Execution
) -> tuple[Estimates, export.DataSource]:
    if args.file == STANDARD_INPUT and sys.stdin is None:
        raise InputError("Standard input is closed. Name a file, or pipe the data in.")
    options = {name: getattr(args, name) for name in _READER_FLAGS}
    read = read_table(sys.stdin.buffer if args.file == STANDARD_INPUT else args.file, **options)
    settings = replace(settings, columns=choose_columns(read, args.column, settings, question))
    split = split_for(read.frame, settings, question)
    is_of_dates = split.rows.statistic.date_unit and not question.compares
    if isinstance(args.null, np.datetime64) and not is_of_dates:
        raise InputError("--null is a date, but this answer is a number. Give a number.")
    table = solve_table(split, settings, question, execution)
    columns, labels = split.rows.columns_read, split.rows.labels_read
    cautions = read.cautions_for(columns, labels=labels, weights=args.weights or args.counts)
    amounts = [name for name in columns if name not in labels]
    cautions += limit_cautions(read, amounts, table, execution)
    return table, export.DataSource(
        "file",
        args.file,
        columns=columns,
        options=options,
        title=Path(args.file).name,  # a report is passed on; the folders it lay in are private
        notes=read.notes,
        cautions=cautions,
        whole_table=True,
        labels=labels,
    )


def _curves(table: Estimates) -> str:
    if not isinstance(result := table.headline, Result):
        raise InputError(_ONE_CURVE)
    return export.curves_csv(export.all_curves(result.resumed(), result))
