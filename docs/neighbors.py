"""Draw the README's picture into neighbors.html; neighbors.png is a screenshot of it."""

from mpersist_sklearn import MatchingDistanceNeighbors, MeasuringFunctions, make_shapes, plotting

shapes = MeasuringFunctions().fit_transform(make_shapes(18, random_state=0).data)
distances, indices = MatchingDistanceNeighbors(3, homology_dimensions=0).fit(shapes).kneighbors()
figure = plotting.plot_neighbors(shapes[1], [shapes[i] for i in indices[1]], distances[1])
figure.update_layout(margin={"l": 10, "r": 10, "t": 40, "b": 10}, height=270)
figure.write_html("neighbors.html", config={"displayModeBar": False})
