"""The mixture and the body in an affine frame where the body is centred and about 2 by 2.

An affine map changes no probability, and square cells in this frame grow the body B by the same
small share in every direction. The mixture's long axis is turned onto x, and B is replaced by the
polygon of its supports in 1,024 directions. `Mixture.tail_bound` gives each component two boxes:

- The first leaves at most alpha / 2 beyond each side. Skip components that weigh at most 0.49 alpha
  together, take the furthest side of the rest, and add B's extent. That is the window, beyond which
  the occupancy is at most 0.99 alpha.
- The second leaves at most TAIL * alpha beyond each side. That mass and ROUNDING are taken off
  alpha once, and from then on a component counts only within its box ⊕ B.

If alpha is below 2 ROUNDING, the method's answer is a square around the window.
"""

from dataclasses import dataclass, replace

import numpy as np

from fsr_obstacles.base.arrays import Bools, Floats, Ints
from fsr_obstacles.dynamics.noise import Gaussian, Noise
from fsr_obstacles.geometry.bodies import Body
from fsr_obstacles.keepout.tight.grid import Rect
from fsr_obstacles.reach.mixture import Mixture

ROUNDING = 1e-11  # taken off alpha for floating-point error in sums of probabilities
TAIL = 3e-4  # share of alpha that a component may leave beyond each side of its box
_ANGLES = (np.arange(1024) + 0.5) * np.pi / 512
_NORMALS = np.c_[np.cos(_ANGLES), np.sin(_ANGLES)]  # none is along an axis
_LEFT, _RIGHT = np.arange(767, 255, -1), np.arange(-256, 256)  # their indices, from the bottom up


@dataclass(frozen=True)
class Outline:
    """A polygon around the body: within `half` of the origin, and n.z <= limits for each normal."""

    limits: Floats
    half: Floats

    @property
    def box_area(self) -> float:
        return float(4 * self.half.prod())

    def grown(self, *, disc: float = 0.0, x: float = 0.0, y: float = 0.0) -> "Outline":
        """Holds the Minkowski sum with a disc of this radius and a box of half-sides x and y."""
        box = np.array([x, y])
        return Outline(self.limits + disc + np.abs(_NORMALS) @ box, self.half + disc + box)

    def chords(self, ys: Floats) -> tuple[Floats, Floats]:
        """The least and greatest x at each height within `half`."""
        ends = []
        for side in (_LEFT, _RIGHT):
            limits, (nx, ny) = self.limits[side], _NORMALS[side].T
            # Any edge on a side bounds x. The heights of the corners tell which does so best.
            turns = nx[:-1] * ny[1:] - nx[1:] * ny[:-1]
            edge = np.searchsorted((limits[1:] * nx[:-1] - limits[:-1] * nx[1:]) / turns, ys)
            ends.append((limits[edge] - ys * ny[edge]) / nx[edge])
        return np.maximum(ends[0], -self.half[0]), np.minimum(ends[1], self.half[0])


@dataclass(frozen=True)
class Problem:
    """The task of finding every y where the chance that y - x is in the outline reaches alpha.

    Component k is means[k] + sum_i sigmas[k, i] axes[k, i] z_i + gains[k] @ w, with z standard
    normal. Its mass outside the box from low[k] to high[k] has been taken off `alpha`.
    """

    weights: Floats  # (K,)
    means: Floats  # (K, 2)
    sigmas: Floats  # (K, 2), smaller first
    axes: Floats  # (K, 2, 2), orthonormal rows
    gains: Floats  # (K, 2, J)
    deviations: Floats  # (K, 2), as `sigmas` but with every distribution's spread included
    low: Floats  # (K, 2)
    high: Floats  # (K, 2)
    laws: tuple[Noise, ...]
    outline: Outline
    alpha: float

    def subset(self, chosen: Bools | Ints) -> "Problem":
        """Some of the components, with their weights as they are."""
        names = ("weights", "means", "sigmas", "axes", "gains", "deviations", "low", "high")
        return replace(self, **{name: getattr(self, name)[chosen] for name in names})

    def touching(self, window: Rect) -> "Problem":
        """Without the components whose box, grown by the body, misses the window."""
        near = window.grown(self.outline.half)
        meets = ((self.high >= near.low) & (self.low <= near.high)).all(axis=1)
        return self.subset(meets & (self.weights > 0))

    def reach(self) -> Rect:
        """Holds every component's box, grown by the body."""
        return Rect(self.low.min(axis=0), self.high.max(axis=0)).grown(self.outline.half)

    def bulk(self) -> Rect:
        """Roughly where the occupancy is not negligible. Nothing sound may rest on it."""
        most = np.log(30 / self.alpha) * self.deviations[:, 1:]  # as far as exponential tails go
        low = self.means - np.minimum(0.8 * (self.means - self.low), most)
        high = self.means + np.minimum(0.8 * (self.high - self.means), most)
        return _trimmed_box(self.weights, low, high, 1e-3 * self.alpha).grown(self.outline.half)

    def noises(self, normal: bool = True) -> list[tuple[Noise, Floats]]:
        """Each distinct distribution, with the gains (K, 2, n) on its n independent draws."""
        noises = {id(noise): noise for noise in self.laws}
        ids = np.array([id(noise) for noise in self.laws])
        result = [(noise, self.gains[..., ids == key]) for key, noise in noises.items()]
        if normal and self.sigmas.any():
            result.append((Gaussian(0, 1), (self.axes * self.sigmas[..., None]).swapaxes(1, 2)))
        return result


@dataclass(frozen=True)
class Frame:
    """An affine frame, in which world point y has the coordinates matrix @ (y - origin)."""

    matrix: Floats  # positive determinant, so polygons keep their orientation
    origin: Floats

    def to_world(self, points: Floats) -> Floats:
        return self.origin + np.linalg.solve(self.matrix, points.T).T


def pose(mixture: Mixture, body: Body, alpha: float) -> tuple[Problem, Rect, Frame]:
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
        np.sqrt(np.maximum(np.linalg.eigvalsh(matrix @ mixture.spreads @ matrix.T), 0)),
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


def _trimmed_box(weights: Floats, low: Floats, high: Floats, spare: float) -> Rect:
    """Past each side stick out the boxes of components that weigh at most `spare` together."""

    def side(ends: Floats) -> float:
        if spare < weights[ends.argmax()]:
            return float(ends.max())
        order = np.argsort(-ends, kind="stable")
        skipped = np.searchsorted(np.cumsum(weights[order]), spare, side="right")
        return float(ends[order[min(int(skipped), len(ends) - 1)]])

    return Rect(-np.array([side(ends) for ends in -low.T]), np.array([side(e) for e in high.T]))
