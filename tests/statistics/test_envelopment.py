"""The frontier's kernels against SciPy's HiGHS, on the textbook's programs."""

import numpy as np
import pytest
from scipy.optimize import linprog

from moonboot_lib.statistics.kernels.envelopment import Technology, peer_weights, subsample_scores

KINDS = {
    f"{name}_{'input' if saves_inputs else 'output'}": (is_convex, is_constant, saves_inputs)
    for name, is_convex, is_constant in (("vrs", 1, 0), ("crs", 1, 1), ("fdh", 0, 0))
    for saves_inputs in (0, 1)
}
TABLES = {
    "smooth": lambda rng, shape: rng.lognormal(0, 1, shape),
    "ties and zeros": lambda rng, shape: rng.integers(0, 4, shape) / 10,
    "duplicates": lambda rng, shape: rng.uniform(1, 2, shape)[rng.integers(5, size=shape[0])],
    "multiples": lambda rng, shape: rng.integers(1, 4, shape) * rng.integers(1, 9, (shape[0], 1)),
}
EXTREME_TABLES = {
    "tiny and huge units": lambda rng, shape: (
        10 ** rng.uniform(0, 9, (shape[0], 1)) * rng.lognormal(0, 0.5, shape)
    ),
    "a trifle for zero": lambda rng, shape: np.where(
        rng.random(shape) < 0.15, 1e-4, rng.lognormal(10, 1.5, shape)
    ),
    "nearly equal": lambda rng, shape: 1e6 + rng.integers(0, 9, shape),
}


def problem(rng, kind, make, n):
    outputs, inputs = int(rng.integers(1, 4)), int(rng.integers(1, 5))
    table = make(rng, (n, outputs + inputs)).astype(float)
    table = table[table[:, :outputs].any(axis=1) & table[:, outputs:].any(axis=1)]
    return Technology(outputs, *map(bool, KINDS[kind])), table


def scores(technology, units, table, rows, sizes):
    rows = np.array(rows, dtype=np.int32, ndmin=2)
    return subsample_scores(technology, units, table, rows, np.array(sizes, ndmin=2))


def by_highs(technology, unit, rivals):
    """The variables are θ or φ, and then λ, which takes whole numbers only for FDH."""
    is_output, count = np.arange(len(unit)) < technology.n_outputs, len(rivals)
    signs, scaled = np.where(is_output, -1, 1), is_output != technology.saves_inputs
    total = {"A_eq": [np.r_[0, np.ones(count)]], "b_eq": [1]}
    solved = linprog(
        np.r_[1 if technology.saves_inputs else -1, np.zeros(count)],
        np.column_stack([-signs * unit * scaled, (signs * rivals).T]),
        signs * unit * ~scaled,
        integrality=np.r_[0, np.full(count, not technology.is_convex)],
        **({} if technology.has_constant_returns else total),
    )
    assert solved.status in (0, 2)  # solved, or infeasible
    if solved.status == 2 or solved.x[0] < 1e-9:
        return np.nan
    return solved.x[0] if technology.saves_inputs else 1 / solved.x[0]


@pytest.mark.parametrize("kind", KINDS)
def test_scores_are_those_of_highs_in_any_units_of_measurement(kind):
    rng, found = np.random.default_rng(list(KINDS).index(kind)), []
    for make in [*TABLES.values()] * (2 if kind.startswith("fdh") else 5):
        technology, table = problem(rng, kind, make, 40)
        rescaled = table * 10 ** rng.uniform(-12, 12, table.shape[1])
        rows, sizes = rng.permutation(len(table)), [3, 8, len(table)]
        ours = scores(technology, rescaled, rescaled, rows, sizes)[0]
        for place, m in enumerate(sizes):
            for unit in rng.choice(len(table), 2):
                found.append(by_highs(technology, table[unit], table[rows[:m]]))
                assert ours[place, unit] == pytest.approx(found[-1], rel=1e-6, nan_ok=True)
    assert np.nanmin(found) < 1 < np.nanmax(found)
    assert np.isnan(found).any()


@pytest.mark.parametrize("name", TABLES | EXTREME_TABLES)
def test_the_order_of_the_rows_changes_no_score(name):
    """Each order takes another path through the pivots, so cycling or lost digits would show."""
    rng = np.random.default_rng(0)
    for kind in [*KINDS] * 60:
        technology, table = problem(rng, kind, (TABLES | EXTREME_TABLES)[name], 40)
        orders = [rng.permutation(len(table)) for _ in range(3)]
        ours = scores(technology, table, table, orders, [len(table)])[:, 0]
        assert np.ptp(ours, axis=0).max() < 1e-7
        assert not (ours > 1).any()
        assert (ours == 1).any()


@pytest.mark.parametrize("kind", KINDS)
def test_a_units_peers_are_on_the_frontier_and_together_reach_its_target(kind):
    rng = np.random.default_rng(1)
    for make in [*TABLES.values()] * 10:
        technology, table = problem(rng, kind, make, 30)
        own = scores(technology, table, table, range(len(table)), [len(table)])[0, 0]
        peers, weights = peer_weights(technology, table)
        outputs, inputs = np.hsplit(table.copy(), [technology.n_outputs])
        if technology.saves_inputs:
            inputs *= own[:, None]
        else:
            outputs /= own[:, None]
        made, used = np.hsplit(np.einsum("up,upc->uc", weights, table[peers]), [outputs.shape[1]])
        assert (made > outputs - 1e-8).all()
        assert (used < inputs + 1e-8).all()
        assert (own[peers[weights > 0]] == 1).all()
        if not technology.has_constant_returns:
            assert weights.sum(axis=1) == pytest.approx(1)


def test_each_replicate_may_have_sizes_of_its_own():
    table = np.array([[1.0, 1], [2, 1], [4, 1], [8, 1]])
    technology = Technology(1, True, False, False)
    ours = scores(technology, table[:1], table, [[0, 1, 2, 3]] * 2, [[1, 2], [3, 4]])
    assert ours[..., 0].tolist() == [[1, 1 / 2], [1 / 4, 1 / 8]]
