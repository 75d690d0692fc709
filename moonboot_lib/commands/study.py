"""`moonboot study`: a coverage study of your own, or one of the paper's."""

import argparse
import hashlib
import json
import sys
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path

import pandas as pd

from moonboot_lib.commands.outputs import check_outputs, write_output
from moonboot_lib.commands.settings_flags import add_settings_flags, settings_from
from moonboot_lib.commands.terminal import printable, progress_line
from moonboot_lib.errors import InputError
from moonboot_lib.selection.terms import kind_of
from moonboot_lib.settings import Settings, changed
from moonboot_lib.simulation import MODELS, PAPER_CASES, STUDY_METHODS, Case, Study
from moonboot_lib.simulation.studies.cells import Cell
from moonboot_lib.simulation.studies.cluster import dask_executor
from moonboot_lib.simulation.studies.methods import SET_BY_THE_STUDY
from moonboot_lib.simulation.studies.presets import PRESETS, beside_the_paper
from moonboot_lib.simulation.studies.runner import Snapshot, run_cells
from moonboot_lib.simulation.studies.store import FileStore
from moonboot_lib.simulation.studies.tables import as_csv, readable
from moonboot_lib.statistics import get_statistic, load_functions
from moonboot_lib.version import __version__

_SIZES, _DATASETS = (50, 200, 1000), 1000
_WIDTH = 100
_CASE = ["statistic", "model"]
_LEGENDS = {
    "coverage": "In brackets: the 95% error range of the coverage. The length is the median; the "
    "ideal length is the central range of the estimates. A refused data set is not covered.",
    "curve": "These are the curves' minima; --output or --json gives the whole curves.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s (--statistic S [--model M] | --preset NAME) [options]"
    parser.epilog = (
        "The level, the resamples and the seed hold for all methods; any other option of the "
        "interval makes a method of its own. Example: moonboot study --model triangular "
        "--statistic max --method default ordinary"
    )
    group = parser.add_argument_group("the study")
    add_list = partial(group.add_argument, nargs="+", action="extend")
    add_list(
        "--statistic",
        metavar="S",
        help="names or formulas, as for 'moonboot analyze'; or regression, quantile_regression, "
        "dea or fdh, for all estimates of that table",
    )
    add_list(
        "--model",
        metavar="M",
        help=f"{', '.join(MODELS)}; with parameters as in 'pareto(1.5)' or "
        "'normal(sd=2, digits=2)' (default: the paper's model for the statistic)",
    )
    add_list("--method", metavar="NAME", help=f"{', '.join(STUDY_METHODS)} (default: default)")
    sizes = " ".join(map(str, _SIZES))
    add_list("--sizes", type=int, metavar="N", help=f"rows per data set (default: {sizes})")
    group.add_argument(
        "--datasets", type=int, metavar="N", help=f"data sets per cell (default: {_DATASETS})"
    )
    group.add_argument(
        "--true-value", type=float, metavar="X", help="needed where the model does not know it"
    )
    group.add_argument(
        "--functions",
        default=argparse.SUPPRESS,  # it may also stand before the command's name
        metavar="FILE",
        help="a Python file whose functions become statistics",
    )
    group.add_argument(
        "--preset",
        choices=PRESETS,
        metavar="NAME",
        help=f"redo one of the paper's studies: {', '.join(PRESETS)}",
    )
    group.add_argument(
        "--full", action="store_true", help="a preset with as many data sets as the paper used"
    )
    work = parser.add_argument_group("the work (none of this changes a number)")
    where = work.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="processes (default: all cores)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    work.add_argument(
        "--store",
        metavar="FILE",
        help="keep finished cells in this file, and skip those that it holds (default: a file in "
        "this folder that is removed at the end)",
    )
    output = parser.add_argument_group("output")
    output.add_argument("--output", metavar="FILE", help="write every column as CSV")
    output.add_argument("--json", action="store_true", help="print every column as JSON")
    add_settings_flags(parser)


def run(args: argparse.Namespace) -> int:
    functions = getattr(args, "functions", None)
    check_outputs(filter(None, [args.output, args.store]), inputs=filter(None, [functions]))
    if functions is not None:
        load_functions(functions)
    settings = settings_from(args, "")
    cells = _of_preset(args, settings) if args.preset else _own_study(args, settings).cells()
    with _store_for(cells, args.store) as store:
        snapshot = _work_through(cells, store, args)
        tables = beside_the_paper(snapshot) if args.preset else snapshot.tables
        if args.output is not None:
            write_output(args.output, as_csv(tables.values()))
    print(_as_json(tables) if args.json else _as_text(tables, args.preset))
    return 0


def _of_preset(args: argparse.Namespace, settings: Settings) -> Sequence[Cell]:
    own = ("statistic", "model", "method", "true_value")
    given = [name for name in own if getattr(args, name) is not None]
    given += [name for name in changed(settings) if name not in ("n_resamples", "seed")]
    if given:
        raise InputError(
            f"A preset fixes --{given[0].replace('_', '-')}. It takes --full, --datasets, "
            "--sizes, --n-resamples and --seed."
        )
    return PRESETS[args.preset].cells(
        full=args.full,
        n_datasets=args.datasets,
        sizes=args.sizes,
        n_resamples=settings.n_resamples,
        seed=settings.seed,
    )


def _own_study(args: argparse.Namespace, settings: Settings) -> Study:
    if not args.statistic:
        raise InputError(f"Give a --statistic, or a --preset: {', '.join(PRESETS)}.")
    if args.full:
        raise InputError("--full goes with a --preset. For your own study, give --datasets.")
    cases = [
        Case(model, statistic, true_value=args.true_value)
        for statistic in args.statistic
        for model in args.model or [_usual_model(statistic)]
    ]
    if args.true_value is not None and len(cases) > 1:
        raise InputError("--true-value holds for one model and one statistic. Run each on its own.")
    methods = list(args.method or [])
    if not methods or set(changed(settings)) - set(SET_BY_THE_STUDY):
        methods.append(settings)
    return Study(
        cases,
        args.sizes or _SIZES,
        methods,
        n_datasets=_DATASETS if args.datasets is None else args.datasets,
        **{name: getattr(settings, name) for name in SET_BY_THE_STUDY},
    )


def _usual_model(statistic: str) -> str:
    if kind := kind_of(statistic):
        return next(name for name, model in MODELS.items() if kind.name in model.tables)
    entry = get_statistic(statistic)
    if entry.name not in PAPER_CASES:
        raise InputError(f"Give a --model for {entry.phrase}: {', '.join(MODELS)}.")
    return PAPER_CASES[entry.name].model.expression


@contextmanager
def _store_for(cells: Sequence[Cell], named: str | None) -> Iterator[FileStore]:
    """Unless one is named, a file named after the study, which stays only if it is needed."""
    digest = hashlib.sha256(json.dumps([cell.identity() for cell in cells]).encode()).hexdigest()
    path = Path(named or f"moonboot-study-{digest[:10]}.jsonl")
    store, finished = FileStore(path), False

    def kept() -> int:
        return sum(store.get(cell) is not None for cell in cells)

    if kept():
        _say(f"Resuming: {kept()} of {len(cells)} cells are in {path}.")
    try:
        yield store
        finished = True
    finally:
        if not finished and kept():
            _say(f"{kept()} of {len(cells)} cells are kept in {path}. Run it again to resume.")
        elif named is None:
            path.unlink(missing_ok=True)


def _work_through(cells: Sequence[Cell], store: FileStore, args: argparse.Namespace) -> Snapshot:
    with ExitStack() as stack:
        executor, workers = None, args.workers
        if args.scheduler is not None:
            executor, workers = stack.enter_context(dask_executor(args.scheduler))
        progress = stack.enter_context(progress_line())
        snapshots = run_cells(cells, executor=executor, workers=workers, store=store)
        for snapshot in stack.enter_context(closing(snapshots)):
            if progress is not None:
                progress(f"{snapshot.cells_done} of {len(cells)} cells", snapshot.share_done)
    return snapshot


def _say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def _as_json(tables: dict[str, pd.DataFrame]) -> str:
    rows = {
        kind: table.astype(object).where(table.notna(), None).to_dict("records")
        for kind, table in tables.items()
    }
    return json.dumps({**rows, "version": __version__}, indent=2, allow_nan=False)


def _as_text(tables: dict[str, pd.DataFrame], preset: str | None) -> str:
    blocks = [
        "\n".join(map(printable, _lines_of_a_case(kind, rows)))
        for kind, table in tables.items()
        for _, rows in table.groupby(_CASE, sort=False)
    ]
    notes = [_LEGENDS[kind] for kind in tables if kind in _LEGENDS]
    if preset:
        notes.append(f"What Dalitz and Lögler (2025) found: {PRESETS[preset].finding}")
    return "\n\n".join(blocks + [textwrap.fill(note, _WIDTH) for note in notes])


def _lines_of_a_case(kind: str, rows: pd.DataFrame) -> list[str]:
    first = rows.iloc[0]
    heading = f"{first['statistic']} on {first['model']}"
    body = readable(kind, rows).drop(columns=_CASE).to_string(index=False).split("\n")
    if kind != "coverage":
        return [heading, *body]
    value = first["true_value"]
    truth = "all estimates of the table" if pd.isna(value) else f"true value {value:.7g}"
    lines = [f"{heading}: {truth}, level {first['level']:g}", *body]
    chosen = rows[rows["sd_m"] > 0].dropna(subset="m_exponent")
    for row in chosen.drop_duplicates("method").itertuples():
        lines.append(f"{row.method}: m is about {row.m_factor:.3g} n^{row.m_exponent:.2f}")
    for row in rows[rows["refused"] > 0].drop_duplicates("method").itertuples():
        lines.append(f"{row.method} refused: {row.first_refusal}")
    return lines
