"""Pickles of every release load, and new ones do not depend on where our files are."""

import importlib
import pickle
import re
import sys
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.base import clone
from sklearn.pipeline import Pipeline

import mpersist_sklearn
from mpersist_sklearn import BifiltrationRankInvariant, inputs, shape_pipeline
from mpersist_sklearn._pickling import FORMER_PATHS

from ...manual.test_pages import MODULES
from ..pickles import things, used

STORED = Path(__file__).parents[1] / "stored"


def private_names(thing):
    return set(re.findall(rb"mpersist_sklearn[\w.]*\._[\w.]*", pickle.dumps(thing, 0)))


def assert_same_outcome(found, expected, name):
    for ours, theirs in zip(found, expected, strict=True):
        if theirs.dtype.kind == "f":  # Another processor may round an eigensolve otherwise.
            assert_allclose(ours, theirs, rtol=0, atol=1e-8, err_msg=name)
        else:
            assert_array_equal(ours, theirs, err_msg=name)


@pytest.mark.parametrize(("release", "count"), [("51925b2", 19), ("43f0a9b", 35), ("e23db1a", 39)])
def test_a_releases_pickles_load_and_give_their_old_output(release, count):
    stored = pickle.loads((STORED / f"{release}.pkl").read_bytes())
    assert len(stored) == count
    for name, (thing, X, expected) in stored.items():
        assert_same_outcome(used(thing, X), expected, name)
        assert not private_names(thing), name
        if hasattr(thing, "get_params"):
            assert repr(clone(thing)) == repr(thing)


def test_each_mesh_of_a_stored_rigid_collection_finds_its_row_and_its_vector():
    stored = pickle.loads((STORED / "e23db1a_rigid.pkl").read_bytes())
    meshes, to_rows, index, to_features, vectors = stored
    nearest = index.kneighbors(Pipeline(to_rows).transform(meshes), return_distance=False)
    assert nearest.ravel().tolist() == list(range(6))
    apart = cdist(Pipeline(to_features).transform(meshes), vectors, "cityblock")
    assert apart.argmin(axis=1).tolist() == list(range(6))


@pytest.mark.parametrize("release", ["43f0a9b", "e23db1a"])
def test_a_stored_step_keeps_what_its_former_defaults_did(release):
    stored = pickle.loads((STORED / f"{release}.pkl").read_bytes())
    measuring, graphs, landscapes = (stored[x][0] for x in ("measuring", "graphs", "landscapes"))
    assert (measuring.whole_object, measuring.refine, graphs.node_ids) == (False, False, "all")
    assert clone(landscapes).fit(stored["landscapes"][1]).outliers == "auto"


def test_new_pickles_name_no_private_module_and_give_the_same_output():
    for name, (thing, X) in things().items():
        assert not private_names(thing), name
        assert_same_outcome(used(pickle.loads(pickle.dumps(thing)), X), used(thing, X), name)


def test_nor_do_public_names_pipelines_or_what_passes_between_steps(creatures):
    public = [mpersist_sklearn, *(importlib.import_module(x) for x in MODULES if "._" not in x)]
    exports = [getattr(module, name) for module in public for name in module.__all__]
    model, column = shape_pipeline("features"), pd.Series(creatures.data[:2], index=[7, 3])
    between = [model.fit(column)[:i].transform(column) for i in (1, 2)]
    stored = inputs.from_point_cloud(sparse.csr_matrix([[0, 1], [1, 0]]), metric="precomputed")
    assert not private_names([exports, model, between, stored])
    assert pickle.loads(pickle.dumps(exports)) == exports


def test_every_former_path_leads_to_what_it_named():
    for path, names in FORMER_PATHS.items():
        for name in names.split():
            found = pickle.loads(f"cmpersist_sklearn.{path}\n{name}\n.".encode())
            assert found.__name__ in (name.lstrip("_"), "Obsolete")
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("mpersist_sklearn._distance.never_there")


def test_a_former_path_goes_on_working_when_its_file_moves(monkeypatch):
    monkeypatch.setitem(FORMER_PATHS, "_gone.room.steps", "BifiltrationRankInvariant")
    found = pickle.loads(b"cmpersist_sklearn._gone.room.steps\nBifiltrationRankInvariant\n.")
    for name in [name for name in sys.modules if name.startswith("mpersist_sklearn._gone")]:
        del sys.modules[name]
    assert found is BifiltrationRankInvariant
