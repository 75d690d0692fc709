"""A coverage study: its description, and running it."""

import os
from collections.abc import Generator, Iterable
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass

import pandas as pd

from moonboot_lib.errors import InputError
from moonboot_lib.sampling.execution import Progress
from moonboot_lib.settings import Settings, changed
from moonboot_lib.simulation import limits
from moonboot_lib.simulation.studies.cases import Case, CaseLike, get_case
from moonboot_lib.simulation.studies.cells import CoverageCell
from moonboot_lib.simulation.studies.methods import (
    SET_BY_THE_STUDY,
    Method,
    MethodLike,
    get_method,
)
from moonboot_lib.simulation.studies.runner import Snapshot, run_cells
from moonboot_lib.simulation.studies.store import FileStore


@dataclass(frozen=True, init=False)
class Study:
    """A coverage study: every method, on the same data sets of each case and size.

    It only describes the work; `run_study` does it.

    Parameters
    ----------
    cases : list
        Each a pair (model, statistic), a `Case`, or a name in `simulation.PAPER_CASES`.
    sizes : int or list of int
        The numbers of rows, n.
    methods : str, Settings or list of them, default "default"
        Each a name in `simulation.STUDY_METHODS`, or `Settings`, whose statistic gives way to
        each case's.
    n_datasets : int, default 1000
        How many data sets are drawn for each case and size. With 1,000, a coverage near 0.95 has
        a standard error of 0.007.
    confidence_level : float, default 0.95
        Of every interval.
    n_resamples : int, default 1000
        How many subsamples every interval is made from.
    seed : int, default 1
        Decides all data sets and subsamples.

    Examples
    --------
    >>> study = Study([("uniform", "max")], [50, 200], ["default", "bickel"], n_datasets=100)
    >>> [(cell.method.name, cell.n) for cell in study.cells()]
    [('default', 50), ('default', 200), ('bickel', 50), ('bickel', 200)]
    """

    cases: tuple[Case, ...]
    sizes: tuple[int, ...]
    methods: tuple[Method, ...]
    n_datasets: int
    confidence_level: float
    n_resamples: int
    seed: int

    def __init__(
        self,
        cases: Iterable[CaseLike],
        sizes: int | Iterable[int],
        methods: MethodLike | Iterable[MethodLike] = "default",
        *,
        n_datasets: int = 1000,
        confidence_level: float = 0.95,
        n_resamples: int = 1000,
        seed: int = 1,
    ) -> None:
        shared = Settings("", confidence_level=confidence_level, n_resamples=n_resamples, seed=seed)
        given = limits.as_tuple(methods)
        vars(self).update(
            cases=tuple(map(get_case, limits.as_tuple(cases))),
            sizes=limits.checked_sizes(sizes),
            methods=tuple(dict.fromkeys(map(get_method, given))),
            n_datasets=limits.checked_datasets(n_datasets),
            **{name: getattr(shared, name) for name in SET_BY_THE_STUDY},
        )
        self._check_cells()
        for own in (changed(method) for method in given if isinstance(method, Settings)):
            for name in SET_BY_THE_STUDY:
                if name in own and own[name] != getattr(self, name):
                    raise InputError(f"All methods share one {name}: set it on the study.")

    def cells(self) -> list[CoverageCell]:
        shared = {name: getattr(self, name) for name in ("n_datasets", *SET_BY_THE_STUDY)}
        return [
            CoverageCell(case=case, method=method, n=n, **shared)
            for case in self.cases
            for method in self.methods
            for n in self.sizes
        ]

    def _check_cells(self) -> None:
        count = len(self.cases) * len(self.methods) * len(self.sizes)
        if not 0 < count <= limits.MOST_CELLS:
            raise InputError(
                f"A study needs a case and a method, and may have {limits.MOST_CELLS:,} cells "
                f"(cases × methods × sizes). This one has {count:,}."
            )
        unsuited = [method.name for method in self.methods if not method.suits_tables]
        if unsuited and (tables := [case for case in self.cases if case.is_table]):
            raise InputError(
                f"The method {unsuited[0]} cannot give the table of {tables[0].statistic.name}. "
                "Take the default, or settings of your own such as an m."
            )
        names = [" on ".join(reversed(case.names.values())) for case in self.cases]
        names += [method.name for method in self.methods]
        if len(set(names)) < len(names):
            twice = next(name for name in names if names.count(name) > 1)
            raise InputError(f"The table could not tell two entries apart: both are '{twice}'.")


def iter_study(
    study: Study,
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    store: str | os.PathLike[str] | None = None,
) -> Generator[Snapshot, None, None]:
    """`run_study` step by step, to watch the table grow or to stop early.

    Parameters
    ----------
    study, executor, workers, store
        As for `run_study`.

    Returns
    -------
    generator of snapshots
        Each has the ``table`` so far, ``share_done``, ``seconds_left`` and ``is_complete``. The
        last one is complete. Close the generator to stop the work.

    Examples
    --------
    >>> study = Study([("normal", "mean")], [20, 40], n_datasets=10)
    >>> first, *_, last = iter_study(study, workers=1)
    >>> first.share_done, last.share_done, last.table["datasets"].tolist()
    (0.0, 1.0, [10, 10])
    """
    if not isinstance(study, Study):
        raise InputError(f"Describe the study with Study(cases, sizes), not {study!r:.60}.")
    kept = None if store is None else FileStore(store)
    return run_cells(study.cells(), executor=executor, workers=workers, store=kept)


def run_study(
    study: Study,
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    store: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """Coverage, length, m and warnings: one row for each case, method and size.

    Parameters
    ----------
    study : Study
        What to simulate.
    executor : concurrent.futures.Executor, optional
        Where the work runs, such as on a Dask cluster. By default, in a process on each core.
    workers : int, optional
        How many processes to use; 1 stays in this one. With an executor of your own, how many it
        has. Neither changes the numbers.
    store : path, optional
        A file that keeps each finished cell. Cells that it already holds are not run again,
        and `read_study` gives their table.
    progress : callable, optional
        A ``callback(step, share_done)`` that may raise to stop the work.

    Returns
    -------
    pandas.DataFrame
        Among its columns are ``coverage`` with its 95% interval from ``coverage_low`` to
        ``coverage_high``, ``median_length``, ``mean_m``, and the shares of data sets that were
        ``warned`` or ``refused``. docs/lab.md describes them all.

    Examples
    --------
    >>> study = Study([("linear", "xi")], 100, ["default", "ordinary"], n_datasets=20)
    >>> default, ordinary = run_study(study, workers=1)["coverage"]
    >>> default > 0.5 > ordinary
    True
    """
    with closing(iter_study(study, executor=executor, workers=workers, store=store)) as snapshots:
        for snapshot in snapshots:
            if progress is not None:
                progress("Simulating", snapshot.share_done)
    return snapshot.table
