import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import splu

from numeric.discrete.search.lattice import added_variance, aligned_spacing, common_step
from numeric.discrete.search.linear import LinearSystem, _factorisable
from numeric.discrete.search.termination import Budget
from numeric.errors import Undecided


def walk(size, chances):
    """I − ρP for a walk with these chances of each step, which ends when it leaves."""
    return sparse.eye_array(size) - 0.99999 * sparse.diags_array(
        list(chances.values()), offsets=list(chances), shape=(size, size)
    )


WALKS = {
    "narrow": walk(500, {-2: 0.5, 2: 0.5}),
    "two steps in no simple ratio": walk(12_000, {-100: 0.5, 101: 0.499, 102: 0.001}),
    "two nearly equal steps": walk(12_000, {-100: 0.5, 100: 0.49, 101: 0.01}),
    "three steps": walk(12_000, {-100: 0.333, -101: 0.001, -10: 0.333, 110: 0.332, 111: 0.001}),
    "two intervals": sparse.block_diag([walk(900, {-3: 0.5, 3: 0.5}), walk(9_000, {-90: 0.5, 91: 0.5})]),
}


@pytest.mark.parametrize("transpose", [False, True])
@pytest.mark.parametrize("name", WALKS)
def test_the_residual_is_reached(name, transpose):
    matrix = sparse.csr_array(WALKS[name])
    system = LinearSystem(matrix)
    spike = np.zeros(matrix.shape[0])
    spike[-400] = 1
    for rhs in (np.random.default_rng(0).random(len(spike)), spike):
        solution = system.solve(rhs, residual=1e-9, transpose=transpose)
        assert np.abs((matrix.T if transpose else matrix) @ solution - rhs).max() <= 1e-9


@pytest.mark.parametrize("size", [40, 903])
def test_a_plain_array_is_solved_too(size):
    matrix, rhs = walk(size, {-7: 0.3, 1: 0.3, 9: 0.4}).toarray(), np.random.default_rng(0).random(size)
    for transpose in (False, True):
        solution = LinearSystem(matrix).solve(rhs, residual=1e-9, transpose=transpose)
        assert np.abs((matrix.T if transpose else matrix) @ solution - rhs).max() <= 1e-9


def test_factors_are_made_only_where_they_stay_sparse():
    planar = WALKS["two intervals"].tocsr()
    assert _factorisable(planar)
    assert splu(planar.tocsc()).nnz < 100 * planar.shape[0]
    # Two steps from each node, as when many experiments take turns. No small set of nodes cuts a random graph in two.
    size = 25_000
    sources, targets = np.repeat(np.arange(size), 2), np.random.default_rng(0).integers(size, size=2 * size)
    tangled = sparse.eye_array(size) - sparse.csr_array((np.full(2 * size, 0.49), (sources, targets)), (size, size))
    assert not _factorisable(tangled.tocsr())


def test_an_empty_system():
    assert LinearSystem(sparse.csr_array((0, 0))).solve(np.zeros(0), residual=0).size == 0


def test_iterating_heeds_the_time_limit():
    with pytest.raises(Undecided, match="seconds"):
        LinearSystem(WALKS["three steps"].tocsr(), Budget(seconds=0)).solve(np.ones(12_000), residual=1e-9)


def test_a_spacing_that_divides_both_steps_is_found():
    steps, weights = np.array([0.7, -0.5]), np.array([1.0, 1.0])
    assert aligned_spacing(steps, weights, 1e-12, 0.01) == pytest.approx(0.1)
    assert aligned_spacing(steps, weights, 1e-12, 0.11) is None
    assert added_variance(steps, weights, np.array([0.2])) == pytest.approx([2 * 0.25 * 0.2**2])


def test_steps_with_a_common_part():
    assert common_step(np.log([4, 1, 1 / 8])) == pytest.approx(np.log(2))
    assert common_step(np.log([2, 1 / 3])) is None
    assert common_step(np.zeros(2)) is None
