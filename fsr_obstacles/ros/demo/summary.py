"""What happened on a crossing, in a few lines, and whether that is a success."""

from collections import Counter

import numpy as np

from fsr_obstacles.errors import FsrError
from fsr_obstacles.ros.demo.crowd import REPORT_TICKS, TICK
from fsr_obstacles.ros.demo.robot import Robot, contacts
from fsr_obstacles.ros.demo.session import Session
from fsr_obstacles.ros.demo.world import EPOCH
from fsr_obstacles.ros.planner import read_polygons

_LOOK_AHEAD = 1.0  # s
# Far below what a working node scores, and far above what sets in the wrong place would.
_LEAST_SHARE = 0.8


def summarise(session: Session) -> str:
    """Raises `FsrError` unless the robot got there untouched, helped by the guard and true sets."""
    robot, share = session.guarded, _share_in_sets(session)
    ticks = Counter(answer.action for answer in session.answers)
    actions = ", ".join(f"{action} {count * TICK:.1f} s" for action, count in ticks.most_common())
    text = (
        f"  without the guard  {_outcome(session.unguarded)}\n"
        f"  with the guard     {_outcome(robot)}\n"
        f"  its actions        {actions}\n"
        f"  the sets           held {share:.1%} of the places where people and the forklift were "
        f"{_LOOK_AHEAD:g} s later"
    )
    faults = {
        "the robot did not arrive": not robot.arrived,
        "the robot was touched": bool(robot.touches),
        "the guard never yielded": ticks.keys() <= {"pass", "blind", "hand back"},
        "the sets are not where the people went": share < _LEAST_SHARE,
    }
    if any(faults.values()):
        raise FsrError(f"{'; '.join(fault for fault in faults if faults[fault])}:\n{text}")
    return text


def _outcome(robot: Robot) -> str:
    end = "arrived after" if robot.arrived else "still on its way after"
    gap = "" if robot.touches else f", never nearer than {robot.least_gap:.2f} m"
    return f"{end} {robot.tick * TICK:.1f} s with {contacts(len(robot.touches))}{gap}"


def _share_in_sets(session: Session) -> float:
    """How often an obstacle's later place was in the sets that were published for that instant."""
    places, inside = session.guarded.crowd.places, []
    for answer in session.answers[::REPORT_TICKS]:
        sets = read_polygons(answer.polygons)
        if not len(sets.piece_step):
            inside.append(0.0)
            continue
        piece = np.abs(sets.piece_look_ahead - _LOOK_AHEAD).argmin()
        later = round((sets.time + sets.piece_look_ahead[piece] - EPOCH) / TICK)
        if later < len(places):
            points = places[later][:, None].view(float)
            inside.append(sets.contains(points, sets.piece_step[piece]).mean())
    return float(np.mean(inside))
