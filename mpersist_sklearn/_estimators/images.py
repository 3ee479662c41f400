"""The transformer from images and volumes to filtered cubical complexes."""

import math
import numbers
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as check
from .._arrays import Bools, Floats
from .._complexes.cubical import CubicalComplex
from .._filtrations.images.cubical import cubical_complex, from_callable, on_grey
from .._filtrations.images.reading import check_one_unit, looks_like_one_volume, read_pixels
from .._filtrations.images.second_functions import blur, signed_distance
from .base import ComplexMaker
from .batches import as_list, map_samples


class ImageBifiltration(ComplexMaker):
    """Turn each image or volume into a filtered cubical complex, whose vertices are its pixels.

    The parameters of the filtration are the chosen channels, and then the second function. By
    default a grey image is paired with its blur, and a colour image gives one for each channel.
    Mirroring an image, or turning it by a right angle, leaves its rank invariant as it was.
    Nothing is learnt, and images may differ in size.

    Parameters
    ----------
    second : {"auto", "blur", "distance", None} or callable, default="auto"
        - "auto": "blur" if there is one channel, and else None
        - "blur": the Gaussian mean around each pixel
        - "distance": the distance to the outline of the pixels above `threshold`, positive inside
        - None: the channels alone
        - a callable gets the chosen channels as floats, last, or with no such axis if there is
          one; as a masked array if pixels are masked. It returns one value for each pixel.
    channel_axis : int, None or "auto", default="auto"
        The axis of one sample that holds its channels. None means that it has none, so that a 3-D
        sample is a grey volume. "auto" takes ``(height, width)`` as grey and
        ``(height, width, c)`` with c <= 4 as colour, and refuses shapes that leave doubt.
    channels : int or sequence of int, optional
        The channels to use, in order; by default all.
    mask : array-like of bool, with the shape of the grid, optional
        True for the pixels to *leave out* of every sample, as in `numpy.ma`. A sample that is a
        masked array also loses the pixels that are masked in any chosen channel.
    superlevel : bool or sequence of bool, default=False
        Let high values enter first, by negating all functions, or those that are marked.
    normalize : {"image", None}, default=None
        Map each function to [0, 1] on each image, after any negation; or keep the image's units.
    sigma : float, default=1.0
        The standard deviation of the blur, in pixels.
    threshold : float, optional
        For "distance"; by default halfway between each image's least and greatest value.
    distance_scale : float, optional
        For "distance", what one pixel's width counts as. By default the distances are stretched
        to the range of each image's values, so that the two functions weigh alike.
    n_jobs : int, optional
    verbose : bool, default=False
        Show a progress bar.

    Examples
    --------
    >>> import numpy as np
    >>> from mpersist_sklearn import ImageBifiltration, matching_distance
    >>> stroke = 1 - np.eye(8)
    >>> a, b = ImageBifiltration().fit_transform([stroke, stroke[:, ::-1]])
    >>> a, matching_distance(a, b).lower
    (CubicalComplex(8 x 8 pixels, k=2), 0.0)
    """

    def __init__(
        self,
        second: str | Callable[[Any], ArrayLike] | None = "auto",
        *,
        channel_axis: int | str | None = "auto",
        channels: int | Sequence[int] | None = None,
        mask: ArrayLike | None = None,
        superlevel: bool | Sequence[bool] = False,
        normalize: str | None = None,
        sigma: float = 1.0,
        threshold: float | None = None,
        distance_scale: float | None = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.second = second
        self.channel_axis = channel_axis
        self.channels = channels
        self.mask = mask
        self.superlevel = superlevel
        self.normalize = normalize
        self.sigma = sigma
        self.threshold = threshold
        self.distance_scale = distance_scale
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any = None) -> "ImageBifiltration":
        """Check the parameters. There is nothing to learn."""
        self._builder()
        return self

    def transform(self, X: Any) -> list[CubicalComplex]:
        """Return one complex for each image in a list, or along the first axis of an array."""
        build = self._builder()
        if self.channel_axis is None and looks_like_one_volume(X):
            raise ValueError(
                f"X, of shape {X.shape}, looks like one volume. Wrap it as [volume], or pass "
                f"list(X) if it is {len(X)} images"
            )
        images = as_list(X)
        if self.normalize is None:
            check_one_unit(images)
        return map_samples(build, images, self.n_jobs, self.verbose)

    def __sklearn_is_fitted__(self) -> bool:
        return True

    def _builder(self) -> Callable[[Any], CubicalComplex]:
        check.choice(self.normalize, "normalize", ("image", None))
        negated = np.asarray(self.superlevel)
        if negated.dtype != bool or negated.ndim > 1:
            raise ValueError(
                f"superlevel must be True, False or a list of those, not {self.superlevel!r}"
            )
        return partial(
            cubical_complex,
            read=self._reader(),
            second=self._second_function(),
            only_if_grey=self.second == "auto",
            negated=negated,
            normalize=self.normalize is not None,
        )

    def _reader(self) -> Callable[[Any], tuple[Floats, Bools]]:
        axis, chosen = self.channel_axis, self.channels
        if axis is None or isinstance(axis, str):
            check.choice(axis, "channel_axis that is not a number", ("auto", None))
        else:
            check.integer(axis, "channel_axis", -4)
        channels = None
        if chosen is not None:
            listed = list(chosen) if isinstance(chosen, Sequence | np.ndarray) else [chosen]
            channels = [check.integer(channel, "each of channels") for channel in listed]
            if not channels:
                raise ValueError("channels is empty; pass for example 0 or (0, 2), or None for all")
        mask = None if self.mask is None else np.asarray(self.mask)
        if mask is not None and mask.dtype != bool:
            raise ValueError(
                f"mask must be boolean, not {mask.dtype}, and True for the pixels to leave out; "
                "to keep a region that is marked by other numbers than 0, pass region == 0"
            )
        return partial(read_pixels, channel_axis=axis, channels=channels, mask=mask)

    def _second_function(self) -> Callable[[Floats, Bools], Floats] | None:
        sigma, threshold, scale = self.sigma, self.threshold, self.distance_scale
        if not 0 < check.non_negative(sigma, "sigma") < check.MAX_MAGNITUDE:
            raise ValueError("sigma must be a positive number of pixels, such as 1.0")
        if scale is not None and not check.non_negative(scale, "distance_scale"):
            raise ValueError("distance_scale must be positive, or None")
        if threshold is not None and not (
            isinstance(threshold, numbers.Real) and math.isfinite(threshold)
        ):
            raise ValueError(f"threshold must be a finite number or None, not {threshold!r}")
        if callable(self.second):
            return partial(from_callable, self.second)
        check.choice(self.second, "second that is no callable", ("auto", "blur", "distance", None))
        if self.second == "distance":
            return partial(on_grey, partial(signed_distance, threshold=threshold, scale=scale))
        return partial(on_grey, partial(blur, sigma=float(sigma))) if self.second else None
