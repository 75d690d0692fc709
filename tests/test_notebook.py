"""What someone sees who works in a notebook."""

import pickle

import pytest

import moonboot_lib as mb
from moonboot_lib.examples import load_example

DATA = mb.get_model("uniform").draw(200, 1)


def test_a_result_shows_as_a_few_lines_with_its_warnings():
    lines = repr(mb.analyze(load_example("penguins"), "mean(body_mass_g)")).splitlines()
    assert lines[0] == "The mean of body_mass_g: 4,202"
    assert lines[1].startswith("95% interval: 4,1")
    assert lines[3].startswith("Question [dependent_rows]")
    assert any(line.startswith("Note [dropped_rows]: 2 rows") for line in lines[4:])
    assert "at most" in repr(mb.analyze(DATA, "sd", alternative="less"))
    assert "first minus second" in repr(mb.compare((DATA[:80], DATA[80:]), "mean"))


@pytest.mark.parametrize("statistic", ["max", "quantile", "mean(x) / sd(x)"])
@pytest.mark.parametrize("kind", ["replicates", "data", "intervals", "rate", "m"])
def test_every_plot_of_a_result_has_points(statistic, kind):
    assert len(mb.analyze(DATA, statistic, n_resamples=200).plot(kind).data[0].x) > 1


def test_the_plots_of_the_steps_hold_their_curves():
    fit, choice = mb.estimate_tau(DATA, "max"), mb.estimate_m(DATA, "max", tau=1)
    assert fit.plot().data[0].y == fit.spreads
    assert list(choice.plot().data[0].y) == list(choice.values)
    assert choice.plot().data[1].x == (choice.m,)


def test_an_unknown_plot_names_the_known_ones():
    with pytest.raises(mb.InputError, match="replicates"):
        mb.analyze(DATA, "max").plot("histogram")


def test_a_result_keeps_its_own_data_and_no_callback():
    data, steps = DATA.copy(), []
    result = mb.analyze(data, "mean", progress=lambda *step: steps.append(step))
    data[:], seen = 0, len(steps)
    assert result.m_verdict == mb.analyze(DATA, "mean").m_verdict
    assert len(steps) == seen
    assert pickle.loads(pickle.dumps(result)).m_verdict == result.m_verdict
