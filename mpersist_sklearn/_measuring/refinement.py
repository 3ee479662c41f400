"""The lowest modes of a large surface: found on a coarse basis, then refined on the whole mesh.

Each round adds to the modes their residuals, as multigrid corrects them, and takes the best modes
in the span of both. That is block preconditioned steepest descent (Knyazev and Neymeyr, 2003).
"""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import LinearOperator, eigsh

from .._arrays import Floats
from .blas import one_blas_thread
from .multigrid import Block, Hierarchy, coarsened, cycle, residuals
from .spectrum import N_EIGENPAIRS, Laplacian, Spectrum, stiffness_of

#: Up to this many vertices the exact solver is about as fast.
_MAX_EXACT = 5000
#: Spare modes let the last wanted ones settle, and change places with those above them.
_N_MODES = N_EIGENPAIRS + 8
#: Refining stops when a round changes the heat at no vertex by more than this share.
_SETTLED = 3e-3
_MAX_ROUNDS = 20
#: The rows that are summed in single precision.
_BATCH = 128


@one_blas_thread()
def refined_modes(laplacian: Laplacian) -> Spectrum | None:
    """Return nearly the lowest eigenpairs, or None if the exact solver should find them."""
    if len(laplacian.masses) <= _MAX_EXACT:
        return None
    # With neighbours close in memory, products are faster and groups more regular.
    order = reverse_cuthill_mckee(laplacian.adjacency, symmetric_mode=True)
    masses = laplacian.masses[order]
    mass = sparse.diags(masses, format="csr")
    matrix = stiffness_of(laplacian.adjacency[order][:, order]) + mass
    try:
        found = _settled(coarsened(matrix, mass))
    except (RuntimeError, linalg.LinAlgError):
        return None
    if found is None:
        return None
    shifted, modes = found
    spectrum = Spectrum(
        shifted[:N_EIGENPAIRS] - 1,
        modes[np.argsort(order), :N_EIGENPAIRS].astype(np.float64),
        laplacian.masses,
    )
    # After a long time only the constant mode is left, and its rounding would drown the others.
    spectrum.eigenvalues[0], spectrum.modes[:, 0] = 0.0, masses.sum() ** -0.5
    return spectrum


def _settled(hierarchy: Hierarchy) -> tuple[Floats, Block] | None:
    """Refine until the heat stops changing, if it does. Eigenvalues are shifted up by 1."""
    if not hierarchy.levels or hierarchy.matrix.shape[0] < 4 * _N_MODES:
        return None
    shifted, modes = _coarse_modes(hierarchy)
    # About the shortest time that the modes resolve, which is where their errors show most.
    time = 5 / shifted[N_EIGENPAIRS - 1]
    before = np.full(len(modes), np.inf)
    for _ in range(_MAX_ROUNDS):
        shifted, modes = _improved(hierarchy, shifted, modes)
        decay = np.exp(-time * shifted)
        fading = np.maximum(decay - decay[N_EIGENPAIRS - 1], 0).astype(np.float32)
        heat = np.einsum("ij,j->i", modes**2, fading)
        if (np.abs(heat - before) <= _SETTLED * heat).all():
            return shifted, modes
        before = heat
    return None


def _coarse_modes(hierarchy: Hierarchy) -> tuple[Floats, Block]:
    """Solve the coarsest problem, and carry its modes up. They stay orthonormal in the masses."""
    levels, matrix, mass, factors = hierarchy
    inverse = LinearOperator(matrix.shape, factors.solve, dtype=float)
    start = np.random.default_rng(0).random(matrix.shape[0])
    shifted, modes = eigsh(matrix, _N_MODES, mass, 0, v0=start, OPinv=inverse, tol=1e-6)
    order = np.argsort(shifted)
    modes = modes[:, order].astype(np.float32, order="C")
    for level in reversed(levels):
        modes = level.prolongation @ modes
    return shifted[order], modes


def _improved(hierarchy: Hierarchy, shifted: Floats, modes: Block) -> tuple[Floats, Block]:
    """Do one round, on modes that are orthonormal in the masses and orthogonal in the matrix."""
    finest = hierarchy.levels[0]
    moves = cycle(hierarchy, residuals(finest, modes, shifted))
    pulled, weighted = residuals(finest, moves), finest.masses[:, None] * moves
    energy = _bordered(shifted, _products(modes, pulled), _products(moves, pulled))
    inertia = _bordered(np.ones(_N_MODES), _products(modes, weighted), _products(moves, weighted))
    shifted, mixing = _lowest_in_span(energy, inertia)
    of_modes, of_moves = np.split(mixing.astype(np.float32), 2)
    improved = np.matmul(modes, of_modes, out=pulled)
    improved += np.matmul(moves, of_moves, out=weighted)
    return shifted, improved


def _products(a: Block, b: Block) -> Floats:
    """Return ``a.T @ b``, summed in batches. One long sum would lose most of its digits."""
    whole = len(a) - len(a) % _BATCH
    left, right = (x[:whole].reshape(-1, _BATCH, _N_MODES) for x in (a, b))
    return (left.transpose(0, 2, 1) @ right).sum(axis=0, dtype=float) + a[whole:].T @ b[whole:]


def _bordered(diagonal: Floats, side: Floats, corner: Floats) -> Floats:
    return np.block([[np.diag(diagonal), side], [side.T, (corner + corner.T) / 2]])


def _lowest_in_span(energy: Floats, inertia: Floats) -> tuple[Floats, Floats]:
    """Solve the small eigenproblem, without the directions that are nothing but rounding."""
    # The constant mode is exact from the start, so its move is such a direction.
    scales = 1 / np.sqrt(np.maximum(energy.diagonal(), 1e-8))
    sizes, axes = linalg.eigh(scales[:, None] * energy * scales)
    kept = sizes > 1e-4
    basis = scales[:, None] * axes[:, kept] / np.sqrt(sizes[kept])
    inverses, mixing = linalg.eigh(basis.T @ inertia @ basis)
    inverses, mixing = inverses[::-1][:_N_MODES], mixing[:, ::-1][:, :_N_MODES]
    return 1 / inverses, basis @ mixing / np.sqrt(inverses)
