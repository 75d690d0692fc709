"""The examples' stories against their data."""

import pytest

from moonboot_lib import CATALOGUE, InputError, analyze
from moonboot_lib._support.locations import APP_FOLDER
from moonboot_lib.examples import EXAMPLES, load_example

FOLDER = APP_FOLDER / "assets" / "examples"


def test_every_file_is_an_example_with_a_credit():
    assert {path.stem for path in FOLDER.glob("*.csv")} == set(EXAMPLES)
    credits = (FOLDER / "README.md").read_text(encoding="utf-8")
    assert all(f"{name}.csv" in credits for name in EXAMPLES)


@pytest.mark.parametrize(
    ("name", "rows", "from_r"),
    [
        ("danish_fire_losses", 2167, pytest.approx(3.39, abs=0.005)),
        ("rio_negro_heights", 1080, pytest.approx(0, abs=0.001)),
        ("school_maths", 7185, pytest.approx(12.748, abs=0.0005)),
        ("fiji_earthquakes", 1000, 680),
        ("motorcycle_crash", 133, pytest.approx(0.565, abs=0.035)),
        ("newcomb_light", 66, pytest.approx(26.606, abs=0.001)),
        ("nile_flow", 100, 1898),
        ("old_faithful", 272, 4),
        ("randu_uniform", 400, 0.99985),
        ("river_lengths", 141, pytest.approx(591.2, abs=0.05)),
    ],
)
def test_the_statistic_that_it_teaches(name, rows, from_r):
    example = EXAMPLES[name]
    columns = list(example.columns[: CATALOGUE[example.statistic].columns])
    result = analyze(load_example(name)[columns], example.statistic)
    assert (result.n, result.estimate) == (rows, from_r)


def test_a_name_is_not_a_path():
    with pytest.raises(InputError, match="Unknown example"):
        load_example("../examples/old_faithful")
