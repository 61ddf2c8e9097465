"""What Nav2 gets from the real node, from its start to its end."""

import math
import signal

import numpy as np
import pytest
from geometry_msgs.msg import PolygonInstanceStamped
from nav2_scene import occupancy_grid, value_at
from nav_msgs.msg import OccupancyGrid, Odometry
from node_rig import ERROR, LATCHED, WARN, Rig
from tracker_messages import odometry


def walker(rig, x, y, vx):
    publisher = rig.publisher(Odometry)
    return rig.every(0.05, lambda: publisher.publish(odometry("walker", x, y, vx)))


def tell(rig, topic, grid):
    rig.publisher(OccupancyGrid, topic, LATCHED).publish(grid)


def has_zone(grids):
    return grids and 100 in grids[-1].data


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_zones_are_cleared_by_a_clean_exit_or_else_by_the_restart(number):
    with Rig(mask_period=0.1) as rig:
        grids = rig.listen(OccupancyGrid, "~/local_grid", LATCHED)
        masks = rig.listen(OccupancyGrid, "~/global_mask", LATCHED)
        tell(rig, "map", occupancy_grid("odom", -5, -5, 0.1, 120, 90))
        assert not any(rig.wait(lambda: grids)[0].data)
        timer = walker(rig, 1, 1, 1)
        rig.wait(lambda: has_zone(grids) and has_zone(masks))
        rig.stop(number)
        if number == signal.SIGKILL:
            timer.cancel()
            assert has_zone(grids) and has_zone(masks)
            rig.start()
        rig.wait(lambda: set(grids[-1].data) == {0} and set(masks[-1].data) == {-1})


def test_the_grid_holds_the_polygons_and_follows_live_parameters():
    with Rig(grid_mode="swept") as rig:
        grids = rig.listen(OccupancyGrid, "~/local_grid", LATCHED)
        zones = rig.listen(PolygonInstanceStamped, "~/collision_polygons")
        tell(rig, "local_costmap/costmap", occupancy_grid("odom", 40, 40, 0.1, 40, 40))
        walker(rig, 41, 42, 1)
        rig.wait(lambda: has_zone(grids) and any(zone.polygon.polygon.points for zone in zones))

        sets = rig.sets(lambda sets: sets.ids)
        grid = rig.wait(lambda: next((g for g in grids if is_at(g, sets.time)), None))
        soon = np.repeat(sets.piece_step <= 10, np.diff(sets.starts))
        assert {value_at(grid, x, y) for x, y in sets.vertices[soon]} == {100}
        assert set(grid.data) == {0, 100}

        rig.wait(lambda: rig.says("inside the zone of walker", WARN))
        assert rig.set(covered_policy="escape", graded_lookahead=3).successful
        rig.wait(lambda: set(grids[-1].data) == {0, 20, 40, 60, 80, 99})
        assert rig.set(grid_mode="arrival").successful
        rig.wait(lambda: len(set(grids[-1].data)) > 10 and rig.values["grid_mode"] == "arrival")
        assert not has_zone(grids)


def test_a_grid_that_no_costmap_takes_is_an_error():
    with Rig(nav2=True) as rig:
        rig.listen(OccupancyGrid, "~/global_mask", LATCHED)  # As RViz does.
        with rig.stranger("local_costmap") as costmap:
            costmap.create_subscription(
                OccupancyGrid, "fsr_obstacles/local_grid", lambda _: None, LATCHED
            )
            rig.wait(lambda: rig.says("global_mask: is it running", ERROR))
            assert not rig.says("local_grid")


def test_an_obstacle_whose_sets_are_empty_still_has_a_zone():
    with Rig() as rig:
        grids = rig.listen(OccupancyGrid, "~/local_grid", LATCHED)
        publisher = rig.publisher(Odometry)

        def send():
            message = odometry("vague", 2, 1, 0.1)
            message.pose.covariance[0] = message.pose.covariance[7] = 50.0
            publisher.publish(message)

        rig.every(0.05, send)
        rig.wait(lambda: has_zone(grids))
        assert value_at(grids[-1], 2, 1) == value_at(grids[-1], 2, 1.45) == 100
        assert not rig.sets().ids


def is_at(grid, time):
    stamp = grid.header.stamp
    return math.isclose(stamp.sec + stamp.nanosec * 1e-9, time, rel_tol=0, abs_tol=1e-3)


def test_a_mask_that_cannot_be_placed_is_an_error():
    with Rig() as rig:
        masks = rig.listen(OccupancyGrid, "~/global_mask", LATCHED)
        tell(rig, "map", occupancy_grid("map", -5, -5, 0.1, 120, 90))
        walker(rig, 1, 1, 1)
        rig.wait(lambda: rig.says("global_mask is not being updated", ERROR))
        assert not has_zone(masks)
