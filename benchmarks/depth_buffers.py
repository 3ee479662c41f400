"""Depth buffers (Heczko, Keim, Saupe and Vranić, 2002), as their users would write them."""

import numpy as np

from mpersist_sklearn import Shape

N_POINTS, SIDE = 40_000, 48


def random_points(shape: Shape, count: int, seed: int = 0) -> np.ndarray:
    """Draw points at random from a surface."""
    rng, corners = np.random.default_rng(seed), shape.points[shape.simplices]
    sides = corners[:, 1:] - corners[:, :1]
    areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1)
    corners = np.repeat(corners, rng.multinomial(count, areas / areas.sum()), axis=0)
    depth, across = np.sqrt(rng.random(count)), rng.random(count)
    return np.einsum("ji,ijk->ik", [1 - depth, depth * across, depth * (1 - across)], corners)


def depth_buffers(shape: Shape | np.ndarray) -> np.ndarray:
    """Return the sizes of the 17 by 9 lowest Fourier coefficients of six depth images."""
    points = shape if isinstance(shape, np.ndarray) else random_points(shape, N_POINTS)
    points = points - points.mean(axis=0)
    points = points @ np.linalg.eigh(points.T @ points)[1]
    points *= np.where((points * np.abs(points)).sum(axis=0) < 0, -1, 1)
    points /= 2.5 * np.linalg.norm(points, axis=1).mean()
    pixels = np.clip(((points + 1) / 2 * SIDE).astype(int), 0, SIDE - 1)
    images = np.zeros((3, 2, SIDE * SIDE))
    for axis in range(3):
        places = pixels[:, axis - 2] * SIDE + pixels[:, axis - 1]
        for image, sign in zip(images[axis], (1, -1), strict=True):
            np.maximum.at(image, places, 1 + sign * points[:, axis])
    spectra = np.abs(np.fft.rfft2(images.reshape(6, SIDE, SIDE)))
    return spectra[:, np.r_[:9, -8:0], :9].ravel()
