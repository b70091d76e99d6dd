"""Ways to solve (I − ρP)·x = b, roughly or exactly, for a chain P on nodes in the order of their beliefs."""

import numpy as np
from scipy import fft, sparse
from scipy.linalg.lapack import dgbtrf, dgbtrs, dgetrf, dgetrs
from scipy.ndimage import maximum_filter1d
from scipy.sparse.csgraph import breadth_first_order, connected_components
from scipy.sparse.linalg import splu

from numeric.arrays import Floats, Indices

_NARROW = 48  # nodes on either side of the diagonal: such a band is quicker to factorise than to iterate on
_CHEAP = 3e7  # and so is any that takes this few operations
_LUMPS_IN_A_STEP = 16
_BAND_ENTRIES = 2.5e7
_DENSE_EXACT, _DENSE_LUMPS = 350, 100  # rows
_DAMPING = 5e-3  # keeps a circulant from the waves that only the ends of an interval settle
_LEFT_OUT = 0.1  # of the transitions: if a sweep misses more, a second one runs the other way
_COMMON = 0.2  # steps this common, beside the most common, order a sweep


class Lumped:
    """The band LU factors of the system with neighbouring nodes lumped; `exact` if none had to be."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        rows, columns = _rows(matrix), matrix.indices
        self._lump = _lumps(matrix, np.abs(rows - columns))
        size = int(self._lump.max(initial=-1)) + 1
        self.exact = size == matrix.shape[0]
        if not self.exact:
            rows, columns = self._lump[rows], self._lump[columns]
        offsets = rows - columns
        self._below, self._above = int(offsets.max(initial=0)), int(-offsets.min(initial=0))
        height = 2 * self._below + self._above + 1
        places = columns.astype(np.intp) * height + (offsets + self._below + self._above)
        band = np.bincount(places, matrix.data, minlength=height * size).reshape(size, height).T
        self._factors, self._pivots, _ = dgbtrf(band, self._below, self._above, overwrite_ab=True)

    def solve(self, rhs: Floats, transpose: bool) -> Floats:
        lumped = rhs if self.exact else np.bincount(self._lump, rhs)
        solution: Floats = dgbtrs(self._factors, self._below, self._above, lumped, self._pivots, trans=transpose)[0]
        return solution if self.exact else solution[self._lump]


class DenseLumped:
    """The same for a plain array."""

    def __init__(self, matrix: Floats) -> None:
        self.exact = len(matrix) <= _DENSE_EXACT
        self._width = 1 if self.exact else len(matrix) // _DENSE_LUMPS
        self._starts = np.arange(0, len(matrix), self._width)
        lumped = matrix if self.exact else np.add.reduceat(np.add.reduceat(matrix, self._starts, 1), self._starts)
        self._factors, self._pivots, _ = dgetrf(lumped.T)

    def solve(self, rhs: Floats, transpose: bool) -> Floats:
        solution = dgetrs(self._factors, self._pivots, np.add.reduceat(rhs, self._starts), trans=not transpose)[0]
        return np.repeat(solution, self._width)[: len(rhs)]


def _lumps(matrix: sparse.csr_array, distances: Indices) -> Indices:
    """The lump of each node. Lumps are a fixed share of the longest step that passes over them."""
    size, width = matrix.shape[0], int(distances.max(initial=0))
    if size * width**2 <= _CHEAP or (width <= _NARROW and 3 * size * width <= _BAND_ENTRIES):
        return np.arange(size)
    reach = np.maximum.reduceat(distances, matrix.indptr[:-1])
    reach = np.maximum(maximum_filter1d(reach, 2 * width + 1), 1)
    in_a_step = min(_LUMPS_IN_A_STEP, np.sqrt(_BAND_ENTRIES / 3 / (1 / reach).sum()))
    lumps: Indices = np.cumsum(np.minimum(in_a_step / reach, 1)).astype(np.intp)
    lumps -= lumps[0]
    return lumps


class Sweep:
    """Gauss-Seidel, with nodes ordered by the number of steps that they need to reach the middle of their interval.

    A walk with two step lengths on a lattice returns to the same phase only after very many steps. In this order nearly
    every transition leads to a node that is already done, so one sweep does the work of all those steps.
    """

    def __init__(self, matrix: sparse.csr_array) -> None:
        rows, columns, size = _rows(matrix), matrix.indices, matrix.shape[0]
        # Of the two nodes around a posterior only the nearer counts; rare steps would be short cuts between phases.
        paired, falling = (np.diff(columns) == 1) & (np.diff(rows) == 0), np.diff(matrix.data) < 0
        likely = ~np.append(paired & falling, False) & ~np.append(False, paired & ~falling) & (matrix.data < 0)
        length = columns - rows + size
        usage = np.convolve(np.bincount(length[likely], minlength=2 * size), np.ones(5), mode="same")
        likely &= usage[length] >= _COMMON * usage.max()
        self._order = _backwards_in_time(rows[likely], columns[likely], size)
        self._place = np.empty_like(self._order)
        self._place[self._order] = np.arange(size)
        rows, columns = self._place[rows], self._place[columns]
        ordered = sparse.coo_array((matrix.data, (rows, columns)), shape=matrix.shape)
        self._diagonal, self._forth = ordered.diagonal(), Factors(sparse.tril(ordered), "NATURAL")
        left_out = -matrix.data[columns > rows].sum() / size
        self._back = Factors(sparse.triu(ordered), "NATURAL") if left_out > _LEFT_OUT else None

    def solve(self, rhs: Floats, transpose: bool) -> Floats:
        solution = self._forth.solve(rhs[self._order], transpose)
        if self._back:
            solution = self._back.solve(self._diagonal * solution, transpose)
        return solution[self._place]


def _backwards_in_time(sources: Indices, targets: Indices, size: int) -> Indices:
    """All nodes, as a search against the transitions finds them from the middle of each component."""

    def graph(tails: Indices, heads: Indices) -> sparse.csr_array:
        return sparse.csr_array((np.ones(len(tails)), (tails, heads)), shape=(size + 1, size + 1))

    _, component = connected_components(graph(targets, sources), connection="strong")
    counts = np.bincount(component)
    middles = np.argsort(component, kind="stable")[np.cumsum(counts) - (counts + 1) // 2][counts > 1]
    rooted = graph(np.append(targets, np.full(len(middles), size)), np.append(sources, middles))
    found = breadth_first_order(rooted, size, return_predecessors=False)[1:]
    missed = np.ones(size, dtype=bool)
    missed[found] = False
    return np.append(found, np.flatnonzero(missed)).astype(np.int32)


class Circulant:
    """Where one experiment is run on a lattice, the matrix is nearly a convolution, which the FFT inverts."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        places = np.arange(matrix.shape[0])
        back, on = matrix.indices[matrix.indptr[:-1]] - places, matrix.indices[matrix.indptr[1:] - 1] - places
        changes = np.flatnonzero((np.abs(np.diff(back)) > 2) | (np.abs(np.diff(on)) > 2)) + 1
        starts, ends = np.append(0, changes), np.append(changes, len(places))
        long = ends - starts > 4 * (on - back)[starts] + 100
        self._stretches = []
        for start, end in zip(starts[long], ends[long], strict=True):
            if np.ptp(on[start:end]) > 4:
                continue
            # Off the middle, where a node that is not of the lattice often stands.
            sample = start + 4 * (end - start) // 7
            period = fft.next_fast_len(end - start + 8 * (on - back)[sample], real=True)
            entries = slice(matrix.indptr[sample], matrix.indptr[sample + 1])
            stencil = np.bincount((matrix.indices[entries] - sample) % period, matrix.data[entries], period)
            self._stretches.append((slice(start, end), period, 1 / (fft.rfft(stencil) + _DAMPING)))
        self.longest = max((stretch.stop - stretch.start for stretch, _, _ in self._stretches), default=0)

    def solve(self, rhs: Floats, transpose: bool) -> Floats:
        solution = rhs.copy()
        for stretch, period, inverse in self._stretches:
            spectrum = fft.rfft(rhs[stretch], period) * (inverse if transpose else inverse.conj())
            solution[stretch] = fft.irfft(spectrum, period)[: stretch.stop - stretch.start]
        return solution


class Factors:
    """Sparse LU factors. The diagonal dominates, so there is no need to pivot."""

    def __init__(self, matrix: sparse.sparray, order: str = "MMD_AT_PLUS_A") -> None:
        self._factors = splu(matrix.tocsc(), permc_spec=order, diag_pivot_thresh=0, relax=1, panel_size=2)

    def solve(self, rhs: Floats, transpose: bool) -> Floats:
        solution: Floats = self._factors.solve(rhs, trans="T" if transpose else "N")
        return solution


def _rows(matrix: sparse.csr_array) -> Indices:
    """The row of each stored entry."""
    return np.repeat(np.arange(matrix.shape[0], dtype=matrix.indices.dtype), np.diff(matrix.indptr))
