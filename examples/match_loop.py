"""Move a cloud until its loop matches
===================================

Move noisy points by gradient descent, until they have a loop like that of a target. ::

    python examples/match_loop.py

The loss is the sliced Wasserstein distance in H1. Only the points that start or end a loop have a
gradient, so the result has the target's loop and not its outline. The picture goes to
match_loop.png.

Needs: ``torch``, ``matplotlib``
"""

import matplotlib.pyplot as plt
import numpy as np
import torch

from mpersist_sklearn import differentiable, inputs, rank_invariant

rng = np.random.default_rng(0)
angles = np.linspace(0, 2 * np.pi, 80, endpoint=False)
circle = np.column_stack([np.cos(angles), np.sin(angles)])
ring, start = torch.tensor(rng.normal(circle, 0.03)), torch.tensor(rng.normal(0.6 * circle, 0.25))


def sparseness(points: torch.Tensor) -> torch.Tensor:
    """The second parameter: each point's mean distance to its five nearest."""
    return torch.cdist(points, points).topk(6, largest=False).values[:, 1:].mean(dim=1)


filtration = inputs.from_point_cloud(ring, values=sparseness(ring))
target = rank_invariant(filtration, homology_dimensions=1)

points, history = start.clone().requires_grad_(), []
optimizer = torch.optim.Adam([points], lr=0.03)
schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimizer, 300)
for _ in range(300):
    optimizer.zero_grad()
    loss = differentiable.sliced_wasserstein((points, sparseness(points)), target)
    loss.backward()
    optimizer.step()
    schedule.step()
    history.append(loss.item())

end = points.detach()
before, after = (differentiable.matching_distance((x, sparseness(x)), target) for x in (start, end))
print(f"The matching distance to the target fell from {before:.3f} to {after:.3f}")

figure, axes = plt.subplots(1, 4, figsize=(9, 2.6), layout="constrained")
for ax, cloud, title in zip(axes, (start, end, ring), ("start", "end", "target"), strict=False):
    ax.scatter(*cloud.T, s=8)
    ax.set(title=title, xlim=(-1.5, 1.5), ylim=(-1.5, 1.5), aspect=1)
axes[3].plot(history)
axes[3].set(title="loss", xlabel="step")
figure.savefig("match_loop.png")
print("The picture is in match_loop.png")
