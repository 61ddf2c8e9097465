"""Covers marked cells with a few convex polygons.

Cells are only ever divided among pieces, and a piece only ever grows: to its hull, by merging,
and by losing edges. So the choices made here affect the area and never the soundness.
"""

from itertools import combinations

import numpy as np
import shapely

from fsr_obstacles.arrays import Floats, Ints
from fsr_obstacles.keepout.tight.grid import Cells

MAX_VERTICES = 32
PIECE_WORTH = 0.012  # a piece must save this share of the area
VERTEX_WORTH = 2e-4  # and a vertex this share of its piece
_ANGLES = (np.arange(16) + 0.01) * np.pi / 16
_CUTS = np.c_[np.cos(_ANGLES), np.sin(_ANGLES)]  # normals of the cuts tried; none is along y


def cover(lobes: list[Cells], max_pieces: int) -> list[Floats]:
    """At most `max_pieces` counter-clockwise convex polygons that hold every marked cell."""
    most = 1 if max_pieces == 1 else max(2, -(-3 * max_pieces // (2 * len(lobes))))
    hulls = [hull for cells in lobes for hull in _split(cells, most)]
    return [_fewer_vertices(_vertices(hull)) for hull in _merge(hulls, max_pieces)]


def _split(cells: Cells, most: int) -> list[shapely.Polygon]:
    """Cut the piece whose hull wastes most in two, until there are `most` or little waste."""
    pieces = [_runs(cells)]
    wastes = [_waste(pieces[0])]
    enough = 2 * PIECE_WORTH * cells.marked.sum()
    while len(pieces) < most and max(wastes) > enough / 2:
        worst = int(np.argmax(wastes))
        halves = _best_cut(pieces[worst])
        if halves:
            pieces[worst : worst + 1] = halves
        wastes[worst : worst + 1] = [_waste(half) for half in halves] or [0.0]
    corners = (cells.origin + cells.size * _corners(piece, cells.reach) for piece in pieces)
    return [_hull(points) for points in corners]


def _runs(cells: Cells) -> Ints:
    """The marked cells as rows of (y, first x, last x)."""
    y, x = np.nonzero(np.diff(cells.marked.T, prepend=False, append=False))
    return np.c_[y[::2], x[::2], x[1::2] - 1]


def _corners(runs: Ints, reach: float = 0.5) -> Floats:
    y, left, right = runs[:, 0], runs[:, 1] - reach, runs[:, 2] + reach
    xs = np.concatenate([left, left, right, right])
    return np.column_stack([xs, np.concatenate([y - reach, y + reach] * 2)])


def _hull(points: Floats) -> shapely.Polygon:
    return shapely.convex_hull(shapely.linestrings(points))


def _vertices(hull: shapely.Polygon) -> Floats:
    points = shapely.get_coordinates(hull)[:-1]
    return points if hull.exterior.is_ccw else points[::-1]


def _ends(runs: Ints) -> Floats:
    """The middle of both ends of each run: half as many points as the corners, for estimates."""
    xs = np.concatenate([runs[:, 1] - 0.5, runs[:, 2] + 0.5])
    return np.column_stack([xs, np.concatenate([runs[:, 0], runs[:, 0]])])


def _waste(runs: Ints) -> float:
    return float(_hull(_ends(runs)).area - (runs[:, 2] - runs[:, 1] + 1).sum())


def _best_cut(runs: Ints) -> list[Ints]:
    """The two sides of the best line through the deepest dent; none if no line divides."""
    ends = _ends(runs)
    hull = _vertices(_hull(ends))
    edges = np.roll(hull, -1, axis=0) - hull
    normals = np.c_[edges[:, 1], -edges[:, 0]] / np.hypot(*edges.T)[:, None]
    depth = ((normals * hull).sum(axis=1) - ends @ normals.T).min(axis=1)
    dent = ends[depth.argmax()]
    sample = runs[runs[:, 0] % (1 + len(runs) // 100) == 0]
    areas = [
        sum(_hull(_ends(half)).area for half in _cut(sample, dent, normal)) or np.inf
        for normal in _CUTS
    ]
    return _cut(runs, dent, _CUTS[np.argmin(areas)])


def _cut(runs: Ints, point: Floats, normal: Floats) -> list[Ints]:
    """Every cell goes to exactly one side of the line. Returns nothing if a side is empty."""
    crossing = np.floor(point[0] - (runs[:, 0] - point[1]) * normal[1] / normal[0]).astype(int)
    left, right = runs.copy(), runs.copy()
    left[:, 2] = np.minimum(runs[:, 2], crossing)
    right[:, 1] = np.maximum(runs[:, 1], crossing + 1)
    halves = [half[half[:, 1] <= half[:, 2]] for half in (left, right)]
    return halves if all(map(len, halves)) else []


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
    z = points[:, 0] + 1j * points[:, 1]
    cheap = VERTEX_WORTH * shapely.Polygon(points).area
    while len(z) > 4:
        ring = np.concatenate([z[-1:], z, z[:2]])
        steps = np.diff(ring)
        before, edge, after = steps[:-2], steps[1:-1], steps[2:]
        turn = _cross(before, after)
        meet = turn > 1e-9 * np.abs(before * after)
        ahead = np.maximum(_cross(edge, after), 0) / np.where(meet, turn, 1)
        added = np.where(meet, ahead * _cross(before, edge) / 2, np.inf)
        i = int(added.argmin())
        if added[i] > cheap and len(z) <= MAX_VERTICES:
            break
        z[i] += ahead[i] * before[i]
        z = np.delete(z, (i + 1) % len(z))
    return np.c_[z.real, z.imag]


def _cross(a: np.ndarray, b: np.ndarray) -> Floats:
    return (a.conj() * b).imag
