"""One of everything that a user may pickle, and what each gives when it is used.

Run against a release, this writes that release's fixture:

    PYTHONPATH=checkout python tests/persistence/pickles.py tests/persistence/stored/NAME.pkl

With a second file name, it also writes there the release's rigid `collection`.

It leaves out what the release lacks. scikit-learn's own classes are left out too, so that a fixture
loads on any version of it.
"""

import pickle
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.spatial import ConvexHull
from scipy.spatial.distance import cdist

import mpersist_sklearn as mp
from mpersist_sklearn import inputs, io, metrics, paper


def mesh(rng):
    points = rng.normal(size=(24, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    faces = ConvexHull(points).simplices
    return mp.Shape(faces, points=points * rng.uniform(0.5, 2, (24, 1)), values=rng.random((24, 2)))


def things():
    """Return, by name, an object and the input to try it on."""
    rng = np.random.default_rng(0)
    old, new = [mesh(rng) for _ in range(4)], [mesh(rng) for _ in range(2)]
    cloud, fine = rng.random((12, 2)), {"atol": 1e-9}
    steps = {
        "measuring": mp.MeasuringFunctions(normalize="dataset"),
        "interpolator": mp.AxiswiseInterpolator(),
        "rows": mp.BifiltrationRankInvariant(infinity_values=2),
        "distance": mp.MatchingDistance(**fine),
        "neighbors": mp.MatchingDistanceNeighbors(2, **fine),
        "fibered": mp.FiberedBarcodes([[1, 1], [1, 2]]),
        "landscapes": mp.MultiparameterLandscapes(2, 5),
    }
    found = {
        "shape": old[0],
        "multifiltration": mp.Multifiltration([[0], [1], [0, 1]], [[0, 1], [1, 0], [2, 2]]),
        "rips": inputs.from_point_cloud(cloud),
        "invariant": mp.rank_invariant(old[0]),
        "result": mp.matching_distance(*new),
        "scores": metrics.retrieval_scores(cdist(cloud, cloud), np.arange(12) % 3),
        "study": paper.resolution_study(
            paper.make_circle_functions(2, random_state=0), {3: paper.circle_mesh(3, flat=True)}
        ),
    }
    calls = {
        "metric": (mp.MatchingDistance(**fine).__call__, new),
        "interpolant": (paper.Interpolant(old[0]), [old[0].simplices[0], [0.2, 0.3, 0.5]]),
        "random function": (paper.make_torus_functions(1, random_state=0)[0], [cloud]),
        "function": (mp.matching_distance, [new[0], new[0]]),
        "builder": (inputs.from_curve, [cloud]),
    }
    if hasattr(mp, "shape_pipeline"):
        measuring, rows, features = (step for _, step in mp.shape_pipeline("features").steps)
        steps |= {
            "heat": measuring,
            "max": rows,
            "sliced": features,
            "measure": mp.SignedMeasureFeatures(5),
        }
        graph = {"edges": [(0, 1), (1, 2), (2, 0), (2, 3)]}
        for name, step, X in [
            ("delaunay", mp.PointCloudBifiltration(), [cloud]),
            ("degree rips", mp.PointCloudBifiltration("degree_rips"), [cloud]),
            ("distances", mp.PointCloudBifiltration(metric="precomputed"), [cdist(cloud, cloud)]),
            ("images", mp.ImageBifiltration(), [rng.random((6, 7))]),
            ("graphs", mp.GraphBifiltration(), [graph]),
        ]:
            calls[name] = step.fit(X), X
            found[f"output of {name}"] = step.transform(X)[0]
        with tempfile.TemporaryDirectory() as folder:
            np.savetxt(Path(folder, "points.txt"), cloud)
            found["points"] = io.read_points(Path(folder, "points.txt"))
        found["explanation"] = mp.explain(*new)
    if hasattr(mp, "RigidFeatures"):
        steps["rigid"] = mp.RigidBifiltration(0.5, n_points=500)
        steps["rigid features"] = mp.RigidFeatures(n_points=500, n_bins=2)
        calls["whitening"] = mp.NeighborWhitening(n_features=4).fit(rng.random((9, 6))), np.eye(6)
        found["output of rigid"] = steps["rigid"].transform(new)[0]
    fitted = {name: (step.fit(old), new) for name, step in steps.items()}
    return fitted | calls | {name: (x, None) for name, x in found.items()}


def collection():
    """Return some meshes, and the steps, the index and the vectors that a user keeps of them."""
    rng = np.random.default_rng(1)
    meshes = [mesh(rng) for _ in range(6)]
    to_rows, to_features = (mp.shape_pipeline(x, objects="rigid") for x in ("rows", "features"))
    to_features.set_params(neighborwhitening__n_features=16)  # It keeps the file small.
    index = mp.MatchingDistanceNeighbors(1).fit(to_rows.fit_transform(meshes))
    vectors = to_features.fit_transform(meshes)
    return meshes, to_rows.steps, index, to_features.steps, vectors


def used(thing, X):
    """Use a thing, and return the outcome as a list of plain arrays."""
    if X is not None:
        thing = thing.transform(X) if hasattr(thing, "transform") else thing(*X)
    if sparse.issparse(thing):
        return [thing.toarray()]
    if isinstance(thing, mp.Shape):
        return [thing.values, np.array(thing.simplices)]
    if isinstance(thing, mp.RankInvariant):
        return [thing.barcode([1, 2], [0, 0.1], q) for q in thing.homology_dimensions]
    if isinstance(thing, mp.Multifiltration) or hasattr(thing, "mask"):
        return used(mp.rank_invariant(thing), None)
    if isinstance(thing, np.ndarray) and thing.ndim == 2 and (thing[:1, :1] > 1e13).any():  # Rows.
        thing = list(map(mp.RankInvariant.from_row, thing))
    if hasattr(thing, "__dataclass_fields__") or isinstance(thing, dict):
        thing = list(dict.values(thing if isinstance(thing, dict) else vars(thing)))
    if isinstance(thing, list | tuple):
        return [part for item in thing for part in used(item, None)]
    return [] if thing is None else [np.asarray(thing)]


if __name__ == "__main__":
    stored = {name: (*pair, used(*pair)) for name, pair in things().items()}
    with open(sys.argv[1], "xb") as file:
        pickle.dump(stored, file, protocol=4)
    for name in sys.argv[2:]:
        with open(name, "xb") as file:
            pickle.dump(collection(), file, protocol=4)
