"""The Laplacian of a surface, its lowest eigenpairs, and the heat kernel signature."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import eigsh

from .._arrays import Floats, sums
from .blas import one_blas_thread
from .geometry import Mesh, cotangents, edge_matrix, loose_edges, vertex_masses

#: Up to this many vertices the eigensolver is dense.
_MAX_DENSE = 80
N_EIGENPAIRS = 32


class Laplacian(NamedTuple):
    """The Laplacian of one connected surface of area 1."""

    #: Symmetric, with the weight of each edge.
    adjacency: sparse.csr_matrix
    masses: Floats


class Spectrum(NamedTuple):
    """The lowest eigenpairs of a `Laplacian`."""

    eigenvalues: Floats
    #: One column for each eigenvalue, orthonormal in the masses.
    modes: Floats
    masses: Floats


class SpectralFunction(ABC):
    """A measuring function that needs only the spectrum, so that several can share it."""

    @abstractmethod
    def _check(self) -> None:
        """Check the parameters."""

    @abstractmethod
    def _of_spectrum(self, spectrum: Spectrum) -> Floats:
        """Return the value at each vertex."""


def cotangent_laplacian(mesh: Mesh) -> Laplacian:
    """Return the Laplacian of a mesh. An edge in no triangle conducts as a ribbon."""
    loose, width = loose_edges(mesh)
    weights = sums(mesh.opposite, cotangents(mesh) / 2, len(mesh.edges))
    return Laplacian(edge_matrix(mesh, weights + loose * width / mesh.lengths), vertex_masses(mesh))


def stiffness_of(adjacency: sparse.csr_matrix) -> sparse.csr_matrix:
    """Return the matrix of the Dirichlet energy."""
    return sparse.diags(np.asarray(adjacency.sum(axis=1)).ravel()) - adjacency


@one_blas_thread()
def lowest_modes(laplacian: Laplacian) -> Spectrum:
    """Solve for the lowest eigenpairs."""
    adjacency, masses = laplacian
    stiffness = stiffness_of(adjacency)
    n, mass = len(masses), sparse.diags(masses)
    # Both solvers invert a shifted matrix, so that tiny triangles cannot spoil the low eigenvalues.
    if n <= _MAX_DENSE:
        inverses, modes = linalg.eigh(
            mass.toarray(),
            (stiffness + mass).toarray(),
            subset_by_index=(max(0, n - N_EIGENPAIRS), n - 1),
        )
        inverses = np.maximum(inverses, 1e-12)
        return Spectrum(1 / inverses - 1, modes / np.sqrt(inverses), masses)
    start = np.random.default_rng(0).random(n)
    try:
        eigenvalues, modes = eigsh(stiffness.tocsc(), N_EIGENPAIRS, mass.tocsc(), -1, v0=start)
    except RuntimeError as error:
        raise ValueError(f"the heat kernel failed ({error}); remesh, or leave it out") from error
    return Spectrum(eigenvalues, modes, masses)


def heat_signature(spectrum: Spectrum, time: float) -> Floats:
    """The heat that is left at each vertex after a time (Sun, Ovsjanikov and Guibas, 2009)."""
    eigenvalues, modes, masses = spectrum
    decay = np.exp(-time * (eigenvalues - eigenvalues.min()))
    if len(masses) > N_EIGENPAIRS:
        decay -= decay.min()  # Fades out, so that it is harmless to cut a repeated eigenvalue.
    return np.maximum((modes**2 * decay).sum(axis=1), 1e-300)
