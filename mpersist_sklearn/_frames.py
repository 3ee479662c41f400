"""Data frames: their columns, their groups and their index.

They are recognised without importing pandas or polars.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._columns import axis_columns, labels_rows


def columns_of(data: Any) -> list[str] | None:
    """Return the names of a frame's columns, or None for anything else."""
    is_frame = hasattr(data, "columns") and hasattr(data, "to_numpy")
    return [str(name) for name in data.columns] if is_frame else None


def refuse_labels(data: Any, name: str) -> None:
    """Refuse a frame with a column of labels, which may put its rows in another order."""
    if labels := _label_columns(data):
        raise ValueError(
            f"the column {labels[0]!r} of {name} labels the rows, and is no data. Drop it, or make "
            "it the index with set_index or index_col; to read it as numbers, pass to_numpy()"
        )


def without_labels(data: Any) -> Any:
    """Drop a frame's columns of labels, such as ``id``, from rows that are read as they stand."""
    labels = _label_columns(data)
    return data[[name for name in data.columns if str(name) not in labels]] if labels else data


def _label_columns(data: Any) -> list[str]:
    """Under a header with blanks, any column may have a name like that of a saved index."""
    names = columns_of(data) or []
    labels = list(filter(labels_rows, names))
    if names and names[-1].startswith("Unnamed: "):
        labels = [name for name in labels if not name.startswith("Unnamed: ")]
    return labels if len(labels) < len(names) else []


def column_of_text(data: Any) -> str | None:
    """Name a frame's first column that cannot be read as numbers."""
    for column, values in zip(columns_of(data) or (), np.asarray(data).T, strict=False):
        try:
            values.astype(np.float64)
        except (TypeError, ValueError):
            return column
    return None


def check_same_order(columns: Sequence[list[str] | None], fitted: list[str] | None = None) -> None:
    """Refuse samples that have the same columns in another order, where their places matter."""
    orders = {frozenset(fitted): fitted} if fitted else {}
    for i, names in enumerate(columns):
        if names and (first := orders.setdefault(frozenset(names), names)) != names:
            raise ValueError(
                f"sample {i} has the columns {names}, and others have them in the order {first}. "
                f"Columns are read by their place, so pass frame[{first}]"
            )


def coordinates_of(data: Any) -> Any:
    """Return the columns x, y and z of a frame that has others too, and else all but labels."""
    data = without_labels(data)
    names = columns_of(data) or []
    axes = axis_columns(names)
    return data[[data.columns[i] for i in axes]] if len(names) > len(axes) == 3 else data


def as_graph_table(data: Any) -> Any:
    """Put a frame's weights last, or the columns of its adjacency matrix in its rows' order."""
    names = columns_of(data) or []
    if len(names) == 3 and "weight" in (lower := [name.lower() for name in names]):
        order = sorted(range(3), key=lambda i: lower[i] == "weight")
    elif len(names) > 3 and hasattr(data, "iloc") and len(data) == len(set(names)):
        if set(rows := list(map(str, data.index))) != set(names):
            return data
        order = list(map({name: i for i, name in enumerate(names)}.__getitem__, rows))
    else:
        return data
    return data[[data.columns[i] for i in order]]


def edge_columns(data: Any) -> list[str] | None:
    """Return the names in a weighted edge list as it is read. Its two ends have no order."""
    names = columns_of(data) or []
    if len(names) != 3 or "weight" in map(str.lower, names):
        return None
    return [*sorted(names[:2]), names[2]]


def _is_grouped(X: Any) -> bool:
    """Is it what ``frame.groupby`` returns?"""
    return type(X).__name__.endswith("GroupBy")


def samples_in(X: Any) -> Any:
    """Return a frame's rows, or each group without its keys; and anything else as it is."""
    if not _is_grouped(X):
        return X.to_numpy() if hasattr(X, "to_numpy") else X
    keys = getattr(X, "exclusions", None) or np.ravel(getattr(X, "by", [])).tolist()
    return [
        group[[name for name in group.columns if name not in keys]] if columns_of(group) else group
        for _, group in X
    ]


class LabelledList(list[Any]):
    """A step's output, with the index of the frame that its input came from."""

    labels: Any = None


class LabelledRows(np.ndarray):
    """The same for rows. A slice has no labels, and arithmetic gives plain arrays."""

    labels: Any = None

    def __array_wrap__(self, array: Any, *context: Any) -> Any:
        return array.view(np.ndarray)[()]

    def __reduce__(self) -> tuple[Any, ...]:  # A pipeline's `memory` must not lose them.
        return labelled, (np.asarray(self), self.labels)


def index_of(X: Any) -> Any:
    """Return the pandas index that names the samples, if there is one."""
    if isinstance(X, LabelledList | LabelledRows):
        return X.labels
    if _is_grouped(X) and hasattr(X, "ngroups"):
        sizes = X.size()
        return sizes.index[sizes.to_numpy() > 0] if sizes.ndim == 1 else None
    return X.index if hasattr(X, "iloc") else None


def labelled(output: Any, index: Any) -> Any:
    """Have a list or an array carry an index to the step that next makes a frame."""
    if index is None:
        return output
    carrier = LabelledList(output) if isinstance(output, list) else output.view(LabelledRows)
    carrier.labels = index
    return carrier


def with_index(output: Any, index: Any, *, carry: bool) -> Any:
    """Give a step's output the index of its input. With `carry`, also if it is no frame."""
    is_frame = hasattr(output, "iloc")
    can_carry = carry and isinstance(output, list | np.ndarray)
    if index is None or not (is_frame or can_carry) or len(index) != len(output):
        return output
    return output.set_axis(index, axis=0) if is_frame else labelled(output, index)
