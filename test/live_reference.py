"""Independent answers for the live path: quadrature, and simulation of the raw dynamics."""

import numpy as np
from scipy.signal import fftconvolve
from scipy.special import ndtr

from fsr_obstacles.keepout.live.batch import Batch
from fsr_obstacles.tracking.track import Track


def disc_batch(weights, covariances, radius, means=None, centre=0j):
    """One distribution, from weights (M,), covariances (M, 2, 2) and means (M, 2)."""
    entries = np.reshape(covariances, (-1, 4)).T[[0, 1, 3], :, None]
    zero, weights = np.zeros(1), np.array(weights, float)[:, None]
    offsets = 0j * weights if means is None else (means @ [1, 1j])[:, None]
    body = zero + radius, np.zeros((2, 1)), zero, 0 * weights, zero
    return Batch(zero + centre, offsets, weights, entries, *body)


def disc_occupancy(weights, covariances, radius, means, points):
    """P(|x - y| <= radius) at points y (n, 2), by quadrature across each mode's thin axis."""
    total = np.zeros(len(points))
    nodes, shares = np.polynomial.legendre.leggauss(96)
    for weight, covariance, mean in zip(weights, covariances, means, strict=True):
        variances, axes = np.linalg.eigh(covariance)
        (thin, wide), (u, v) = np.sqrt(variances), ((points - mean) @ axes).T[:, :, None]
        low, high = (np.arcsin(np.clip((end * thin - u) / radius, -1, 1)) for end in (-9, 9))
        angle = (low + high) / 2 + (high - low) / 2 * nodes
        chord = radius * np.cos(angle)
        density = np.exp(-0.5 * ((u + radius * np.sin(angle)) / thin) ** 2) / thin
        along = ndtr((chord - np.abs(v)) / wide) - ndtr((-chord - np.abs(v)) / wide)
        total += weight * ((high - low) / 2 * density * along * chord) @ shares
    return total / np.sqrt(2 * np.pi)


def exact_area(weights, covariances, radius, means, alpha, outline):
    """The area of {occupancy >= alpha}, searched along rays to a centred outline around it."""
    ends = edge_points(outline, 4)
    low, high = np.zeros(len(ends)), np.ones(len(ends))
    for _ in range(12):
        middle = (low + high) / 2
        inside = (
            disc_occupancy(weights, covariances, radius, means, ends * middle[:, None]) >= alpha
        )
        low, high = np.where(inside, middle, low), np.where(inside, high, middle)
    return area(ends * low[:, None])


def edge_points(polygon, each=8):
    shares = np.arange(each)[:, None] / each
    edges = np.roll(polygon, -1, axis=0) - polygon
    return (polygon[:, None] + shares * edges[:, None]).reshape(-1, 2)


def area(polygon):
    x, y = (polygon - polygon[0]).T
    return (x[:-1] @ y[1:] - y[:-1] @ x[1:]) / 2


def turns_left(polygon):
    edges = np.diff(polygon[np.r_[: len(polygon), 0, 1]], axis=0)
    return bool((edges[:-1, 0] * edges[1:, 1] > edges[:-1, 1] * edges[1:, 0]).all())


def simulate(model, track, ahead, rng, samples=200_000):
    """Positions (n, 2) and changes of heading, `ahead` seconds after a track's first report.

    It steps the dynamics that docs/models.md describes, for a model that is not wheeled.
    """
    given = track.velocity is not None
    velocity = complex(*track.velocity) if given else 0j

    def of_modes(key):
        lists = [getattr(mode, key) or [0] * len(model.speeds) for mode in model.modes]
        return np.array([np.interp(abs(velocity), model.speeds, each) for each in lists])

    def when_new(key):
        return np.exp([getattr(mode, key).get("new", 0) for mode in model.modes])

    weights = of_modes("weight") * when_new("weight_cues")
    mode = rng.choice(len(weights), samples, p=weights / weights.sum())
    switch, lag = np.array([(each.switch_time, each.lag) for each in model.modes]).T
    rate, acceleration = np.outer([1, -1], of_modes("turn")), of_modes("acceleration")
    place, turned, speed = 0j, 0 * rate, abs(velocity) + 0 * rate
    for t in (np.arange(500) + 0.5) * (dt := ahead / 500):
        steering = dt * (t > switch) * (speed > 0 if velocity else 1)
        place += (
            dt
            * np.maximum(speed + steering * acceleration / 2, 0)
            * np.exp(1j * (turned + steering * rate / 2))
        )
        turned, speed = turned + steering * rate, np.maximum(speed + steering * acceleration, 0)
    side = rng.integers(2, size=samples)
    place, turned = place[side, mode], turned[side, mode]

    along, across = ((of_modes(key) * when_new("noise_cues"))[mode] for key in ("along", "across"))

    def kick(seconds):
        a, b = rng.standard_normal((2, samples)) * np.sqrt(seconds)
        return (along * a + 1j * across * b) * np.exp(0.5j * turned)

    drift = kick(lag[mode] + 0.1 * given)  # with the tracker's own lag
    for _ in range(8):
        change = kick(ahead / 8)
        place, drift = place + (drift + change / 2) * ahead / 8, drift + change

    stated = 0 if track.position_covariance is None else track.position_covariance
    floor = (model.position_std**2 + 0.03**2) * np.eye(2)  # with the first guess of the jitter
    spread = (model.velocity_std if given else model.speed_std) ** 2 * np.eye(2)
    if given and track.velocity_covariance is not None:
        spread = track.velocity_covariance
    start = rng.multivariate_normal(track.position, stated + floor, samples)
    start += ahead * rng.multivariate_normal([0, 0], spread, samples)
    place *= np.exp(1j * np.angle(velocity))
    return start + np.column_stack([place.real, place.imag]), turned


def simulated_area(points, radius, alpha):
    cell = radius / 20
    low, high = np.quantile(points, [1e-4, 1 - 1e-4], axis=0)
    edges = [np.arange(a, b + cell, cell) for a, b in zip(low, high, strict=True)]
    mass = np.histogram2d(*points.T, bins=edges)[0] / len(points)
    body = np.hypot(*np.mgrid[-20:21, -20:21]) <= 20
    return (fftconvolve(mass, body) >= alpha).sum() * cell**2


def walkers(rng, *, count=30, seconds=40.0, rate=2.5, noise=0.15, jitter=0.0, pace=1.2):
    """Position reports of walkers whose velocity changes by `noise` m/s in a second.

    Each is replaced by a new one after ten seconds. The motion does not depend on `rate`.
    """
    fine, tracks = 20, []
    for first in np.arange(0, seconds, 10.0):
        start = pace * np.exp(2j * np.pi * rng.random(count))
        kicks = rng.normal(0, noise / np.sqrt(fine), (10 * fine, count, 2)) @ [1, 1j]
        path = (start + kicks.cumsum(axis=0)).cumsum(axis=0) / fine + 5 * np.arange(count)
        path += rng.normal(0, jitter, (*path.shape, 2)) @ [1, 1j]
        for k in range(0, len(path), round(fine / rate)):
            tracks += [
                Track(f"{first:.0f}-{i}", round(first + k / fine, 6), (z.real, z.imag))
                for i, z in enumerate(path[k].tolist())
            ]
    return tracks
