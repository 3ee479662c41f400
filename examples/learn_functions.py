"""Learn two functions from labels
===============================

Learn how to combine heat kernels into the two functions of the matching distance. ::

    python examples/learn_functions.py [folder]

The folder has one subfolder for each class, and four classes or more. Learning starts from the
recommended functions and sees half of the classes. Both are then scored on the other half, which is
the test that matters: learning need not help there. The picture goes to learn_functions.png.

Needs: ``torch``, ``matplotlib``
"""

import argparse

import matplotlib.pyplot as plt
import numpy as np
import torch

from mpersist_sklearn import (
    MatchingDistance,
    differentiable,
    load_shapes,
    make_shapes,
    shape_pipeline,
)
from mpersist_sklearn.functions import HeatKernel
from mpersist_sklearn.metrics import retrieval_scores

parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
parser.add_argument("folder", nargs="?", help="one subfolder for each class")
parser.add_argument("--steps", type=int, default=100)
parser.add_argument("--seed", type=int, default=0, help="of the halves and the training")
options = parser.parse_args()
data = (
    load_shapes(options.folder)
    if options.folder
    else make_shapes(96, n_classes=8, noise=0.15, random_state=0)
)
rng, labels = np.random.default_rng(options.seed), data.target
classes = rng.permutation(np.flatnonzero(np.bincount(labels) > 1))
if len(classes) < 4:
    parser.error("it takes four classes with two meshes or more")
seen, unseen = (np.flatnonzero(np.isin(labels, half)) for half in np.array_split(classes, 2))

TIMES = [0.01, 0.02, 0.05, 0.1, 0.2]
kernels = [HeatKernel(t, relative=relative) for relative in (False, True) for t in TIMES]
measuring, reducing = shape_pipeline("rows")
shapes = measuring.set_params(functions=kernels).transform(data.data)
heat = [torch.tensor(shape.values) for shape in shapes]
recommended = torch.eye(len(kernels), dtype=torch.float64)[:, [1, 3]]
weights = recommended.clone().requires_grad_()


def distance(i: int, j: int) -> torch.Tensor:
    a, b = ((shapes[n], heat[n] @ weights) for n in (i, j))
    return differentiable.matching_distance(a, b, homology_dimensions=0, infinity_values="max")


def triplet_loss() -> torch.Tensor:
    """A mesh should be nearer to a classmate than to the nearest of a few others."""
    query = rng.choice(seen)
    alike = labels[seen] == labels[query]
    near = distance(query, rng.choice(seen[alike & (seen != query)]))
    far = min(distance(query, other) for other in rng.choice(seen[~alike], 3))
    return near / (near + far + 1e-9)


def first_tier(mixture: torch.Tensor, part: np.ndarray) -> float:
    rows = reducing.fit_transform([shapes[i].with_values(heat[i] @ mixture) for i in part])
    return 100 * retrieval_scores(MatchingDistance().fit_transform(rows), labels[part]).first_tier


optimizer = torch.optim.Adam([weights], lr=0.02)
schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimizer, options.steps)
for _ in range(options.steps):
    optimizer.zero_grad()
    sum(triplet_loss() for _ in range(4)).backward()
    optimizer.step()
    schedule.step()

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.2), layout="constrained")
for shift, name, mixture in (-0.2, "recommended", recommended), (0.2, "learnt", weights.detach()):
    scores = [first_tier(mixture, part) for part in (seen, unseen)]
    print(f"First tier, {name}: {scores[0]:.1f} on the classes seen, {scores[1]:.1f} on the others")
    right.bar_label(right.bar(np.arange(2) + shift, scores, 0.4, label=name), fmt="%.1f")
right.set(xticks=[0, 1], xticklabels=["classes seen", "other classes"], ylabel="first tier")
right.margins(y=0.1)
right.legend(loc="lower center")
left.plot(weights.detach(), "o", label=["function 1", "function 2"])
left.set(xticks=range(len(kernels)), xticklabels=2 * TIMES, ylabel="learnt weight")
left.set_xlabel("time of the heat kernel: plain, then relative")
left.legend()
figure.savefig("learn_functions.png")
print("The picture is in learn_functions.png")
