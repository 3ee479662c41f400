"""Loading one mesh file, or a folder of them."""

import numbers
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.utils import Bunch

from .. import _validation as check
from .._complexes.mending.polygons import look_like_tetrahedra, polygon_shape
from .._complexes.mending.welding import first_near, looks_like_soup
from .._complexes.shape import Shape
from .._progress import progress_bar
from .finding import ANY_TABLES, POINT_TABLES, SUFFIXES, is_unread, mesh_files, no_reader, read_raw
from .formats.common import NotAMeshError

#: Formats of meshes that do not announce their faces, so that a file may break off before them.
_UNCOUNTED = (".obj", ".vtk", ".mesh", ".msh")


def load_shape(
    path: str | os.PathLike[str],
    *,
    weld: bool | float = False,
    values: str | Sequence[str] | None = None,
    scans: bool = False,
    tetrahedra: bool = False,
) -> Shape:
    """Read a mesh from OBJ, OFF, PLY, STL, MATLAB's .mat, or TOSCA's .vert and .tri.

    The file's connectivity and order of vertices are kept. Polygons are cut into triangles inside
    their outline. The extra ``meshes`` adds glTF, 3MF, COLLADA, VTK, VTU, Medit and Gmsh, whose
    vertices are rejoined at seams.

    Parameters
    ----------
    path : path
    weld : bool or float, default=False
        Merge vertices that are equal (True) or within this distance. Faces then use the first of
        each group; the others keep their rows, so an array of values still lines up.
    values : str or sequence of str, optional
        Names of PLY or VTU vertex properties, which become the columns of ``Shape.values``.
        A triangle soup is then welded, since no measuring step follows that would do so.
    scans : bool, default=False
        Also read files that hold only points: XYZ, PTS, CSV and text, or PLY without faces. Each
        becomes a `Shape` of bare vertices, which `shape_pipeline` takes.
    tetrahedra : bool, default=False
        Read faces of four vertices as tetrahedra, not as quadrilaterals. They are anyway if they
        have a volume and share triangles.

    Returns
    -------
    Shape
    """
    with check.naming(path):
        return _read(Path(path), weld, values, scans, tetrahedra)


def load_sample(path: Path) -> Any:
    """Read a file that stands among a step's samples. Points come as the array that a scan is."""
    with check.naming(path):
        shape = _read(path, weld=False, values=None, scans=True, tetrahedra=False)
        if set(shape._blocks) != {1}:
            return shape
        if path.suffix.lower() in _UNCOUNTED:
            raise ValueError(
                f"the file has {shape.n_vertices} vertices and no faces, as if it were cut short; "
                "if it holds a scan, pass load_shape(path, scans=True) in place of its path"
            )
    return shape.points


def load_shapes(
    folder: str | os.PathLike[str],
    *,
    label: Callable[[Path], Any] | None = None,
    weld: bool | float = False,
    values: str | Sequence[str] | None = None,
    scans: bool = False,
    errors: str = "raise",
    verbose: bool = False,
    tetrahedra: bool = False,
) -> Bunch:
    """Read every mesh in and below a folder, in order of path.

    Hidden files and files that are not meshes are passed over. So is a model in a format without
    a reader, if it is also there in one that is read, as ``part.step`` beside ``part.stl``. A
    TOSCA model that is there both as .mat and as .vert and .tri is read once.

    Parameters
    ----------
    folder : path
    label : callable, optional
        Gives the class of a ``pathlib.Path``. By default the class is the first-level subfolder,
        or the folder's own name for a file directly in it.
    weld, values, scans, tetrahedra
        As in `load_shape`.
    errors : {"raise", "warn"}, default="raise"
        What to do about meshes that cannot be read. Either way all of them are named.
    verbose : bool, default=False
        Show a progress bar.

    Returns
    -------
    Bunch
        ``data`` (an object array of `Shape`), ``target`` (indices into ``target_names``),
        ``target_names`` and ``filenames``.
    """
    check.choice(errors, "errors", ("raise", "warn"))
    if label is not None and not callable(label):
        raise ValueError(f"label must be a function from a path to its class, not {label!r}")
    root = Path(folder)
    if not root.exists():
        raise FileNotFoundError(f"there is no folder {root}")
    if not root.is_dir():
        raise ValueError(f"{root} is not a folder; use load_shape for one file")
    loaded, failures, unread = [], [], []
    wanted = []
    for files in sorted(mesh_files(root)):
        suffix = files[0].suffix.lower()
        if is_unread(files[0]):
            unread.append((files[0], no_reader(suffix)))
        elif suffix in POINT_TABLES and not scans:
            unread.append((files[0], "tables of points need scans=True"))
        elif scans or suffix not in ANY_TABLES:
            wanted.append(files)
    for candidates in progress_bar(wanted, unit="file", shown=verbose):
        for path in candidates:
            try:
                loaded.append((path, _read(path, weld, values, scans, tetrahedra)))
            except NotAMeshError:
                continue
            except ImportError as error:
                unread.append((path, str(error)))
            except (ValueError, OSError) as error:
                failures.append(f"{path}: {error}")
            break
    models = {path.with_suffix("") for path, _ in loaded} | {path for path, _ in loaded}
    failures += [f"{path}: {why}" for path, why in unread if path.with_suffix("") not in models]
    report = "\n".join([f"{len(failures)} mesh file(s) cannot be read:", *failures])
    if failures and (errors == "raise" or not loaded):
        raise ValueError(f"{report}\nMend or move them, or pass errors='warn' to go on without")
    if failures:
        check.warn(report)
    if not loaded:
        raise ValueError(f"{root} holds no meshes ({', '.join(SUFFIXES)}; tables need scans=True)")
    paths, shapes = zip(*loaded, strict=True)
    labels = [label(path) if label else _first_folder(root, path) for path in paths]
    if not any(all(isinstance(x, kind) for x in labels) for kind in (str, numbers.Real, np.bool_)):
        raise ValueError("label must return a string for every path, or a number for every path")
    names, target = np.unique(labels, return_inverse=True)
    return Bunch(
        data=np.array(shapes, dtype=object),
        target=target,
        target_names=names,
        filenames=np.array([str(path) for path in paths]),
    )


def _first_folder(root: Path, path: Path) -> str:
    parts = path.relative_to(root).parts
    return parts[0] if len(parts) > 1 else root.resolve().name


def _read(
    path: Path,
    weld: bool | float,
    values: str | Sequence[str] | None,
    scans: bool,
    tetrahedra: bool,
) -> Shape:
    distance = 0.0 if isinstance(weld, bool | np.bool_) else check.non_negative(weld, "weld")
    raw = read_raw(path)
    if not len(raw.sizes):
        if scans and not len(raw.points):
            raise ValueError("the file has 0 vertices and no faces; export it again")
        if not scans:
            raise ValueError(
                f"the file has {len(raw.points)} vertices and no faces; export a mesh, pass "
                "scans=True for points on a surface, or give any other cloud's points to "
                "PointCloudBifiltration or inputs.from_point_cloud"
            )
        each = np.arange(len(raw.points))
        raw = raw._replace(corners=each, sizes=np.ones_like(each), whole=None)
    columns = None
    if values is not None:
        names, known = list(map(str, check.one_or_several(values))), raw.properties or {}
        if not names or not set(names) <= known.keys():
            raise ValueError(f"values={names} must be among its vertex properties {list(known)}")
        columns = np.column_stack([known[name] for name in names])
    corners, sizes, whole = raw.corners, raw.sizes, raw.whole
    if weld and (points := Shape(corners[:, None], points=raw.points).points) is not None:
        corners = first_near(points, distance)[corners]
    if whole is None and (tetrahedra or look_like_tetrahedra(corners, sizes, raw.points)):
        whole = sizes == 4
    shape = polygon_shape(corners, sizes, raw.points, columns, whole)
    if columns is not None and not weld and looks_like_soup(shape):
        return _read(path, True, values, scans, tetrahedra)
    return shape
