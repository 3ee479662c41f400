"""The heat kernel signature as a measuring function with parameters."""

import numbers
from typing import Any

from scipy.special import boxcox
from sklearn.base import BaseEstimator

from .. import _validation as check
from .._arrays import Floats
from .._complexes.stand_in import values_at
from .evaluation import Options, as_surface, measured
from .spectrum import SpectralFunction, Spectrum, heat_signature


class HeatKernel(SpectralFunction, BaseEstimator):
    """Minus the logarithm of the heat kernel signature, on the surface scaled to area 1.

    The signature is the heat that is left at a point some time after it was put there. It is
    greatest at the tips of limbs, so those are born first. It does not change with position or
    size, and hardly with pose or triangulation. Several on one mesh share one eigensolve.

    Above 5,000 vertices that solve is approximate, and much faster than the exact one of the
    named function "heat_kernel". At times of 0.02 or more the signature is typically within 0.1%.

    Parameters
    ----------
    time : float
        About 0.02 tells fingers from arms, and 0.1 sees whole limbs. Only the 32 lowest
        eigenpairs are used, so times below 0.01 add little.
    sign : {1, -1}, default=1
        With -1 the bulky parts are born first.
    relative : bool, default=False
        Divide the signature by its mean over the surface.
    power : float, default=0.0
        In place of ``log(h)`` use ``(h**power - 1) / power``. A negative power spreads out the
        bulky parts, and a positive one the tips.

    Examples
    --------
    >>> from mpersist_sklearn import MeasuringFunctions, make_shapes
    >>> from mpersist_sklearn.functions import HeatKernel
    >>> step = MeasuringFunctions([HeatKernel(0.02), HeatKernel(0.1)], normalize=None)
    >>> step.transform(make_shapes(1, random_state=0).data)[0].values.shape[1]
    2
    """

    def __init__(
        self, time: float, sign: int = 1, *, relative: bool = False, power: float = 0.0
    ) -> None:
        self.time = time
        self.sign = sign
        self.relative = relative
        self.power = power

    def __call__(self, shape: Any) -> Floats:
        """Return one value for each vertex of a mesh, or for each point of a scan."""
        self._check()
        given = as_surface(shape)
        return values_at(given, measured(given, [self], Options()))[:, 0]

    def _check(self) -> None:
        if not check.non_negative(self.time, "the time of a HeatKernel"):
            raise ValueError("the time of a HeatKernel must be positive, such as 0.03")
        if not isinstance(self.sign, numbers.Real) or self.sign not in (1, -1):
            raise ValueError(f"the sign of a HeatKernel must be 1 or -1, not {self.sign!r}")
        if not isinstance(self.power, numbers.Real) or not abs(self.power) <= 8:
            raise ValueError(f"the power of a HeatKernel must be in [-8, 8], not {self.power!r}")

    def _of_spectrum(self, spectrum: Spectrum) -> Floats:
        heat = heat_signature(spectrum, float(self.time))
        if self.relative:
            heat = heat / (heat * spectrum.masses).sum()
        return -self.sign * boxcox(heat, float(self.power))
