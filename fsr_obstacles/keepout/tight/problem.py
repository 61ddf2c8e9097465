"""The mixture and the body in an affine frame where the body is centred and about 2 by 2.

An affine map changes no probability, and square cells in this frame grow the body by the same
small share in every direction.
"""

from dataclasses import dataclass, replace

import numpy as np

from fsr_obstacles.arrays import Floats
from fsr_obstacles.dynamics.noise import Noise
from fsr_obstacles.geometry.bodies import Body
from fsr_obstacles.keepout.tight.grid import ROUNDING, Box
from fsr_obstacles.reach.mixture import Mixture

TAIL = 1e-3  # share of alpha that a component may leave beyond each side of its box
_ANGLES = (np.arange(1024) + 0.5) * np.pi / 512
_NORMALS = np.c_[np.cos(_ANGLES), np.sin(_ANGLES)]  # none is along an axis


@dataclass(frozen=True)
class Outline:
    """A polygon around the body: within `half` of the origin, and n.z <= limits for each normal."""

    limits: Floats
    half: Floats

    def grown(self, *, disc: float = 0.0, x: float = 0.0, y: float = 0.0) -> "Outline":
        """Holds the Minkowski sum with a disc of this radius and a box of half-sides x and y."""
        box = np.array([x, y])
        return Outline(self.limits + disc + np.abs(_NORMALS) @ box, self.half + disc + box)

    def chords(self, ys: Floats) -> tuple[Floats, Floats]:
        """The least and greatest x at each height. They are crossed where the line misses."""
        xs = (self.limits - ys[:, None] * _NORMALS[:, 1]) / _NORMALS[:, 0]
        right = _NORMALS[:, 0] > 0
        return (
            np.maximum(xs[:, ~right].max(axis=1), -self.half[0]),
            np.minimum(xs[:, right].min(axis=1), self.half[0]),
        )


@dataclass(frozen=True)
class Problem:
    """Find every y where the components' chance of y - x being in the outline reaches alpha.

    Component k is means[k] + sum_i sigmas[k, i] axes[k, i] z_i + gains[k] @ w, with z standard
    normal. Its mass outside the box from low[k] to high[k] has been taken off `alpha`.
    """

    weights: Floats  # (K,)
    means: Floats  # (K, 2)
    sigmas: Floats  # (K, 2), smaller first
    axes: Floats  # (K, 2, 2), orthonormal rows
    gains: Floats  # (K, 2, J)
    low: Floats  # (K, 2)
    high: Floats  # (K, 2)
    laws: tuple[Noise, ...]
    outline: Outline
    alpha: float

    def reaching(self, window: Box) -> "Problem":
        """Without the components whose box, grown by the body, misses the window."""
        near = window.grown(self.outline.half)
        keep = ((self.high >= near.low) & (self.low <= near.high)).all(axis=1) & (self.weights > 0)
        names = ("weights", "means", "sigmas", "axes", "gains", "low", "high")
        return replace(self, **{name: getattr(self, name)[keep] for name in names})

    def spread(self) -> Box:
        """Holds the boxes of all but the rarest components."""
        return _trimmed_box(self.weights, self.low, self.high, TAIL * self.alpha)


@dataclass(frozen=True)
class Frame:
    """World point y has the coordinates matrix @ (y - origin)."""

    matrix: Floats  # positive determinant, so polygons keep their orientation
    origin: Floats

    def to_world(self, points: Floats) -> Floats:
        return self.origin + np.linalg.solve(self.matrix, points.T).T


def pose(mixture: Mixture, body: Body, alpha: float) -> tuple[Problem, Box, Frame]:
    """The problem, a window that holds its whole answer, and the frame that both are in."""
    mean = mixture.weights @ mixture.means
    matrix = _fitted_matrix(mixture, body)
    means = (mixture.means - mean) @ matrix.T
    ahead, behind = body.support(matrix), body.support(-matrix)
    centre, half = (ahead - behind) / 2, (ahead + behind) / 2
    outline = Outline(body.support(_NORMALS @ matrix) - _NORMALS @ centre, half)

    def boxes(tail: float) -> tuple[Floats, Floats]:
        reach = mixture.tail_bound(np.vstack([-matrix, matrix]), tail)
        return means - reach[:, :2], means + reach[:, 2:]

    variances, vectors = np.linalg.eigh(matrix @ mixture.covariances @ matrix.T)
    problem = Problem(
        mixture.weights,
        means,
        np.sqrt(np.maximum(variances, 0)),
        vectors.swapaxes(1, 2),
        matrix @ mixture.gains,
        *boxes(TAIL * alpha),
        tuple(mixture.laws),
        outline,
        alpha * (1 - 4 * TAIL) - ROUNDING,
    )
    window = _trimmed_box(mixture.weights, *boxes(alpha / 2), 0.49 * alpha).grown(half)
    return problem, window, Frame(matrix, mean + np.linalg.solve(matrix, centre))


def _fitted_matrix(mixture: Mixture, body: Body) -> Floats:
    """Makes the body about as wide as long, then turns the mixture's long axis onto x."""
    across = _NORMALS[np.argmin(body.support(_NORMALS) + body.support(-_NORMALS))]
    rows = np.array([across, [-across[1], across[0]]])
    rounding = 2 * rows / (body.support(rows) + body.support(-rows))[:, None]
    away = mixture.means - mixture.weights @ mixture.means
    moments = mixture.spreads + away[:, None] * away[..., None]
    (xx, xy), (_, yy) = rounding @ np.tensordot(mixture.weights, moments, 1) @ rounding.T
    angle = np.arctan2(2 * xy, xx - yy) / 2
    return np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]) @ rounding


def _trimmed_box(weights: Floats, low: Floats, high: Floats, spare: float) -> Box:
    """Past each side stick out the boxes of components that weigh at most `spare` together."""

    def side(ends: Floats) -> float:
        order = np.argsort(-ends, kind="stable")
        skipped = np.searchsorted(np.cumsum(weights[order]), spare, side="right")
        return float(ends[order[min(int(skipped), len(ends) - 1)]])

    return Box(-np.array([side(ends) for ends in -low.T]), np.array([side(e) for e in high.T]))
