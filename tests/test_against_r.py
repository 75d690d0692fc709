"""R moonboot's exact outputs, and the simulations of the paper."""

import json
from pathlib import Path

import numpy as np
import pytest

import moonboot_lib as mb
from moonboot_lib.methods import grids
from moonboot_lib.methods.size_rules import bickel, politis
from moonboot_lib.simulation import PAPER_CASES

REFERENCE = Path(__file__).parent / "reference"
R = json.loads((REFERENCE / "r_moonboot.json").read_text(encoding="utf-8"))
SIMULATIONS = json.loads((REFERENCE / "simulations.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", R["intervals"])
def test_intervals(case):
    boot = mb.Boot(case["t0"], case["t"], case["m"], case["n"])
    found = mb.mboot_ci(boot, tau=case["beta"], confidence_level=case["conf"])
    for kind in ("basic", "norm"):
        assert found[kind] == pytest.approx(case[kind], abs=1e-9, rel=0)


@pytest.mark.parametrize("case", R["shorth"])
def test_shorth(case):
    plain = mb.CATALOGUE["shorth"].function(np.array(case["x"], dtype=float))
    compiled = mb.mboot(case["x"], "shorth", m=3).t0
    assert [plain, compiled] == pytest.approx([case["shorth"]] * 2, abs=1e-9, rel=0)


@pytest.mark.parametrize("case", R["m_grids"], ids=lambda case: str(case["n"]))
def test_grids(case):
    n, gamma = case["n"], grids.spread_out((0.2, 0.7), 5)
    assert bickel.bickel_sizes(n, 0.75, 3).tolist() == case["bickel"]
    assert politis.politis_sizes(n, 3).tolist() == case["politis"]
    for method in ("variance", "quantile"):
        assert grids.rate_sizes(n, gamma, 3, method, as_in_r=True)[0] == case[f"rate_{method}"]


@pytest.mark.parametrize(
    "row", SIMULATIONS["rate_estimates"]["rows"], ids=lambda r: f"{r['method']}-{r['model']}"
)
def test_table_of_estimated_rates(row):
    model, statistic, _ = PAPER_CASES[row["model"]]
    options = {"method": row["method"], "gamma": row["gamma"], "workers": 1}
    betas = [
        mb.estimate_tau(model.draw(500, seed), statistic, rng=seed, **options).beta
        for seed in range(100)
    ]
    assert np.mean(betas) == pytest.approx(row["n500"], abs=0.05)


@pytest.mark.parametrize("row", SIMULATIONS["r_bickel_n200"]["rows"], ids=lambda r: r["model"])
def test_coverage_with_bickels_m(row):
    ours, theirs = 500, 300
    table = mb.run_study(mb.Study([row["model"]], 200, "bickel", n_datasets=ours), workers=1)
    share = row["coverage"]
    error = np.sqrt(share * (1 - share) * (1 / ours + 1 / theirs))
    assert table["coverage"][0] == pytest.approx(share, abs=3 * error)
    assert table["median_length"][0] == pytest.approx(row["median_length"], rel=0.15)
