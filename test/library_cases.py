"""Random obstacles, and a judge of sets that shares no mathematics with the library."""

import numpy as np
from scipy.spatial import ConvexHull

from fsr_obstacles.dynamics.models import switched_linear, unicycle
from fsr_obstacles.dynamics.noise import CustomNoise, Exponential, Gaussian, Laplace, Uniform
from fsr_obstacles.dynamics.obstacle import Obstacle
from fsr_obstacles.geometry.bodies import Ball, Box, Disc, Ellipse, Polygon, Polytope, combined
from fsr_obstacles.geometry.polytopes import contains
from fsr_obstacles.reach.mixture import Mixture
from fsr_obstacles.reach.propagate import distribution

TRIANGLE = Polygon([[0, 0], [1.2, 0.1], [0.1, 0.7]])


def gaussian(mean, covariance):
    return Mixture.gaussian([1.0], [mean], [covariance])


def pushed(*noise, F=None, body=None, state=None):
    """An obstacle that moves by F w at each step."""
    F = np.eye(len(noise)) if F is None else np.array(F, float)
    n = len(F)
    system = switched_linear(modes=[{"A": np.eye(n), "F": F}], noise=list(noise))
    return Obstacle("a", body or Box(*[1] * min(n, 3)), system, state or np.zeros(n))


def one_push(*noise, F=None):
    return distribution(pushed(*noise, F=F), 1)


def banana(speed=None, row=(0.2,) * 5, switch_every=5):
    """The paper's unicycle."""
    system = unicycle(
        dt=0.05,
        heading=np.pi / 4,
        speed=speed or Gaussian(5, 1),
        turn_rates=[-5, -2.5, 0, 2.5, 5],
        transition=[row] * 5,
        switch_every=switch_every,
        initial_mode=2,
    )
    return Obstacle("unicycle", Disc(0.2), system, [10, 10])


def two_spikes():
    """-1 or 1, as a coin falls: as rough and as far from log-concave as a distribution can be."""
    return CustomNoise(
        np.cos, mean=0, variance=1, support=(-1, 1), sample=lambda rng, n: rng.choice([-1, 1], n)
    )


def random_body(rng, d, size):
    kind, sides = rng.integers(4), size * rng.uniform(0.3, 1, d)
    if kind == 0:
        return (Disc if d == 2 else Ball)(size)
    if kind < 3:
        return Box(*2 * sides) if kind == 1 else Ellipse(*sides)
    return Polytope((rng.normal(size=(d + 2, d)) + rng.normal(size=d)) * sides)


def random_noise(rng, normal):
    scale, loc = rng.uniform(0.2, 1.0), rng.normal()
    noises = [Uniform(loc, loc + 3 * scale), Exponential(scale, loc), Laplace(scale, loc)]
    return Gaussian(loc, scale) if normal or rng.random() < 0.15 else noises[rng.integers(3)]


def random_case(seed, *, normal, d=2):
    """(obstacle, combined body, step, alpha), often singular, lopsided or far from the origin."""
    rng = np.random.default_rng(seed)
    modes = int(rng.integers(1, 4))
    switching = {
        "transition": rng.dirichlet(np.ones(modes), modes),
        "switch_every": int(rng.integers(1, 3)),
    }
    if d == 2 and rng.random() < 0.4:
        n, speed, rates = 2, random_noise(rng, normal), rng.normal(size=modes)
        system = unicycle(dt=0.5, heading=rng.normal(), speed=speed, turn_rates=rates, **switching)
    else:
        n, p = int(rng.integers(d, 5)), int(rng.integers(1, 4))
        matrices = [
            {
                "A": np.eye(n) + 0.2 * rng.normal(size=(n, n)),
                "F": 0.4 * rng.normal(size=(n, p)),
                "drift": rng.normal(size=n),
            }
            for _ in range(modes)
        ]
        noise = [random_noise(rng, normal) for _ in range(p)]
        system = switched_linear(modes=matrices, noise=noise, **switching)
    root = rng.normal(size=(n, rng.integers(1, n + 1))) * rng.choice([0, 0, 1e-4, 0.3])
    size = rng.choice([0.05, 0.3, 0.3, 1, 1, 30])
    state = rng.normal(size=n) * rng.choice([1, 1, 1e6])
    obstacle = Obstacle("a", random_body(rng, d, size), system, state, root @ root.T)
    body = combined(obstacle.body, random_body(rng, d, size / 2) if rng.random() < 0.4 else None)
    return obstacle, body, int(rng.integers(1, 5)), rng.choice([0.005, 0.02, 0.1, 0.4, 0.9])


def touch_rates(samples, outline, points):
    """The share of sampled positions from which the body covers each point."""
    planes = ConvexHull(outline).equations
    origin = samples.mean(axis=0)
    samples, points = samples - origin, np.asarray(points) - origin
    rates = []
    low, high = outline.min(axis=0), outline.max(axis=0)
    for point in points:
        near = point - samples
        near = near[((near >= low) & (near <= high)).all(axis=1)]
        rates.append((near @ planes[:, :-1].T + planes[:, -1] <= 0).all(axis=1).sum())
    return np.array(rates) / len(samples)


def noise_in(alpha, samples):
    """Five standard errors of a rate near alpha."""
    return 5 * np.sqrt(alpha * (1 - alpha) / len(samples))


def worst_outside(pieces, samples, body, count=60):
    """The highest touch rate among points just outside the pieces and likely points outside."""
    rng = np.random.default_rng(0)
    outline = body.inner(32 if body.dimension == 2 else 12)
    blends = rng.dirichlet(np.full(len(outline), 2 / len(outline)), 20 * count) @ outline
    rims = [samples[: len(blends)] + blends, samples[:count] + outline.mean(axis=0)]
    for piece in pieces:
        edge = np.vstack([piece, (piece + np.roll(piece, 1, axis=0)) / 2])
        rims.append(edge + 1e-4 * (edge - piece.mean(axis=0)))
    points = np.vstack(rims)
    points = points[~contains(pieces, points)]
    rough = touch_rates(samples[:1500], outline, points := rng.permutation(points)[: 6 * count])
    return touch_rates(samples, outline, points[np.argsort(-rough)[:count]]).max(initial=0)


def least_inside(pieces, samples, body, count=30):
    """The lowest touch rate at the vertices of the pieces."""
    if not pieces:
        return 1.0
    points = np.random.default_rng(0).permutation(np.vstack(pieces))[:count]
    return touch_rates(samples, body.outer(32 if body.dimension == 2 else 12), points).min()


def is_convex_and_counter_clockwise(piece):
    edges = np.roll(piece, -1, axis=0) - piece
    normals = edges[:, ::-1] * [1, -1] / np.linalg.norm(edges, axis=1, keepdims=True)
    beyond = ((piece[:, None] - piece) * normals).sum(axis=2)
    return len(piece) >= 3 and beyond.max() < 1e-4 * np.ptp(piece, axis=0).max()
