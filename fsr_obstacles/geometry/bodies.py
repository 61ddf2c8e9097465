"""Convex rigid bodies. Each is given about its own origin, along the world's axes, in metres."""

import warnings
from abc import ABC, abstractmethod
from functools import cached_property, reduce

import numpy as np
from numpy.typing import ArrayLike

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import FsrWarning, InvalidValueError
from fsr_obstacles.geometry import polytopes

_NO_AREA = "; a body needs area"


class Body(ABC):
    """A convex, compact set with volume."""

    dimension: int

    @abstractmethod
    def support(self, directions: ArrayLike) -> Floats:
        """The support function h(l) = max l . b over the body's points b: (..., d) to (...)."""

    @property
    @abstractmethod
    def volume(self) -> float:
        """Area in the plane, volume in space."""

    @abstractmethod
    def reflected(self) -> "Body":
        """The body mirrored through its origin."""

    @abstractmethod
    def outer(self, sides: int = 32) -> Floats:
        """Vertices of a polytope around the body, with `sides` to a full turn of a curve."""

    @abstractmethod
    def inner(self, sides: int = 32) -> Floats:
        """Vertices of a polytope inside the body, with `sides` to a full turn of a curve."""

    def sandwich(self, sides: int) -> tuple[Floats, Floats]:
        """An inner and an outer polytope that meet the boundary at the same points."""
        return self.inner(sides), self.outer(sides)


class Ellipse(Body):
    """An ellipse with semi-axes `a` and `b`, or with `c` an ellipsoid."""

    def __init__(self, a: float, b: float, c: float | None = None) -> None:
        given = {"a": a, "b": b} if c is None else {"a": a, "b": b, "c": c}
        self.semi_axes = np.array([checks.positive(*item, _NO_AREA) for item in given.items()])
        self.dimension = len(given)

    def __repr__(self) -> str:
        return f"Ellipse{tuple(self.semi_axes.tolist())}"

    def support(self, directions: ArrayLike) -> Floats:
        return np.linalg.norm(np.asarray(directions) * self.semi_axes, axis=-1)

    @property
    def volume(self) -> float:
        return float(self.semi_axes.prod() * np.pi * (1 if self.dimension == 2 else 4 / 3))

    def reflected(self) -> Body:
        return self

    def outer(self, sides: int = 32) -> Floats:
        return polytopes.around_ball(self.dimension, sides) * self.semi_axes

    def inner(self, sides: int = 32) -> Floats:
        return polytopes.directions(self.dimension, sides) * self.semi_axes


class Disc(Ellipse):
    """A disc in the plane."""

    def __init__(self, radius: float) -> None:
        self.radius = checks.positive("radius", radius, _NO_AREA)
        super().__init__(radius, radius)

    def __repr__(self) -> str:
        return f"Disc({self.radius})"


class Ball(Ellipse):
    """A ball in space."""

    def __init__(self, radius: float) -> None:
        self.radius = checks.positive("radius", radius, _NO_AREA)
        super().__init__(radius, radius, radius)

    def __repr__(self) -> str:
        return f"Ball({self.radius})"


class Polytope(Body):
    """The convex hull of points (n, d), for d up to 3."""

    def __init__(self, vertices: ArrayLike) -> None:
        given = checks.array("vertices", vertices, None, None)
        self.dimension = given.shape[1]
        if self.dimension not in (1, 2, 3):
            raise InvalidValueError("vertices", f"need 1 to 3 coordinates, not {self.dimension}")
        if not polytopes.is_solid(given):
            raise InvalidValueError("vertices", f"are too few or lie flat{_NO_AREA}")
        self.vertices = polytopes.hull(given)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.vertices.tolist()})"

    def support(self, directions: ArrayLike) -> Floats:
        return (np.asarray(directions) @ self.vertices.T).max(axis=-1)

    @cached_property
    def volume(self) -> float:
        return polytopes.volume(self.vertices)

    def reflected(self) -> Body:
        return _from_vertices(-self.vertices)

    def outer(self, sides: int = 32) -> Floats:
        return self.vertices

    def inner(self, sides: int = 32) -> Floats:
        return self.vertices


class Polygon(Polytope):
    """An outline (n, 2), in either direction. A concave one becomes its hull, with a warning."""

    def __init__(self, vertices: ArrayLike) -> None:
        outline = checks.array("vertices", vertices, None, 2)
        super().__init__(outline)
        if polytopes.volume(outline) < self.volume * (1 - 1e-9):
            message = "the outline is not convex, so its convex hull is used"
            warnings.warn(message, FsrWarning, stacklevel=2)


class Box(Polytope):
    """A centred box, by its full side lengths. One side alone gives an interval."""

    def __init__(
        self, width: float, height: float | None = None, depth: float | None = None
    ) -> None:
        self.dimension = 3 if depth is not None else 2 if height is not None else 1
        given = [("width", width), ("height", height), ("depth", depth)][: self.dimension]
        self.sides = np.array([checks.positive(*item, _NO_AREA) for item in given])
        self.vertices = polytopes.box_corners(self.sides / 2)

    def __repr__(self) -> str:
        return f"Box({', '.join(map(str, self.sides.tolist()))})"

    def reflected(self) -> Body:
        return self


class Sum(Body):
    """The Minkowski sum of bodies, where it has no simpler form. `combined` makes it."""

    def __init__(self, *parts: Body) -> None:
        self.parts = parts
        self.dimension = parts[0].dimension

    def __repr__(self) -> str:
        return f"Sum{self.parts}"

    def support(self, directions: ArrayLike) -> Floats:
        return reduce(np.add, (part.support(directions) for part in self.parts))

    @cached_property
    def volume(self) -> float:
        """Never below the truth: within 1e-6 of it in the plane, and about 1% in space."""
        return polytopes.volume(self.outer(2048 if self.dimension == 2 else 32))

    def reflected(self) -> Body:
        return Sum(*(part.reflected() for part in self.parts))

    def outer(self, sides: int = 32) -> Floats:
        return reduce(polytopes.add, (part.outer(sides) for part in self.parts))

    def inner(self, sides: int = 32) -> Floats:
        return reduce(polytopes.add, (part.inner(sides) for part in self.parts))

    def sandwich(self, sides: int) -> tuple[Floats, Floats]:
        # A straight edge stays in place only if the curve is touched along that edge's normal.
        flat = [part.vertices for part in self.parts if isinstance(part, Polytope)]
        curved = [part for part in self.parts if isinstance(part, Ellipse)]
        if self.dimension != 2 or len(flat) != 1 or len(curved) != 1 or len(self.parts) != 2:
            return super().sandwich(sides)
        scale = curved[0].semi_axes
        touches = np.vstack(
            [polytopes.half_spaces(flat[0])[0] * scale, polytopes.directions(2, sides)]
        )
        angles = np.unique((np.arctan2(touches[:, 1], touches[:, 0]) % (2 * np.pi)).round(9))
        angles = angles[angles < 2 * np.pi - 1e-8]
        half = np.diff(angles, append=2 * np.pi) / 2
        inner, outer = (
            polytopes.add(flat[0], np.column_stack([ring.real, ring.imag]) * scale)
            for ring in (np.exp(1j * angles), np.exp(1j * (angles + half)) / np.cos(half))
        )
        return inner, outer


def combined(obstacle: Body, robot: Body | None) -> Body:
    """The Minkowski sum obstacle ⊕ (-robot).

    The two touch exactly when the robot's origin, relative to the obstacle's, lies in it.
    `None` is a point robot.
    """
    if robot is None:
        return obstacle
    if robot.dimension != obstacle.dimension:
        raise InvalidValueError(
            "robot", f"has {robot.dimension} dimensions, but the obstacle has {obstacle.dimension}"
        )
    if isinstance(obstacle, Disc | Ball) and isinstance(robot, Disc | Ball):
        return type(obstacle)(obstacle.radius + robot.radius)
    if isinstance(obstacle, Box) and isinstance(robot, Box):
        return Box(*(obstacle.sides + robot.sides))
    if isinstance(obstacle, Polytope) and isinstance(robot, Polytope):
        return _from_vertices(polytopes.add(obstacle.vertices, -robot.vertices))
    return Sum(obstacle, robot.reflected())


def _from_vertices(vertices: Floats) -> Polytope:
    return Polygon(vertices) if vertices.shape[1] == 2 else Polytope(vertices)
