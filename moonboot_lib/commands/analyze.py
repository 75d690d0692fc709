"""`moonboot analyze`: from a file to an interval."""

import argparse
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path

from moonboot_lib.analysis import solve
from moonboot_lib.commands.columns import choose_columns
from moonboot_lib.commands.outputs import check_outputs, write_output
from moonboot_lib.commands.printing import as_json, as_text
from moonboot_lib.commands.reader_flags import (
    FILE_HELP,
    add_reader_flags,
    read_file,
    reader_options,
)
from moonboot_lib.commands.settings_flags import add_settings_flags, settings_from
from moonboot_lib.commands.terminal import progress_line
from moonboot_lib.export import (
    DataSource,
    all_curves,
    curves_csv,
    html_report,
    python_script,
    replicates_csv,
)
from moonboot_lib.problem import Problem, prepare
from moonboot_lib.reading import Table
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import Execution, ReplicateCache
from moonboot_lib.statistics import CATALOGUE, get_statistic, load_functions

_OUTPUTS = {
    "report": "write a report, as one HTML file that opens offline",
    "replicates": "write the replicates as CSV",
    "curves": "write the rate fit, the curve behind m and the interval against m as CSV",
    "script": "write a Python script that repeats the analysis",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE --statistic S [--column C] [--column C2] [options]"
    parser.epilog = "example: moonboot analyze quakes.csv --statistic max --column depth"
    parser.add_argument("file", metavar="FILE", help=FILE_HELP)
    parser.add_argument(
        "--statistic",
        required=True,
        metavar="S",
        help=f"one of {', '.join(CATALOGUE)}; or a formula such as 'quantile(x, 0.25)' or "
        "'mean(x) / mean(y)'",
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
    add_reader_flags(parser)
    add_settings_flags(parser)
    output = parser.add_argument_group("output")
    output.add_argument("--json", action="store_true", help="print JSON, with unrounded numbers")
    for name, summary in _OUTPUTS.items():
        output.add_argument(f"--{name}", metavar="FILE", help=summary)


def run(args: argparse.Namespace) -> int:
    outputs = {name: path for name in _OUTPUTS if (path := getattr(args, name)) is not None}
    check_outputs(outputs.values(), inputs=filter(None, [args.file, args.functions]))
    # Whatever an added function prints must not end up in the JSON.
    with redirect_stdout(sys.stderr), progress_line() as progress:
        if args.functions is not None:
            load_functions(args.functions)
        statistic, settings = get_statistic(args.statistic), settings_from(args, args.statistic)
        cache = ReplicateCache() if outputs else None
        execution = Execution(args.workers, progress, cache)
        table = read_file(args)
        source = _source(args, table, choose_columns(table, args.column, statistic))
        problem = prepare(table.frame[list(source.columns)], settings, execution)
        result = solve(problem)
        makers = _makers(problem, result, source, args.functions)
        for name, path in outputs.items():
            write_output(path, makers[name]())
    print((as_json if args.json else as_text)(result, source))
    return 0


def _source(args: argparse.Namespace, table: Table, columns: tuple[str, ...]) -> DataSource:
    return DataSource(
        "file",
        args.file,
        columns=columns,
        options=reader_options(args),
        title=Path(args.file).name,  # a report is passed on; the folders it lay in are private
        notes=table.notes,
        cautions=table.cautions_for(columns),
    )


def _makers(
    problem: Problem, result: Result, source: DataSource, functions: str | None
) -> dict[str, Callable[[], str]]:
    return {
        "report": lambda: html_report(problem, result, source),
        "replicates": lambda: replicates_csv(result),
        "curves": lambda: curves_csv(all_curves(problem, result)),
        "script": lambda: python_script(result, source, functions_file=functions),
    }
