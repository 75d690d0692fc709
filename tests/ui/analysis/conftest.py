import pytest

from moonboot_lib.ui.pace import Pace


@pytest.fixture(autouse=True)
def no_start_buttons(monkeypatch):
    """Whether work waits for its button would depend on the machine's speed."""
    monkeypatch.setattr(Pace, "seconds_left", lambda *_: None)


@pytest.fixture(autouse=True)
def few_data_sets(monkeypatch):
    monkeypatch.setattr("moonboot_lib.ui.analysis.by_model.DATASETS", 3)
