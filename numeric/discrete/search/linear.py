"""Linear systems (I − ρP)·x = b, for a chain P on nodes in the order of their beliefs.

The band of P is as wide as a step of the belief, counted in nodes. A narrow band is factorised as it is. A wide one
goes to BiCGSTAB: lumping neighbouring nodes until the band is narrow settles the smooth part of the error, and stronger
remedies for the rest are set up only when progress is slow. No bound rests on this: the certificate checks the results.
"""

from itertools import pairwise
from typing import TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.sparse.linalg import LinearOperator, bicgstab

from numeric.arrays import Floats
from numeric.discrete.search.preconditioners import Circulant, DenseLumped, Factors, Lumped, Sweep
from numeric.discrete.search.termination import UNLIMITED, Budget
from numeric.discrete.search.threads import one_thread

_PLAIN_ITERATIONS = 6  # what takes longer repays the setting up of a sweep
_ITERATIONS, _MOST_ITERATIONS = 40, 300  # between restarts
_RESTARTS = 25
_SLOW = 1e-2  # share of the residual left by a full run of iterations
_FACTORISABLE = 500_000  # rows
_NARROW_FRONT, _WIDEST_FRONT = 1_300, 3_000  # nodes: where factors are cheaper than a sweep, and where affordable
_STRAY = 1e-3  # a transition of less chance is left to the iteration
_SMALL = 2_000  # rows
_MOST_SPANS = 32

Matrix: TypeAlias = sparse.csr_array | Floats


class LinearSystem:
    """A matrix I − ρP, prepared for any number of right sides."""

    @one_thread()
    def __init__(self, matrix: Matrix, budget: Budget = UNLIMITED) -> None:
        spans = _independent_spans(matrix)
        self._blocks = [(span, _Block(matrix[span, span] if len(spans) > 1 else matrix, budget)) for span in spans]

    @one_thread()
    def solve(
        self, rhs: Floats, start: Floats | None = None, *, residual: float, share: float = 0.0, transpose: bool = False
    ) -> Floats:
        """An x with max|A·x − rhs| ≤ residual, or the best found if rounding or slow progress prevents that.

        It is also enough to come down to `share` of the residual at the start.
        """
        solution = np.zeros(len(rhs)) if start is None else start.copy()
        for span, block in self._blocks:
            solution[span] = block.solve(rhs[span], solution[span], residual, share, transpose)
        return solution


def _independent_spans(matrix: Matrix) -> list[slice]:
    """The continuation intervals that no step leads between. Each may have a band of its own width."""
    size = matrix.shape[0]
    if size < _SMALL or isinstance(matrix, np.ndarray):
        return [slice(0, size)] if size else []
    starts, places = matrix.indptr[:-1], np.arange(1, size)
    furthest = np.maximum.accumulate(np.maximum.reduceat(matrix.indices, starts))
    nearest = np.minimum.accumulate(np.minimum.reduceat(matrix.indices, starts)[::-1])[::-1]
    cuts = places[(furthest[:-1] < places) & (nearest[1:] >= places)]
    cuts = cuts[:: len(cuts) // _MOST_SPANS + 1].tolist()
    return [slice(*span) for span in pairwise([0, *cuts, size])]


def _factorisable(matrix: sparse.csr_array, front: int = _WIDEST_FRONT) -> bool:
    """Whether LU factors are likely to stay sparse, which must be known first: making them cannot be interrupted.

    The nodes at one distance from a given node cut the graph in two, and such a front may fill in completely.
    """
    if matrix.shape[0] > _FACTORISABLE:
        return False
    graph = abs(matrix)
    part = connected_components(graph, directed=False)[1].astype(np.int64)
    origins = np.unique(part, return_index=True)[1]
    distance = dijkstra(graph, directed=False, unweighted=True, indices=origins, min_only=True).astype(np.int64)
    fronts = np.unique(part * len(part) + distance, return_counts=True)[1]
    return bool(fronts.max() <= front)


def _pruned_factors(matrix: sparse.csr_array, front: int) -> Factors | None:
    """Where most steps land on nodes but for rounding, the rest of the matrix fills in very little."""
    pruned = matrix.copy()
    pruned.data[np.abs(pruned.data) < _STRAY] = 0
    pruned.eliminate_zeros()
    sparse_enough = pruned.nnz <= 3.6 * matrix.shape[0]
    return Factors(pruned, "COLAMD") if sparse_enough and _factorisable(pruned, front) else None


def _for_two_outcomes(matrix: sparse.csr_array) -> Factors | Sweep:
    return _pruned_factors(matrix, _NARROW_FRONT) or Sweep(matrix)


def _for_more_outcomes(matrix: sparse.csr_array) -> Circulant | Sweep:
    circulant = Circulant(matrix)
    return circulant if circulant.longest > 0.9 * matrix.shape[0] else Sweep(matrix)


class _Block:
    def __init__(self, matrix: Matrix, budget: Budget) -> None:
        self._matrix, self._budget = matrix, budget
        self._lumped = DenseLumped(matrix) if isinstance(matrix, np.ndarray) else Lumped(matrix)
        if not (self._lumped.exact or isinstance(matrix, np.ndarray)):
            matrix.sum_duplicates()  # the remedies read each row in order
        self._remedy: Sweep | Factors | Circulant | None = None
        self._iterations = _PLAIN_ITERATIONS

    def solve(self, rhs: Floats, solution: Floats, residual: float, share: float, transpose: bool) -> Floats:
        matrix = self._matrix.T if transpose else self._matrix
        defect = rhs - matrix @ solution
        residual = max(residual, share * np.abs(defect).max())
        for _ in range(_RESTARTS):
            size = np.abs(defect).max()
            if size <= residual:
                break
            # Corrections are scaled to size 1, as BiCGSTAB tests for a breakdown in absolute terms.
            correction, converged = self._correction(matrix, defect / size, residual / size, transpose)
            trial = solution + size * correction
            trial_defect = rhs - matrix @ trial
            left = float(np.linalg.norm(trial_defect / size) / np.linalg.norm(defect / size))
            if left < 1:
                solution, defect = trial, trial_defect
            strengthened = not converged and np.abs(defect).max() > residual and self._strengthen(left)
            if not (strengthened or left < 0.9):
                break
        return solution

    def _strengthen(self, left: float) -> bool:
        """Set up the next remedy, or iterate for longer, if that is worth its cost."""
        if isinstance(self._matrix, np.ndarray):
            before, self._iterations = self._iterations, _MOST_ITERATIONS
            return before < _MOST_ITERATIONS
        rows = self._matrix.shape[0]
        two_outcomes = self._matrix.nnz <= 5 * rows
        if self._remedy is None:
            self._remedy = _for_two_outcomes(self._matrix) if two_outcomes else _for_more_outcomes(self._matrix)
            self._iterations = _ITERATIONS
        elif left < _SLOW or self._iterations > _ITERATIONS:
            return False
        elif isinstance(self._remedy, Circulant):
            self._remedy = Sweep(self._matrix)
        elif two_outcomes and isinstance(self._remedy, Sweep) and (lu := _pruned_factors(self._matrix, _WIDEST_FRONT)):
            self._remedy = lu
        else:
            self._iterations = _MOST_ITERATIONS
            if two_outcomes and _factorisable(self._matrix):
                self._remedy = Factors(self._matrix)
        return True

    def _correction(self, matrix: Matrix, defect: Floats, residual: float, transpose: bool) -> tuple[Floats, bool]:
        if self._lumped.exact:
            return self._lumped.solve(defect, transpose), True

        def precondition(vector: Floats) -> Floats:
            self._budget.check()
            smooth = self._lumped.solve(vector, transpose)
            rest: Floats = vector - matrix @ smooth
            return smooth + (self._remedy.solve(rest, transpose) if self._remedy else rest)

        # BiCGSTAB measures the Euclidean norm, where the maximum is wanted; their ratio changes slowly.
        goal = min(residual, 0.1) * max(1.0, float(np.linalg.norm(defect)) / 3)
        preconditioner = LinearOperator(matrix.shape, precondition, dtype=float)
        with np.errstate(all="ignore"):
            # From zero, a right side with a single entry would make it break down at once.
            correction, status = bicgstab(
                matrix,
                defect,
                x0=precondition(defect),
                rtol=1e-13,
                atol=goal,
                M=preconditioner,
                maxiter=self._iterations,
            )
        return correction, status == 0
