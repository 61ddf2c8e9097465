import itertools

import numpy as np
import pytest
import shapely
from encounters import corridor, floor, forecasts, walker
from nav2_scene import squares

import fsr_obstacles as fsr
from fsr_obstacles.geometry.raster import Window
from fsr_obstacles.planning.arrival import CONTROLLER, CRITICAL, PLANNER, ArrivalCosts
from fsr_obstacles.planning.zones import with_every_obstacle

WINDOW = Window(-6.0, -6.0, 0.05, 240, 240)
CENTRES = -5.975 + 0.05 * np.arange(240)
CELLS = CENTRES + 1j * CENTRES[:, None]


def costs(forecast, robot=0j, speed=0.5, walls=None, reader=CONTROLLER):
    return ArrivalCosts.of(forecast, robot, speed, walls, reader).grid(WINDOW, 0)


def at(grid, x, y):
    return grid[int((y + 6) / 0.05), int((x + 6) / 0.05)]


@pytest.mark.parametrize("reader", [CONTROLLER, PLANNER])
@pytest.mark.parametrize("seed", range(6))
def test_a_free_cell_is_outside_every_set_that_holds_once_the_robot_could_be_there(seed, reader):
    rng = np.random.default_rng(seed)
    predictor = fsr.Predictor(fsr.Settings(dt=rng.choice([0.1, 0.25]), steps=16))
    predictor.update(
        fsr.Track(str(i), 0.0, rng.uniform(-3, 3, 2), rng.normal(0, 0.8, 2)) for i in range(4)
    )
    forecast, speed = predictor.predict(0.0), rng.choice([0.1, 0.5, 1.5])
    robot, turn = complex(*rng.uniform(-1, 1, 2)), np.exp(1j * rng.uniform(0, 6))
    grid = ArrivalCosts.of(forecast, robot, speed, None, reader).moved(turn, 0.3j).grid(WINDOW, 0)
    assert grid.max() < 100
    free = (CELLS[grid == 0] - 0.3j) / turn
    for _, step, pieces in forecast:
        could = free[np.abs(free - robot) <= speed * step * forecast.dt]
        for piece in pieces:
            assert not shapely.intersects_xy(shapely.Polygon(piece), could.real, could.imag).any()


def test_a_lane_costs_only_if_the_walker_is_there_when_the_robot_is():
    def lane(start, speed=0.5):
        return at(costs(squares((1, start, 0, 1.2), half=0.5), speed=speed), 1, 0)

    assert lane(-2.4) == CRITICAL
    assert lane(-0.7) == 0  # Gone in 1 s, and the robot needs 2.
    assert lane(-0.7, speed=2.0) == CRITICAL


def test_a_lane_is_critical_before_the_robot_has_begun_to_cross_ahead_of_the_walker():
    # The robot is 2 s from the lane's middle, and the walker 3 s.
    forecast = next(itertools.islice(forecasts(walker(1 - 6j, 1.2j)), 20, None))
    assert forecast.paths[0, 0, 1] == pytest.approx(-3.6, abs=0.1)
    assert at(costs(forecast), 1, 0) == CRITICAL


def test_the_planner_sees_a_lane_early_and_never_as_critical():
    def lane(start):
        return costs(squares((1, start, 0, 1.2), half=0.5), reader=PLANNER)

    assert 0 < at(lane(-6.5), 1, 0) < at(lane(-2.4), 1, 0) <= lane(-2.4).max() < CRITICAL


def test_a_robot_is_hurried_out_of_a_lane_while_there_is_time():
    grid = costs(squares((2.8, 0, -1.2, 0), half=0.5))
    assert at(grid, 0, 0) == CRITICAL
    assert at(grid, 0.3, 0.8) == 0


def test_a_robot_that_is_about_to_be_touched_may_only_stop_or_retreat():
    grid = costs(squares((0.6, 0, -1.2, 0), half=0.5))
    assert at(grid, 0.15, 0) == CRITICAL > at(grid, -0.04, 0) > 0 == at(grid, -0.2, 0.8)
    assert at(grid, 0.3, 0.8) == CRITICAL


def test_driving_into_a_walker_costs_more_than_being_caught_up_with():
    # Each walker's flank comes over the cell just as the robot does, in 2 s.
    def cell(velocity):
        return at(costs(squares((1 - 2.3 * velocity, 0.41, velocity, 0), half=0.5)), 1, 0)

    assert cell(-1.0) == CRITICAL > cell(1.0) > 0


def test_a_robot_amid_risk_is_still_shown_the_least_of_it():
    def flank(*lanes):
        return at(costs(squares(*((-1.8, y, 1.0, 0) for y in lanes), half=0.7)), 0, -0.25)

    # Walkers abreast will sweep all that the robot can reach, and the seam between two is best.
    assert flank(0.2) == CRITICAL > flank(-1.6, -0.7, 0.2, 1.1) > 50


def test_a_set_that_slips_between_the_lattices_points_still_costs():
    grid = costs(squares((0.55, -2, 0, 1.0), half=0.03))
    assert at(grid, 0.54, 0.01) > 0 < at(grid, 0.56, 0.51)


def test_the_planner_ignores_a_walker_who_comes_long_after_the_robot():
    def lane(start):
        return at(costs(squares((0.5, start, 0, 1.0), half=0.5), reader=PLANNER), 0.5, 0)

    assert lane(-6.0) == 0 < 40 < lane(-3.0)


def test_a_distant_obstacle_has_a_zone():
    grid = costs(squares((5, 5, 0, 0), (-5, 5, 1, 0)))
    assert at(grid, 5, 5) > at(grid, -5, 5) > 0


def test_a_zone_goes_through_a_door_but_not_through_a_wall():
    forecast = squares((1, 0.9, 0, 0), half=0.9)
    assert not costs(forecast, walls=floor(corridor(0.45)))[CELLS.imag < 0.4].any()
    door = floor([(-4, 0.45, 0.6, 0.55), (1.4, 0.45, 10, 0.55)])
    unknown = floor(corridor(0.45), value=-1)
    assert (
        at(costs(forecast, walls=door), 0.5, 0.2) > 0 < at(costs(forecast, walls=unknown), 1, 0.2)
    )


def test_a_standing_persons_zone_holds_still():
    grids = [costs(f) for f in itertools.islice(forecasts(walker(1.5 + 0.7j, 0)), 20, 60, 2)]
    zones = np.array(grids) >= 30
    assert zones.all(axis=0).sum() > 0.7 * zones.any(axis=0).sum() > 100


def test_empty_sets_are_replaced_by_the_bodies_and_the_others_stay():
    predictor = fsr.Predictor(fsr.Settings(steps=3))
    vague = fsr.Track("b", 0.0, (3, 0), (1, 0), position_covariance=60 * np.eye(2))
    predictor.update([fsr.Track("a", 0.0, (0, 0), (0, 0)), vague, fsr.Track("c", 0.0, (0, 4))])
    forecast = predictor.predict(0.0)
    assert forecast.diffuse.tolist() == [[False] * 3, [True] * 3, [False] * 3]
    filled = with_every_obstacle(forecast, 0.25)
    for id, step, pieces in filled:
        if id == "b":
            middle = shapely.Point(forecast.paths[1, step])
            assert shapely.Polygon(pieces[0]).covers(middle.buffer(0.499))
        else:
            assert np.array_equal(pieces, forecast.polygons(id, step))
