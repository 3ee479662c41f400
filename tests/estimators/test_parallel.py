import gc
import signal
import subprocess
import sys
import textwrap

import joblib
import numpy as np
import pytest
from distributed import Client, LocalCluster
from numpy.testing import assert_array_equal

from mpersist_sklearn import (
    BifiltrationRankInvariant,
    MatchingDistance,
    MatchingDistanceNeighbors,
    MeasuringFunctions,
    load_shape,
    matching_distance,
    shape_pipeline,
)

from ..samples import ROOT, random_torus


def results(paths, n_jobs):
    shapes = [load_shape(path) for path in paths]
    measured = MeasuringFunctions(n_jobs=n_jobs).fit_transform(shapes)
    rows = BifiltrationRankInvariant(n_jobs=n_jobs).fit_transform(measured)
    return [
        measured[-1].values,
        rows,
        shape_pipeline("features", n_jobs=n_jobs).fit_transform(shapes[:4]),
        shape_pipeline("features", objects="mixed", n_jobs=n_jobs).fit_transform(paths[:4]),
        shape_pipeline("rows", objects="rigid", n_jobs=n_jobs).fit_transform(paths[:4]),
        *MatchingDistance(n_jobs=n_jobs).fit(rows).intervals(),
        *MatchingDistanceNeighbors(2, n_jobs=n_jobs).fit(rows).kneighbors(),
    ]


@pytest.mark.long
def test_threads_processes_and_a_dask_cluster_give_identical_results(workspace):
    paths = sorted(workspace.rglob("*.off"))[::3]
    expected, found = results(paths, None), [results(paths, 2)]
    with joblib.parallel_config(backend="loky"):
        found.append(results(paths, 2))
    with joblib.parallel_config(backend="multiprocessing"):
        found.append(results(paths, 1))
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster, Client(cluster) as client, joblib.parallel_config(backend="dask"):
        found.append(results(paths, -1))
        n_tasks = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert len(n_tasks) == 2 and min(n_tasks.values()) > 0
    for run in found:
        for ours, theirs in zip(run, expected, strict=True):
            assert_array_equal(ours, theirs)


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_ctrl_c_stops_an_endless_matrix_and_its_threads(n_jobs):
    code = f"""
        import signal, threading
        import numpy as np
        from mpersist_sklearn import MatchingDistance
        from mpersist_sklearn._distance.pair import scheduler
        from tests.samples import random_torus

        signal.signal(signal.SIGINT, signal.default_int_handler)
        shapes = [random_torus(np.random.default_rng(i), 3, side=20) for i in range(3)]
        call = scheduler.run_rounds
        def announce(batch, memory):
            if batch[0].n_new_cells > 256:
                print("searching", flush=True)
            return call(batch, memory)
        scheduler.run_rounds = announce
        try:
            MatchingDistance(1, atol=0, max_lines=10**12, n_jobs={n_jobs}).fit_transform(shapes)
        except KeyboardInterrupt:
            for thread in set(threading.enumerate()) - {{threading.current_thread()}}:
                if "worker" in thread.name:
                    thread.join()
            print("stopped")
    """
    command = [sys.executable, "-c", textwrap.dedent(code)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=ROOT) as child:
        try:
            assert "searching" in child.stdout.readline()
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=120)[0].endswith("stopped\n")
        finally:
            child.kill()


@pytest.mark.skipif(sys.platform == "win32", reason="uses a POSIX timer")
def test_ctrl_c_inside_any_kernel_is_a_keyboard_interrupt():
    rng = np.random.default_rng(0)
    shapes = [random_torus(rng, side=50) for _ in range(2)]
    expected = matching_distance(*shapes, atol=0.2).lower
    gc.collect()  # Python ignores an interrupt while it finalises what earlier tests left.
    usual = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        for delay in rng.uniform(0.001, 0.1, 40):
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, delay)
                for _ in range(100):
                    matching_distance(*shapes, atol=0.2)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, usual)
    assert matching_distance(*shapes, atol=0.2).lower == expected
