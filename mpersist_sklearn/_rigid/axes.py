"""The principal axes of a surface, also where its moments are equal and do not fix them.

Among equal moments an axis is put where some smooth function of the direction is extreme. If that
is so in several directions, a symmetry of the object maps each to the others, or nearly. So the
posed object is the same whichever is taken. No axis has a reliable sign.
"""

import numpy as np

from .._arrays import Floats

#: Variances that differ by less than this share count as equal.
_TIE = 0.03
_N_ANGLES, _N_HARMONICS = 1440, 24


def principal_axes(covariance: Floats, points: Floats) -> Floats:
    """Return the axes as columns, longest first. `points` are centred, and lie on the surface."""
    variances, axes = np.linalg.eigh(covariance)
    variances, axes = variances[::-1], axes[:, ::-1].copy()
    first_two, last_two = variances[1:] >= (1 - _TIE) * variances[:-1]
    if first_two and last_two:
        axes = _frame_around(_flattest_direction(points))
    if first_two or last_two:
        pair = [1, 2] if last_two else [0, 1]
        angle = _heaviest_angle(points @ axes[:, pair])
        cos, sin = np.cos(angle), np.sin(angle)
        axes[:, pair] = axes[:, pair] @ np.array([[cos, -sin], [sin, cos]])
    return axes


def _heaviest_angle(plane: Floats) -> float:
    """Return the direction in which most mass lies far out; for a square, that of a side."""
    places = np.rint(np.arctan2(plane[:, 1], plane[:, 0]) / (2 * np.pi) * _N_ANGLES).astype(int)
    masses = np.bincount(places % _N_ANGLES, np.square(plane).sum(axis=1) ** 2, _N_ANGLES)
    harmonics = np.fft.rfft(masses)[: _N_HARMONICS + 1]
    harmonics *= np.linspace(1, 0.1, len(harmonics)) * (np.arange(len(harmonics)) > 0)
    peak = 2 * np.pi * np.fft.irfft(harmonics, _N_ANGLES).argmax() / _N_ANGLES
    is_square = np.abs(harmonics).argmax() == 4  # Its peaks are its corners.
    return float(peak + np.pi / 4 if is_square else peak)


def _flattest_direction(points: Floats) -> Floats:
    """Return the direction with the least sixth moment: on a cube, that of a face.

    Lower moments are the same in all directions on an icosahedron.
    """
    powers = np.array([(i, j, 3 - i - j) for i in range(4) for j in range(4 - i)])
    factorials = np.array([1, 1, 2, 6])

    def cubics(vectors: Floats) -> Floats:
        x, y, z = (np.vander(column, 4, increasing=True) for column in vectors.T)
        return np.asarray(x[:, powers[:, 0]] * y[:, powers[:, 1]] * z[:, powers[:, 2]])

    # The cube of a dot product is a dot product of these, so the sixth power is a quadratic form.
    terms = cubics(points) / factorials[powers].prod(axis=1)
    form, best = terms.T @ terms, np.array([0.0, 0.0, 1.0])
    steps = np.arange(2000) + 0.5
    for reach in (np.pi / 2, 0.1):  # A spiral over a half sphere, and then around its best point.
        along, angles = 1 - (1 - np.cos(reach)) * steps / len(steps), np.pi * (5**0.5 - 1) * steps
        across = np.sqrt(1 - along**2)
        spiral = np.column_stack([along, across * np.cos(angles), across * np.sin(angles)])
        directions = spiral @ _frame_around(best).T
        values = cubics(directions)
        best = directions[((values @ form) * values).sum(axis=1).argmin()]
    return best


def _frame_around(direction: Floats) -> Floats:
    """Return three orthonormal columns, of which the first is along `direction`."""
    return np.linalg.svd(direction[:, None])[0]
