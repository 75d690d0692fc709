"""The host's cap in the lab."""

import pytest

import moonboot_lib as mb
from moonboot_lib._support.processes import local_executor
from moonboot_lib.simulation.studies import runner
from moonboot_lib.simulation.studies.cells import OutOfTimeError
from moonboot_lib.ui.lab.run import Run
from moonboot_lib.ui.pace import CAP_VARIABLE


@pytest.mark.parametrize(("n_datasets", "is_refused"), [(4, False), (1_000_000, True)])
def test_a_study_over_the_cap_ends_even_after_start(n_datasets, is_refused, monkeypatch):
    monkeypatch.setattr(runner, "local_executor", lambda _: local_executor(1))
    monkeypatch.setenv(CAP_VARIABLE, "120")
    study = mb.Study(["mean"], 200, n_datasets=n_datasets)
    run = Run(study.cells(), may_take_long=True)
    while run.is_running:
        run.advance()
    assert ("this server allows 2 min" in str(run.error)) == is_refused
    assert run.snapshot.share_done < 0.001 if is_refused else run.snapshot.is_complete


def test_a_single_data_set_cannot_outlast_the_cap():
    cells = mb.Study(["mean"], 200, n_datasets=1).cells()
    with pytest.raises(OutOfTimeError):
        list(runner.run_cells(cells, workers=1, longest_task=0))
