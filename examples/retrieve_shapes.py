"""Score shape retrieval, and show why a query differs from a shape of another class.

    python examples/retrieve_shapes.py [folder]

The pictures need Plotly, and go to retrieval.html.
"""

import argparse
from pathlib import Path

import numpy as np

from mpersist_sklearn import (
    BifiltrationRankInvariant,
    MatchingDistance,
    MeasuringFunctions,
    load_shapes,
    make_shapes,
    plotting,
)
from mpersist_sklearn.metrics import retrieval_scores

parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("folder", nargs="?", help="one subfolder for each class")
folder = parser.parse_args().folder
shapes = load_shapes(folder) if folder else make_shapes(60, random_state=0)

measured = MeasuringFunctions().fit_transform(shapes.data)
rows = BifiltrationRankInvariant(0, infinity_values=1.0).fit_transform(measured)
distances = MatchingDistance(n_jobs=-1, verbose=bool(folder)).fit_transform(rows)
for name, score in retrieval_scores(distances, shapes.target)._asdict().items():
    print(f"{name.replace('_', ' ')}: {score:.1%}")

query = 0
ranking = [i for i in np.argsort(distances[query]) if i != query]
nearest = ranking[:3]
stranger = next((i for i in ranking if shapes.target[i] != shapes.target[query]), ranking[-1])
figures = [
    plotting.plot_neighbors(
        measured[query], [measured[i] for i in nearest], distances[query, nearest]
    ),
    plotting.plot_shape(measured[stranger], names=["another class: geodesic", "heat kernel"]),
    plotting.plot_line_distances(rows[query], rows[stranger]),
    plotting.plot_matching(rows[query], rows[stranger]),
    plotting.plot_barcode(rows[query]),
]
parts = (
    f.to_html(full_html=False, include_plotlyjs=f is figures[0], default_height=520)
    for f in figures
)
Path("retrieval.html").write_text("\n".join(['<meta charset="utf-8">', *parts]), encoding="utf-8")
print("The pictures are in retrieval.html")
