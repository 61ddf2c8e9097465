import numpy as np
import pytest
from nav2_scene import squares

from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.geometry.raster import Window
from fsr_obstacles.planning.settings import Nav2Settings
from fsr_obstacles.planning.zones import Zones

WINDOW = Window(-2.0, -2.0, 0.1, 140, 60)


def values(forecast, points, robot=None, hold=0.0, **settings):
    grid = Zones.sweep(forecast, Nav2Settings(**settings), robot, hold).grid(WINDOW, 0)
    return [grid[int((y + 2) // 0.1), int((x + 2) // 0.1)] for x, y in points]


def along(*xs):
    return [(x, 0.05) for x in xs]


def test_a_zone_runs_from_the_present_position_to_the_lookahead():
    runner = squares((0, 0, 2, 0))
    assert values(runner, along(-0.35, -0.25, 1.05, 2.25, 2.35)) == [0, 100, 100, 100, 0]


@pytest.mark.parametrize(
    ("lookahead", "hold", "front"),
    [(0.0, 0, 0.1), (0.3, 0, 0.3), (0.31, 0, 0.4), (1.0, 0.5, 1.5), (60.0, 0, 3.0)],
)
def test_the_lookahead_is_rounded_up_to_a_step_within_the_horizon(lookahead, hold, front):
    points = along(front + 0.25, front + 0.35)
    assert values(squares((0, 0, 1, 0)), points, hold=hold, grid_lookahead=lookahead) == [100, 0]


def test_a_fast_obstacle_leaves_no_gaps_between_steps():
    car = squares((0, 0, 10, 3), dt=0.5, half=0.1)
    assert set(values(car, np.linspace((0, 0), (10, 3), 200))) == {100}
    assert values(car, [(5.05, 0.55), (0.05, 1.55)]) == [0, 0]


def test_graded_cost_falls_with_time():
    points = along(1.25, 1.55, 2.05, 2.55, 3.05, 3.35)
    assert values(squares((0, 0, 1, 0)), points, graded_lookahead=3) == [100, 80, 60, 40, 20, 0]


def test_graded_cost_never_lowers_a_lethal_cell():
    standing, walking = (2.5, 0, 0, 0), (0, 0, 1, 0)
    assert values(squares(standing, walking), along(2.55), graded_lookahead=3) == [100]


@pytest.mark.parametrize(
    ("policy", "robot", "expected"),
    [
        ("stop", 0.5 + 0j, [100, 100]),
        ("escape", 0.5 + 0j, [99, 100]),
        ("escape", 0.5 + 0.28j, [99, 100]),  # Outside the polygon, on a cell that it touches.
        ("escape", 0.5 + 0.32j, [100, 100]),
        ("escape", 2.5 + 0j, [100, 100]),  # Only in the graded part.
        ("escape", None, [100, 100]),
    ],
)
def test_escape_lowers_only_the_zone_that_covers_the_robot(policy, robot, expected):
    crowd, points = squares((0, 0, 1, 0), (0, 2, 1, 0)), [(0.55, 0.05), (0.55, 2.05)]
    assert values(crowd, points, robot, covered_policy=policy, graded_lookahead=3) == expected


def test_an_empty_room():
    zones = Zones.sweep(squares(), Nav2Settings(covered_policy="escape"), 0j)
    assert (zones.grid(WINDOW, -1) == -1).all()
    assert not len(zones.covering())


@pytest.mark.parametrize("bad", [{"covered_policy": "escap"}, {"grid_lookahead": -1}])
def test_a_bad_setting_is_named(bad):
    with pytest.raises(InvalidValueError, match=next(iter(bad))):
        Nav2Settings(**bad)
