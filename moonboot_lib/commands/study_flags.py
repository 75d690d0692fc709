"""The flags of `moonboot study`, and the cells that they ask for."""

import argparse
from collections.abc import Sequence

from moonboot_lib.commands.settings_flags import add_settings_flags, settings_from
from moonboot_lib.errors import InputError
from moonboot_lib.selection.terms import kind_of
from moonboot_lib.settings import Settings, changed
from moonboot_lib.simulation import MODELS, PAPER_CASES, STUDY_METHODS, Case, Study
from moonboot_lib.simulation.studies.cells.cell import Cell
from moonboot_lib.simulation.studies.cells.methods import SET_BY_THE_STUDY
from moonboot_lib.simulation.studies.presets import PRESETS
from moonboot_lib.statistics import get_statistic

_SIZES, _DATASETS = (50, 200, 1000), 1000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s (--statistic S [--model M] | --preset NAME) [options]"
    parser.epilog = (
        "The level, the resamples and the seed hold for all methods; any other option of the "
        "interval makes a method of its own. Example: moonboot study --model triangular "
        "--statistic max --method default ordinary"
    )
    _add_study_flags(parser.add_argument_group("the study"))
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


def _add_study_flags(group: argparse._ArgumentGroup) -> None:
    def add_list(flag: str, metavar: str, summary: str, kind: type = str) -> None:
        group.add_argument(
            flag, nargs="+", action="extend", type=kind, metavar=metavar, help=summary
        )

    add_list(
        "--statistic",
        "S",
        "names or formulas, as for 'moonboot analyze'; or regression, quantile_regression, dea or "
        "fdh, for all estimates of that table",
    )
    add_list(
        "--model",
        "M",
        f"{', '.join(MODELS)}; with parameters as in 'pareto(1.5)' or 'normal(sd=2, digits=2)' "
        "(default: the paper's model for the statistic)",
    )
    add_list("--method", "NAME", f"{', '.join(STUDY_METHODS)} (default: default)")
    add_list("--sizes", "N", f"rows per data set (default: {' '.join(map(str, _SIZES))})", int)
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


def cells_from(args: argparse.Namespace) -> Sequence[Cell]:
    settings = settings_from(args, "")
    return _of_preset(args, settings) if args.preset else _own_study(args, settings).cells()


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
