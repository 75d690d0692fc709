import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import moonboot_lib as mb

ROOT = Path(__file__).parents[2]
FARMS = pd.read_csv(ROOT / "assets/examples/rice_farms.csv")
R = json.loads((ROOT / "tests/reference/r_models.json").read_text())["rice_farms"]["scores"]
TERMS = "rice_kg ~ land_ha + seed_kg + labour_hours"
MODEL = f"dea({TERMS})"
LEVELS = (0.95, 0.999, 0.99999)
# The frontier runs through A, B and C. D makes half of what a mix of A and B would.
SHOPS = pd.DataFrame({"shop": [*"ABCDE"], "staff": [1, 3, 6, 2, 6], "sales": [2, 6, 8, 2, 6]})


def firms(n, seed=0, inputs=1):
    rng = np.random.default_rng(seed)
    x, truth = rng.uniform(1, 10, (n, inputs)), rng.beta(3, 1, n)
    data = pd.DataFrame(x).add_prefix("x")
    return data.assign(y=np.sqrt(x).mean(axis=1) * truth), truth


def scored(data, statistic=MODEL, **options):
    return mb.analyze_each(data, statistic, **{"n_resamples": 200, **options})


def findings(results):
    return {warning.code: warning for warning in results.table.findings}


@pytest.fixture(scope="module")
def farms():
    return mb.analyze_each(FARMS, MODEL, label="farm")


@pytest.mark.parametrize("kind", R)
def test_the_scores_are_those_of_rs_benchmarking(kind):
    method, orientation = kind.split("_")
    model = {
        "vrs": f"dea({TERMS}",
        "crs": f'dea({TERMS}, returns="constant"',
        "fdh": f"fdh({TERMS}",
    }
    results = scored(FARMS, f'{model[method]}, orientation="{orientation}")', n_resamples=20)
    assert results.to_frame().estimate.tolist() == pytest.approx(R[kind], abs=1e-6)
    assert results["0"].beta == {"vrs": 2 / 5, "crs": 2 / 4, "fdh": 1 / 4}[method]


def test_each_farm_has_a_row_in_the_tables_order(farms):
    frame = farms.to_frame()
    assert list(farms) == FARMS.farm.astype(str).tolist()
    assert (frame.high == frame.estimate).all()
    assert (frame.low >= 0).all()
    assert ((frame.low < frame.bias_corrected) & (frame.bias_corrected < frame.estimate)).all()
    assert "2/(p + q + 1)" in " ".join(farms["101001"].plan.reasons)


def test_the_farms_at_the_edge_get_one_note(farms):
    is_open = farms.to_frame().low == 0
    assert is_open.iloc[FARMS.land_ha.argmin()]
    assert f"for {is_open.sum()} of the 171 units" in findings(farms)["no_peers"].message
    assert [warning.code for warning in farms.table.warnings].count("no_peers") == 1
    assert not {"dominant_unit", "too_many_dimensions", "tied_frontier"} & set(findings(farms))


def test_a_higher_level_opens_more_intervals(farms):
    lows = np.array([[row.interval_at(level).low for row in farms.values()] for level in LEVELS])
    assert (np.diff(lows, axis=0) <= 0).all()
    assert (np.diff((lows == 0).sum(axis=1)) > 0).all()


def test_peers_by_hand():
    frame = scored(SHOPS, "dea(sales ~ staff)", label="shop").to_frame()
    assert frame.estimate.tolist() == pytest.approx([1, 1, 1, 0.5, 0.75])
    assert [sorted(peers.split(", ")) for peers in frame.peers] == [
        ["A"], ["B"], ["C"], ["A (0.5)", "B (0.5)"], ["C (1)"]
    ]  # fmt: skip
    assert scored(SHOPS, "fdh(sales ~ staff)", label="shop").to_frame().peers.iloc[4] == "C"


def test_intervals_cover_the_true_scores_and_the_correction_comes_closer():
    frames = []
    for seed in range(12):
        data, truth = firms(100, seed, inputs=2)
        frames.append(scored(data, "dea(y ~ x0 + x1)", rng=seed).to_frame().assign(truth=truth))
    units = pd.concat(frames)
    closed = units[units.low > 0]
    assert len(closed) > 0.85 * len(units)
    assert ((closed.low <= closed.truth) & (closed.truth <= closed.high)).mean() > 0.93
    error = closed.estimate - closed.truth
    assert (closed.bias_corrected - closed.truth).abs().mean() < 0.8 * error.mean()


def test_the_interval_of_one_ratio_follows_from_the_order_statistics():
    """With constant returns and one input, a subsample's frontier is its largest ratio."""
    data = pd.DataFrame({"x": 1.0, "y": np.arange(1.0, 201)})
    result = mb.analyze_each(data, 'dea(y ~ x, "constant")', n_resamples=4000)["99"]
    # A subsample of 50 misses the 11 largest with chance 0.038, and the 10 largest with 0.052.
    # The tail's share is 0.05 · 3/4 = 0.0375, and r/(1 − r) is 1/3.
    possible = [pytest.approx(0.5 / (1 + missed / 200 / 3)) for missed in (10, 11)]
    assert (result.m, result.estimate) == (50, 0.5)
    assert result.confidence_interval.low in possible


def test_units_of_measurement_and_threads_change_nothing(farms):
    rescaled = FARMS.assign(rice_kg=FARMS.rice_kg * 1e9, land_ha=FARMS.land_ha / 3e7)
    other = mb.analyze_each(rescaled, MODEL, label="farm", workers=1)
    pd.testing.assert_frame_equal(other.to_frame(), farms.to_frame(), rtol=1e-9)


def test_one_unit_alone_has_the_replicates_that_it_has_in_the_table(farms):
    result = pickle.loads(pickle.dumps(farms["101026"]))
    alone = result.resumed().resampler.of(result.statistic)
    assert alone.table([result.m])[0] == pytest.approx(result.boot.t, rel=1e-9, nan_ok=True)


def test_each_group_has_its_own_frontier():
    table = scored(FARMS, by="village", label="farm").table
    for village, rows in FARMS.groupby("village"):
        alone = scored(rows, label="farm", n_resamples=20)
        own = {key.output: row.estimate for key, row in table.rows.items() if key.group == village}
        assert own == {name: result.estimate for name, result in alone.items()}


def test_a_filter_and_missing_cells_take_units_out_of_the_frontier():
    gap = SHOPS.assign(sales=[2, np.nan, 8, 2, 6])
    shops = pd.concat([gap, pd.DataFrame({"shop": [*"FG"], "staff": [5, 1], "sales": [1, 99]})])
    results = scored(
        shops.reset_index(drop=True), "dea(sales ~ staff)", label="shop", where="sales < 99"
    )
    assert list(results) == [*"ACDEF"]
    assert results["D"].estimate == pytest.approx(2 / 3.2)
    assert "row 1" in findings(results)["dropped_rows"].message


def test_units_that_share_a_label_or_have_none_are_told_apart():
    shops = SHOPS.assign(shop=["A", "A", None, "D", "E"])
    names = list(scored(shops, "dea(sales ~ staff)", label="shop"))
    assert names == ["A (row 0)", "A (row 1)", "row 2", "D", "E"]
    assert len(scored(SHOPS.set_axis([7] * 5), "dea(sales ~ staff)")) == 5


def test_more_units_than_a_function_may_have_outputs():
    assert len(scored(firms(250)[0], "fdh(y ~ x0)", n_resamples=20)) == 250


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"staff": [1, -3, 6, -99, 6]}, r"'staff' is negative in rows 1, 3 \(B, D\)"),
        ({"staff": [1, 3, 0, 2, 6]}, r"Every input is 0 in row 2 \(C\)"),
        ({"sales": [0, 6, 8, 2, 6]}, r"Every output is 0 in row 0 \(A\)"),
        ({"sales": [1e-20, 6, 8, 2, 6]}, r"smaller in row 0 \(A\)"),
    ],
)
def test_rows_that_cannot_be_scored_are_named(changes, message):
    with pytest.raises(mb.InputError, match=message):
        scored(SHOPS.assign(**changes), "dea(sales ~ staff)", label="shop")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time": True}, "series"),
        ({"weights": "land_ha"}, "weight"),
        ({"counts": "seed_kg"}, "counts"),
        ({"interval": "basic"}, "interval"),
        ({"m": 171}, "smaller m"),
    ],
)
def test_what_has_no_method_is_refused(options, message):
    with pytest.raises(mb.InputError, match=message):
        scored(FARMS, **options)


def test_the_frontier_interval_is_for_frontiers_only():
    assert "frontier" not in mb.analyze(FARMS.rice_kg, "min").intervals
    with pytest.raises(mb.InputError, match="frontier"):
        mb.analyze(FARMS.rice_kg, "min", interval="frontier")


def test_too_many_units_are_refused_before_any_is_scored():
    def progress(*_):
        raise AssertionError

    with pytest.raises(mb.InputError, match="at most 5,000 units"):
        scored(firms(5001)[0], "dea(y ~ x0)", progress=progress)


def test_the_work_can_be_stopped():
    shares = []

    def stop(step, share):
        shares.append(share)
        if share > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mb.analyze_each(firms(1000, inputs=2)[0], "dea(y ~ x0 + x1)", progress=stop, workers=1)
    assert shares[-1] < 0.05


def test_a_typing_error_is_asked_about():
    typed = FARMS.copy()
    typed.loc[1, "rice_kg"] *= 10
    finding = findings(scored(typed, label="farm"))["dominant_unit"]
    assert finding.severity == "question"
    assert "unit 101017 right (rice_kg = 38400," in finding.message


def test_too_many_columns_are_a_doubt():
    results = scored(firms(40, inputs=6)[0], "dea(y ~ x0 + x1 + x2 + x3 + x4 + x5)")
    assert "With 7 columns" in findings(results)["too_many_dimensions"].message
    assert results.table.trust == "doubt"


def test_copies_of_the_best_rows_are_a_doubt():
    assert "tied_frontier" in findings(scored(pd.concat([SHOPS] * 30), "dea(sales ~ staff)"))


def test_a_bound_spends_its_error_on_the_same_side(farms):
    low, high = farms["101017"].confidence_interval
    assert farms["101017"].interval_at(0.95, "greater") == (low, 1)
    assert farms["101017"].interval_at(0.95, "less") == (0, high)


@pytest.mark.parametrize(
    ("options", "code"), [({"m": 8}, "small_m"), ({"tau": 0.9}, "rate_mismatch")]
)
def test_a_poor_setting_is_doubted_once(options, code):
    found = scored(FARMS[:50], **options).table.findings
    assert [finding.code for finding in found].count(code) == 1


def test_the_note_counts_the_intervals_that_are_open_when_all_hold_together():
    results = scored(FARMS[:40], simultaneous=True)
    count = (results.to_frame().low == 0).sum()
    assert f"for {count} of the 40 units" in findings(results)["no_peers"].message
