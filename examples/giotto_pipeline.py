"""Feed barcodes on three lines to giotto-tda's vectorisers. Needs the giotto extra."""

from gtda.diagrams import Amplitude, PersistenceEntropy
from gtda.pipeline import make_pipeline
from sklearn.ensemble import RandomForestClassifier
from sklearn.pipeline import make_union

from mpersist_sklearn import FiberedBarcodes, MeasuringFunctions, make_shapes

train, test = make_shapes(60, random_state=0), make_shapes(30, random_state=1)
model = make_pipeline(
    MeasuringFunctions(),
    FiberedBarcodes(offsets=[[0, 0], [0.2, -0.2], [-0.2, 0.2]], homology_dimensions=0),
    make_union(PersistenceEntropy(), Amplitude("wasserstein")),
    RandomForestClassifier(random_state=0),
).fit(train.data, train.target)
print(f"Accuracy: {model.score(test.data, test.target):.1%}")
