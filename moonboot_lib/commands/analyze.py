"""`moonboot analyze`: from a file to an interval."""

import argparse
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path

from moonboot_lib.analysis import solve
from moonboot_lib.commands.columns import choose_columns
from moonboot_lib.commands.outputs import check_outputs, write_output
from moonboot_lib.commands.printing import as_json, as_text, groups_as_json, groups_as_text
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
from moonboot_lib.export import (
    DataSource,
    all_curves,
    curves_csv,
    groups_csv,
    groups_report,
    groups_script,
    html_report,
    python_script,
    replicates_csv,
)
from moonboot_lib.export.group_wording import Grouped, groups_of
from moonboot_lib.export.limit_cautions import limit_cautions
from moonboot_lib.export.tables import group_replicates_csv
from moonboot_lib.groups import GroupResults
from moonboot_lib.groups.comparison import solve_comparison
from moonboot_lib.groups.each import solve_each
from moonboot_lib.groups.splitting import Split, split_rows
from moonboot_lib.problem import prepare
from moonboot_lib.reading import Table
from moonboot_lib.sampling.execution import Execution, ReplicateCache
from moonboot_lib.settings import Settings
from moonboot_lib.statistics import CATALOGUE, load_functions

_OUTPUTS = {
    "report": "write a report, as one HTML file that opens offline",
    "table": "write the estimates and intervals as CSV, a row for each group",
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
        "'mean(mass) / mean(`Length (mm)`)'",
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
    question_from(args)
    if args.by is not None and args.curves is not None:
        raise InputError("--curves is for one group at a time. Choose it with --where.")
    outputs = {name: path for name in _OUTPUTS if (path := getattr(args, name)) is not None}
    check_outputs(outputs.values(), inputs=filter(None, [args.file, args.functions]))
    # Whatever an added function prints must not end up in the JSON.
    with redirect_stdout(sys.stderr), progress_line() as progress:
        if args.functions is not None:
            load_functions(args.functions)
        settings = settings_from(args, args.statistic)
        execution = Execution(args.workers, progress, ReplicateCache() if outputs else None)
        table = read_file(args)
        settings = replace(settings, columns=choose_columns(table, args.column, settings, args.by))
        answer = _one_result if args.by is None else _groups
        makers = answer(args, table, settings, execution)
        for name, path in outputs.items():
            write_output(path, makers[name]())
        printed = makers["json" if args.json else "text"]()  # the verdict calls the statistic
    print(printed)
    return 0


_Makers = dict[str, Callable[[], str]]


def _one_result(
    args: argparse.Namespace, table: Table, settings: Settings, execution: Execution
) -> _Makers:
    problem = prepare(table.frame, settings, execution)
    result, columns = solve(problem), problem.sample.columns_read
    limits = limit_cautions(
        table, columns, result, lambda frame: solve(prepare(frame, settings, execution))
    )
    source = _source(args, table, columns, limits)
    return {
        "text": lambda: as_text(result, source),
        "json": lambda: as_json(result, source),
        "report": lambda: html_report(problem, result, source),
        "replicates": lambda: replicates_csv(result),
        "curves": lambda: curves_csv(all_curves(problem, result)),
        "script": lambda: python_script(result, source, functions_file=args.functions),
        "table": lambda: groups_csv(GroupResults("", {"all": result})),
    }


def _groups(
    args: argparse.Namespace, table: Table, settings: Settings, execution: Execution
) -> _Makers:
    kind = "ratio" if args.ratio else "difference"

    def answer(split: Split) -> Grouped:
        if args.compare:
            return solve_comparison(split, args.compare, kind, settings, execution)
        return solve_each(split, settings, execution)

    split = split_rows(table.frame, settings, args.by)
    outcome, columns = answer(split), split.rows.columns_read
    limits = limit_cautions(
        table, columns, outcome, lambda frame: answer(split_rows(frame, settings, args.by))
    )
    source = _source(args, table, columns, limits)
    return {
        "text": lambda: groups_as_text(outcome, source),
        "json": lambda: groups_as_json(outcome, source),
        "report": lambda: groups_report(outcome, source),
        "replicates": lambda: group_replicates_csv(groups_of(outcome)),
        "script": lambda: groups_script(outcome, source, functions_file=args.functions),
        "table": lambda: groups_csv(outcome),
    }


def _source(
    args: argparse.Namespace, table: Table, columns: tuple[str, ...], limits: tuple[str, ...]
) -> DataSource:
    return DataSource(
        "file",
        args.file,
        columns=columns,
        options=reader_options(args),
        title=Path(args.file).name,  # a report is passed on; the folders it lay in are private
        notes=table.notes,
        cautions=table.cautions_for(columns) + limits,
        whole_table=True,
    )
