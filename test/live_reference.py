"""Independent answers for the live path: quadrature, and simulation of the raw dynamics."""

import numpy as np
from scipy.signal import fftconvolve
from scipy.special import ndtr

from fsr_obstacles.keepout.centred.batch import Batch
from fsr_obstacles.tracking.track import Track


def disc_batch(weights, covariances, radius, centre=(0.0, 0.0)):
    """One law, from weights (M,) and covariances (M, 2, 2)."""
    entries = np.reshape(covariances, (-1, 4)).T[[0, 1, 3], :, None]
    zero = np.zeros(1)
    weights, centre = np.array(weights, float)[:, None], np.array(centre, float)[:, None]
    return Batch(centre, weights, entries, zero + radius, np.zeros((2, 1)), zero, zero)


def disc_occupancy(weights, covariances, radius, points):
    """P(|x - y| <= radius) at points y (n, 2), by quadrature across each mode's thin axis."""
    total = np.zeros(len(points))
    nodes, shares = np.polynomial.legendre.leggauss(96)
    for weight, covariance in zip(weights, covariances, strict=True):
        variances, axes = np.linalg.eigh(covariance)
        (thin, wide), (u, v) = np.sqrt(variances), (points @ axes).T[:, :, None]
        low, high = (np.arcsin(np.clip((end * thin - u) / radius, -1, 1)) for end in (-9, 9))
        angle = (low + high) / 2 + (high - low) / 2 * nodes
        chord = radius * np.cos(angle)
        density = np.exp(-0.5 * ((u + radius * np.sin(angle)) / thin) ** 2) / thin
        along = ndtr((chord - np.abs(v)) / wide) - ndtr((-chord - np.abs(v)) / wide)
        total += weight * ((high - low) / 2 * density * along * chord) @ shares
    return total / np.sqrt(2 * np.pi)


def exact_area(weights, covariances, radius, alpha, outline):
    """The area of {occupancy >= alpha}, searched along rays to a centred outline around it."""
    ends = edge_points(outline, 4)
    low, high = np.zeros(len(ends)), np.ones(len(ends))
    for _ in range(12):
        middle = (low + high) / 2
        inside = disc_occupancy(weights, covariances, radius, ends * middle[:, None]) >= alpha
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
    """Positions `ahead` seconds after a first report that has a velocity and both covariances."""
    speed, heading = np.hypot(*track.velocity), np.arctan2(*track.velocity[::-1])
    weights, along, across = (
        np.array([np.interp(speed, model.speeds, getattr(mode, key)) for mode in model.modes])
        for key in ("weight", "along", "across")
    )
    mode = rng.choice(len(weights), samples, p=weights / weights.sum())

    def kick(seconds):
        a, b = rng.standard_normal((2, samples)) * np.sqrt(seconds)
        return (along[mode] * a + 1j * across[mode] * b) * np.exp(1j * heading)

    floor = (model.position_std**2 + 0.03**2) * np.eye(2)  # with the first guess of the jitter
    x = rng.multivariate_normal(track.position, track.position_covariance + floor, samples)
    v = rng.multivariate_normal(track.velocity, track.velocity_covariance, samples)
    x, v = x @ [1, 1j], v @ [1, 1j] + kick(0.1)  # the tracker's lag
    for _ in range(8):
        change = kick(ahead / 8)
        x, v = x + (v + change / 2) * ahead / 8, v + change
    return np.column_stack([x.real, x.imag])


def simulated_area(points, radius, alpha):
    cell = radius / 20
    low, high = np.quantile(points, [1e-4, 1 - 1e-4], axis=0)
    edges = [np.arange(a, b + cell, cell) for a, b in zip(low, high, strict=True)]
    mass = np.histogram2d(*points.T, bins=edges)[0] / len(points)
    body = np.hypot(*np.mgrid[-20:21, -20:21]) <= 20
    return (fftconvolve(mass, body) >= alpha).sum() * cell**2


def walkers(rng, *, count=30, seconds=40.0, rate=2.5, wander=0.15, jitter=0.0, pace=1.2):
    """Position reports of walkers whose velocity wanders by `wander` m/s in a second.

    Each is replaced by a new one after ten seconds. The motion does not depend on `rate`.
    """
    fine, tracks = 20, []
    for first in np.arange(0, seconds, 10.0):
        start = pace * np.exp(2j * np.pi * rng.random(count))
        kicks = rng.normal(0, wander / np.sqrt(fine), (10 * fine, count, 2)) @ [1, 1j]
        path = (start + kicks.cumsum(axis=0)).cumsum(axis=0) / fine + 5 * np.arange(count)
        path += rng.normal(0, jitter, (*path.shape, 2)) @ [1, 1j]
        for k in range(0, len(path), round(fine / rate)):
            tracks += [
                Track(f"{first:.0f}-{i}", round(first + k / fine, 6), (z.real, z.imag))
                for i, z in enumerate(path[k].tolist())
            ]
    return tracks
