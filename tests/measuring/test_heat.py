import pickle

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone

from mpersist_sklearn import MeasuringFunctions, Shape, matching_distance
from mpersist_sklearn._measuring import evaluation
from mpersist_sklearn.functions import HeatKernel

SPHERE = trimesh.creation.icosphere(3)


@pytest.mark.parametrize("time", [0.02, 0.1])
def test_on_a_sphere_it_has_the_value_that_spherical_harmonics_give(time):
    heat = sum((2 * n + 1) * np.exp(-4 * np.pi * n * (n + 1) * time) for n in range(30))
    assert_allclose(HeatKernel(time)(SPHERE), -np.log(heat), atol=0.015)
    assert_allclose(HeatKernel(time, -1, power=-1)(SPHERE), 1 - 1 / heat, atol=0.01)
    assert_allclose(HeatKernel(time, relative=True)(SPHERE), 0, atol=0.01)


def test_it_agrees_with_the_named_function(creatures):
    step = MeasuringFunctions(["heat_kernel", HeatKernel(0.05)], None, heat_time=0.05)
    assert_allclose(*step.transform(creatures.data[:1])[0].values.T, atol=1e-6)


def test_several_share_one_eigensolve(creatures, monkeypatch):
    calls, solve = [], evaluation.lowest_modes
    monkeypatch.setattr(evaluation, "lowest_modes", lambda x: calls.append(x) or solve(x))
    functions = [HeatKernel(0.02), HeatKernel(0.1, -1)]
    [shape] = MeasuringFunctions(functions, None).transform(creatures.data[:1])
    assert len(calls) == 1
    assert_array_equal(shape.values.T, [function(creatures.data[0]) for function in functions])


def test_it_clones_pickles_prints_and_takes_nested_parameters():
    step = clone(MeasuringFunctions(HeatKernel(0.1, -1))).set_params(functions__time=0.2)
    assert repr(pickle.loads(pickle.dumps(step)).functions) == "HeatKernel(sign=-1, time=0.2)"


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (HeatKernel(0), "time"),
        (HeatKernel("long"), "time"),
        (HeatKernel(0.1, 0.2), "sign"),
        (HeatKernel(0.1, power=np.nan), "power"),
        (HeatKernel, "instance"),
    ],
)
def test_a_bad_parameter_is_named_by_fit(function, cause):
    with pytest.raises(ValueError, match=cause):
        MeasuringFunctions([function]).fit([SPHERE])


@pytest.mark.parametrize("function", ["geodesic", "heat_kernel", "curvature", HeatKernel(0.02)])
def test_the_noise_on_a_round_shape_is_not_stretched(function, creatures):
    samples = [creatures.data[0], trimesh.creation.uv_sphere(), trimesh.creation.icosphere()]
    heights = [np.ptp(x.values) for x in MeasuringFunctions(function).transform(samples)]
    assert heights == [1, 0, 0]


@pytest.mark.parametrize("jitter", [1e-4, 1e-2])
def test_by_default_a_sphere_is_near_a_jittered_copy(jitter):
    ball = trimesh.creation.icosphere()
    copy = np.random.default_rng(0).normal(ball.vertices, jitter), ball.faces
    assert matching_distance(*MeasuringFunctions().transform([ball, copy])).upper < 0.01


def test_a_shape_leaves_the_round_ones_steadily():
    ball = trimesh.creation.icosphere()
    eggs = [(ball.vertices * [1, 1, length], ball.faces) for length in np.linspace(1, 2, 21)]
    heights = [np.ptp(x.values) for x in MeasuringFunctions("heat_kernel").transform(eggs)]
    assert (heights[0], heights[-1]) == (0, 1) and np.diff(heights).min() >= 0
    assert np.diff(heights).max() < 0.3


def test_what_is_no_noise_is_stretched_however_little_it_varies(creatures):
    [scan] = MeasuringFunctions().transform([creatures.data[0].points])
    ball = trimesh.creation.icosphere()
    [relief] = MeasuringFunctions("height").transform([(ball.vertices * [1, 1, 1e-4], ball.faces)])
    ring = [[i, (i + 1) % 40] for i in range(40)]
    [graph] = MeasuringFunctions("geodesic").transform([Shape([*ring, [0, 2]])])
    assert [np.ptp(x.values, axis=0).min() for x in (scan, relief, graph)] == [1, 1, 1]
