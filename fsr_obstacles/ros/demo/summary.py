"""Whether what the node published makes sense, in a few lines."""

from collections import defaultdict

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import FsrError
from fsr_obstacles.ros.demo.session import Cycle, Session

_LOOK_AHEAD = 1.0
# Far below what a working node scores, and far above what sets in the wrong place would.
_LEAST_SHARE = 0.8


def summarise(session: Session) -> str:
    """Raises `FsrError` unless the sets and the grid are where the people went."""
    cycles = session.cycles
    rows = defaultdict(list)
    for track in session.crowd:
        rows[track.id].append([track.stamp, *np.asarray(track.position)])
    paths = [np.array(path) for path in rows.values()]
    scores = [score for cycle in cycles for score in _scores(cycle, paths)]
    if len(cycles) < 2 or not scores:
        raise FsrError(f"only {len(cycles)} whole cycles came back; diagnostics: {session.health}")
    in_sets, on_grid = np.mean(scores, axis=0)
    rate = (len(cycles) - 1) / (cycles[-1].time - cycles[0].time)
    pieces = np.mean([len(cycle.sets.piece_step) for cycle in cycles])
    people = np.mean([len(cycle.sets.ids) for cycle in cycles])
    text = (
        f"  received      {len(cycles)} cycles of polygons, markers and grid, at {rate:.1f} Hz\n"
        f"  per cycle     {pieces:.0f} polygons for {people:.0f} people\n"
        f"  {_LOOK_AHEAD:g} s later     {in_sets:.1%} of people were inside the sets for that "
        f"instant, {on_grid:.1%} on the grid's zones\n"
        f"  diagnostics   {session.health}"
    )
    if min(in_sets, on_grid) < _LEAST_SHARE:
        raise FsrError(f"the output is not where the people went:\n{text}")
    return text


def _scores(cycle: Cycle, paths: list[Floats]) -> list[tuple[bool, bool]]:
    """For each person there both now and later: was the later place in a set, and on a zone?"""
    sets, info = cycle.sets, cycle.grid.info
    if not len(sets.piece_step):
        return [(False, False)]
    piece = np.abs(sets.piece_look_ahead - _LOOK_AHEAD).argmin()
    later = cycle.time + sets.piece_look_ahead[piece]
    scores = []
    for stamps, xs, ys in (path.T for path in paths):
        x, y = np.interp(later, stamps, xs), np.interp(later, stamps, ys)
        column = int((x - info.origin.position.x) // info.resolution)
        row = int((y - info.origin.position.y) // info.resolution)
        if (
            stamps[0] < cycle.time
            and later < stamps[-1]
            and 0 <= column < info.width
            and 0 <= row < info.height
        ):
            inside = bool(sets.contains([x, y], sets.piece_step[piece]))
            scores.append((inside, cycle.grid.data[row * info.width + column] == 100))
    return scores
