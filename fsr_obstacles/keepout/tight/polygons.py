"""A cover of marked cells by a few convex polygons.

The cells are divided by straight cuts through the deepest dents, and each part is replaced by its
convex hull. Hulls are merged while there are too many, or while a merge adds little area. An edge
is removed by extending its two neighbours. Each of these steps only adds points, so the choices
made here affect the area and never the soundness.
"""

from itertools import combinations

import numpy as np
import shapely

from fsr_obstacles.base.arrays import Floats, Ints
from fsr_obstacles.keepout.tight.grid import Cells

MAX_VERTICES = 32
PIECE_WORTH = 0.012  # a piece must save this share of the area
VERTEX_WORTH = 2e-4  # and a vertex this share of its piece
_OVERLAP = 0.01  # of a cell, so that rounding opens no crack between pieces that meet
_SLOPES = np.tan((np.arange(16) + 0.01) * np.pi / 16)  # dx / dy of the cuts that are tried


def cover(lobes: list[Cells], max_pieces: int) -> list[Floats]:
    """At most `max_pieces` counter-clockwise convex polygons that hold every marked cell."""
    if not lobes:
        return []
    most = 1 if max_pieces == 1 else max(2, -(-3 * max_pieces // (2 * len(lobes))))
    hulls = [hull for cells in lobes for hull in _split(cells, most)]
    return [_fewer_vertices(_vertices(hull)) for hull in _merge(hulls, max_pieces)]


def _split(cells: Cells, most: int) -> list[shapely.Polygon]:
    """Cut the piece whose hull wastes most in two, until there are `most` or little waste."""
    pieces = [_runs(cells)]
    wastes = [_waste(pieces[0])]
    enough = PIECE_WORTH * cells.marked.sum()
    while len(pieces) < most and max(wastes) > enough:
        worst = int(np.argmax(wastes))
        halves = _best_cut(pieces[worst])
        if halves:
            pieces[worst : worst + 1] = halves
        wastes[worst : worst + 1] = [_waste(half) for half in halves] or [0.0]
    corners = (cells.grid.origin + cells.grid.cell * _corners(piece) for piece in pieces)
    return [_hull(points) for points in corners]


def _runs(cells: Cells) -> Ints:
    """The marked cells as rows of (y, first x, last x)."""
    y, x = np.nonzero(np.diff(cells.marked.T, prepend=False, append=False))
    return np.c_[y[::2], x[::2], x[1::2] - 1]


def _corners(runs: Ints) -> Floats:
    ends, up = _ends(runs, _OVERLAP), np.array([0, 0.5 + _OVERLAP])
    return np.vstack([ends - up, ends + up])


def _hull(points: Floats) -> shapely.Polygon:
    return shapely.convex_hull(shapely.linestrings(points))


def _vertices(hull: shapely.Polygon) -> Floats:
    points = shapely.get_coordinates(hull)[:-1]
    return points if hull.exterior.is_ccw else points[::-1]


def _ends(runs: Ints, extra: float = 0.0) -> Floats:
    """The middle of both ends of each run: half as many points as the corners, for estimates."""
    xs = np.concatenate([runs[..., 1] - 0.5 - extra, runs[..., 2] + 0.5 + extra], axis=-1)
    return np.stack([xs, np.tile(runs[..., 0], 2)], axis=-1)


def _waste(runs: Ints) -> float:
    return float(_hull(_ends(runs)).area - (runs[:, 2] - runs[:, 1] + 1).sum())


def _best_cut(runs: Ints) -> list[Ints]:
    """The two sides of the best line through the deepest dent; none if no line divides."""
    sample = runs[(runs[:, 0] - runs[0, 0]) % (1 + len(runs) // 100) == 0]
    ends = _ends(sample)
    hull = _vertices(_hull(_corners(sample)))
    edges = np.roll(hull, -1, axis=0) - hull
    normals = np.c_[edges[:, 1], -edges[:, 0]] / np.hypot(*edges.T)[:, None]
    dent = ends[((normals * hull).sum(axis=1) - ends @ normals.T).min(axis=1).argmax()]

    trials = _cut(sample, dent, _SLOPES)
    real = trials[..., 1] <= trials[..., 2]
    stand_in = np.take_along_axis(trials, real.argmax(axis=2)[..., None, None], axis=2)
    areas = shapely.area(_hull(_ends(np.where(real[..., None], trials, stand_in)))).sum(axis=0)
    best = np.where(real.any(axis=2).all(axis=0), areas, np.inf).argmin()
    halves = [half[half[:, 1] <= half[:, 2]] for half in _cut(runs, dent, _SLOPES[[best]])[:, 0]]
    return halves if all(map(len, halves)) else []


def _cut(runs: Ints, point: Floats, slopes: Floats) -> Ints:
    """(2, slopes, runs, 3) the runs left and right of each line. Each cell goes to one side."""
    crossing = np.floor(point[0] + slopes[:, None] * (runs[:, 0] - point[1])).astype(int)
    sides = np.tile(runs, (2, len(slopes), 1, 1))
    sides[0, ..., 2] = np.minimum(runs[:, 2], crossing)
    sides[1, ..., 1] = np.maximum(runs[:, 1], crossing + 1)
    return sides


def _merge(hulls: list[shapely.Polygon], max_pieces: int) -> list[shapely.Polygon]:
    """Join the pair that adds least area, while there are too many or it adds little."""
    cheap = PIECE_WORTH * sum(hull.area for hull in hulls)
    joined: dict[tuple[int, int], tuple[float, shapely.Polygon]] = {}
    pieces = dict(enumerate(hulls))
    while len(pieces) > 1:
        pairs = list(combinations(pieces, 2))
        for i, j in set(pairs) - set(joined):
            both = _hull(shapely.get_coordinates([pieces[i], pieces[j]]))
            joined[i, j] = both.area - pieces[i].union(pieces[j]).area, both
        i, j = min(pairs, key=lambda pair: joined[pair][0])
        added, both = joined[i, j]
        if len(pieces) <= max_pieces and added > cheap:
            break
        pieces[max(pieces) + 1] = both
        del pieces[i], pieces[j]
    return list(pieces.values())


def _fewer_vertices(points: Floats) -> Floats:
    """Replace the cheapest edges by the point where their two neighbours meet."""
    z = [complex(x, y) for x, y in points.tolist()]
    cheap = VERTEX_WORTH * shapely.Polygon(points).area
    added = [_without_edge(z, i)[0] for i in range(len(z))]
    while len(z) > MAX_VERTICES or min(added) <= cheap:
        i = added.index(min(added))
        z[i - 1] = _without_edge(z, i)[1]
        del z[i], added[i]
        for j in range(i - 2, i + 2):
            added[j % len(z)] = _without_edge(z, j % len(z))[0]
    return np.array([[point.real, point.imag] for point in z])


def _without_edge(z: list[complex], i: int) -> tuple[float, complex]:
    """The area added by dropping the edge that ends at z[i], and the new vertex."""
    before, edge, after = z[i - 1] - z[i - 2], z[i] - z[i - 1], z[(i + 1) % len(z)] - z[i]
    turn = _cross(before, after)
    if turn <= 1e-9 * abs(before * after):  # the neighbours never meet
        return np.inf, z[i]
    ahead = max(_cross(edge, after), 0) / turn
    return ahead * _cross(before, edge) / 2, z[i - 1] + ahead * before


def _cross(a: complex, b: complex) -> float:
    return a.real * b.imag - a.imag * b.real
