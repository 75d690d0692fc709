"""`moonboot study`: a coverage study of your own, or one of the paper's."""

import argparse
import hashlib
import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from moonboot_lib.commands.outputs import check_outputs, write_output
from moonboot_lib.commands.study_flags import add_arguments, cells_from
from moonboot_lib.commands.study_printing import as_json, as_text
from moonboot_lib.commands.terminal import printable, progress_line
from moonboot_lib.simulation.studies.cells.cell import Cell
from moonboot_lib.simulation.studies.presets import PRESETS, beside_the_paper
from moonboot_lib.simulation.studies.running.cluster import dask_executor
from moonboot_lib.simulation.studies.running.runner import run_cells
from moonboot_lib.simulation.studies.running.snapshot import Snapshot
from moonboot_lib.simulation.studies.running.store import FileStore
from moonboot_lib.simulation.studies.tables import as_csv
from moonboot_lib.statistics import load_functions

__all__ = ["add_arguments", "run"]


def run(args: argparse.Namespace) -> int:
    functions = getattr(args, "functions", None)
    check_outputs(filter(None, [args.output, args.store]), inputs=filter(None, [functions]))
    if functions is not None:
        load_functions(functions)
    cells = cells_from(args)
    with _store_for(cells, args.store) as store:
        snapshot = _work_through(cells, store, args)
        tables = beside_the_paper(snapshot) if args.preset else snapshot.tables
        if args.output is not None:
            write_output(args.output, as_csv(tables.values()))
    finding = PRESETS[args.preset].finding if args.preset else None
    print(as_json(tables) if args.json else as_text(tables, finding))
    return 0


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
