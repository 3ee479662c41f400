"""What the estimators share."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from joblib import Parallel, delayed
from sklearn.base import BaseEstimator, TransformerMixin
from tqdm.auto import tqdm

from .._validation import naming

Result = TypeVar("Result")


class Transformer(TransformerMixin, BaseEstimator):
    """A transformer whose samples are shapes or self-describing rows, not feature vectors."""

    def _more_tags(self) -> dict[str, Any]:  # scikit-learn before 1.6
        return {"X_types": ["shapes"]}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = False
        return tags


def map_samples(
    function: Callable[[Any], Result],
    samples: Sequence[Any],
    n_jobs: int | None = None,
    verbose: bool = False,
) -> list[Result]:
    """Apply a function to each sample, in threads by default. An error names its sample."""
    calls = (delayed(_named)(function, i, sample) for i, sample in enumerate(samples))
    results = Parallel(n_jobs=n_jobs, prefer="threads", return_as="generator")(calls)
    return list(tqdm(results, total=len(samples), unit="shape", disable=not verbose))


def _named(function: Callable[[Any], Result], index: int, sample: Any) -> Result:
    with naming(f"sample {index}"):
        return function(sample)
