"""The node as a separate process: parameters, lifecycle and clocks."""

import os
import subprocess
import sys

import pytest
from lifecycle_msgs.msg import State, Transition
from lifecycle_msgs.srv import ChangeState, GetState
from nav_msgs.msg import OccupancyGrid, Odometry
from node_rig import ERROR, LATCHED, OK, WARN, Rig
from rcl_interfaces.srv import DescribeParameters, GetParameters
from rosgraph_msgs.msg import Clock
from tracker_messages import header, odometry

from fsr_obstacles.ros.settings import FIELDS


def test_parameters_are_described_and_change_all_or_nothing():
    with Rig(alpha="1e-3", rate=20, steps=10.0, robot_radious=1.0, track_timeout=60) as rig:

        def values():
            found = rig.call(GetParameters, "~/get_parameters", names=["alpha", "rate", "steps"])
            alpha, rate, steps = found.values
            return alpha.double_value, rate.double_value, steps.integer_value

        assert values() == (1e-3, 20.0, 10)
        rig.wait(
            lambda: rig.says("robot_radious is unknown and ignored; did you mean 'robot_radius'")
        )
        described = rig.call(DescribeParameters, "~/describe_parameters", names=list(FIELDS))
        assert all(descriptor.description for descriptor in described.descriptors)
        assert described.descriptors[0].floating_point_range[0].to_value == 1.0

        for change, reason in [
            ({"alpha": 2.0}, "alpha"),
            ({"dt": float("nan")}, "dt"),
            ({"method": "tihgt"}, "did you mean 'tight'"),
            ({"model": "/no/such/model.yaml"}, "/no/such/model.yaml"),
            ({"footprint": "[[1, 2]]"}, "footprint"),
            ({"aplha": 0.1}, "did you mean 'alpha'"),
            ({"autostart": False}, "read-only"),
        ]:
            result = rig.set(steps=3, **change)
            assert not result.successful
            assert reason in result.reason
        assert values() == (1e-3, 20.0, 10)

        publisher = rig.publisher(Odometry)
        tracker = rig.every(0.05, lambda: publisher.publish(odometry("a", 0, 0)))
        sets = rig.sets(lambda sets: sets.ids)
        assert sets.piece_step.max() == 10
        assert not sets.contains([0, 2.2], 1)

        footprint = "[[1.6, 1.2], [1.6, -1.2], [-1, -1.2], [-1, 1.2]]"
        assert rig.set(steps="4", alpha="2e-2", rate=2, footprint=footprint).successful
        assert values() == (0.02, 2.0, 4)
        sets = rig.sets(lambda sets: sets.piece_step.max() == 4)
        assert sets.contains([0, 2.2], 1)
        assert rig.sets(lambda later: later.time > sets.time).time - sets.time > 0.25

        tracker.cancel()
        assert rig.set(frame_id="map", rate=20).successful
        assert rig.sets(lambda sets: sets.frame_id == "map").ids == ()


def test_a_bad_value_at_the_start_ends_it_with_the_reason():
    with Rig(alpha=1.5) as rig:
        rig.wait(lambda: rig.process.poll() is not None)
        assert rig.process.returncode == 2
        assert "alpha: must be from 1e-09 to 1, not 1.5" in rig.log
        assert "Traceback" not in rig.log


@pytest.mark.parametrize(
    ("arguments", "status", "text"),
    [
        (["--help"], 0, "usage:"),
        (["-p", "robot_radius:=0.6"], 2, "'-p' must come after --ros-args"),
    ],
)
def test_arguments_that_ros_would_ignore_do_not_start_it(arguments, status, text):
    done = subprocess.run(
        [sys.executable, "-m", "fsr_obstacles.ros.main", *arguments],
        env=os.environ | {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"},
        capture_output=True,
        text=True,
        timeout=30,
    )
    assert done.returncode == status and text in done.stdout + done.stderr


@pytest.mark.parametrize(("name", "radius"), [("robot_radius", 0.6), ("for_another_node", 0.25)])
def test_the_log_tells_which_settings_took_effect_and_when_all_is_well(name, radius):
    with Rig(**{name: 0.6}) as rig:
        publisher = rig.publisher(Odometry)
        rig.every(0.05, lambda: publisher.publish(odometry("a", 0, 0)))
        rig.wait(lambda: "healthy: predicting 1 track" in rig.log)
        assert f"robot radius {radius} m, frame odom, tracks from {rig.namespace}/tracks" in rig.log
        assert ("--params-file sets none" in rig.log) == (name == "for_another_node")


def test_a_lifecycle_manager_can_drive_it():
    with Rig(autostart=False, track_timeout=600) as rig:

        def change(id):
            return rig.call(ChangeState, "~/change_state", transition=Transition(id=id)).success

        grids = rig.listen(OccupancyGrid, "~/local_grid", LATCHED)
        publisher = rig.publisher(Odometry)
        rig.every(0.05, lambda: publisher.publish(odometry("a", 1, 1)))
        rig.wait(lambda: rig.says("not active", WARN))
        assert (
            rig.call(GetState, "~/get_state").current_state.id == State.PRIMARY_STATE_UNCONFIGURED
        )
        assert not change(Transition.TRANSITION_ACTIVATE)

        for leaving in (Transition.TRANSITION_DEACTIVATE, Transition.TRANSITION_ACTIVE_SHUTDOWN):
            assert change(Transition.TRANSITION_CONFIGURE)
            assert change(Transition.TRANSITION_ACTIVATE)
            rig.wait(lambda: grids and max(grids[-1].data) == 100 and not rig.says("not active"))
            assert change(leaving)
            rig.wait(lambda: max(grids[-1].data) == 0 and rig.says("not active", WARN))
            rig.wait(lambda: publisher.get_subscription_count() == 0)
            assert change(Transition.TRANSITION_CLEANUP) == (
                leaving == Transition.TRANSITION_DEACTIVATE
            )
        assert rig.stop() == 0


def test_sim_time_that_starts_late_pauses_and_loops():
    with Rig(use_sim_time=True, track_timeout=0.5) as rig:
        rig.wait(lambda: rig.says("/clock has not started", ERROR))
        clock, publisher, now = rig.publisher(Clock, "/clock"), rig.publisher(Odometry), 1000.0
        rig.every(0.02, lambda: clock.publish(Clock(clock=header(now).stamp)))
        seen = [odometry("a", 5, 0, vx=1, stamp=1000), odometry("a", 9, 9, stamp=999.75)]
        tracker = rig.every(0.05, lambda: [publisher.publish(message) for message in seen])
        rig.sets(lambda sets: sets.ids)
        rig.wait(lambda: int(rig.values["out_of_order"]))
        tracker.cancel()

        paused = rig.now()
        sets = rig.sets(lambda _: rig.now() > paused + 1.2)
        assert (sets.time, sets.ids) == (1000, ("a",))
        assert sets.contains([[5.1, 0], [9, 9]], 1).tolist() == [True, False]
        rig.wait(lambda: rig.says("predicting 1 track", OK))

        now = 10.0
        assert rig.sets(lambda sets: sets.time == 10).ids == ()
        seen[:] = [odometry("a", -5, 0, stamp=10)]
        tracker.reset()
        assert rig.sets(lambda sets: sets.ids).contains([-5, 0], 1)

        tracker.cancel()
        for now in (11.0, 12.0, 13.0):
            assert rig.sets(lambda sets, now=now: sets.time == now).ids == ()
        rig.wait(lambda: rig.says("silent", ERROR))

        seen[:] = [odometry("a", 0, 0, frame="laser")]
        tracker.reset()
        rig.wait(lambda: rig.says("no transform", ERROR))


def test_a_tracker_may_be_allowed_to_say_nothing_in_an_empty_room():
    with Rig(input_timeout=0, input_type="nav_msgs/Odometry") as rig:
        rig.wait(lambda: rig.says("no tracker", ERROR))
        assert rig.values["input_type"] == "nav_msgs/msg/Odometry"
        rig.publisher(Odometry)
        rig.wait(lambda: rig.says("no obstacles", OK))


def test_numpy_is_not_loaded_before_its_threads_are_limited():
    pytest.importorskip("threadpoolctl")
    script = """
import os, sys
for name in [name for name in os.environ if name.endswith("_NUM_THREADS")]:
    del os.environ[name]
from fsr_obstacles.ros.main import main
assert "numpy" not in sys.modules
assert main(["--ros-args", "--no-such-flag"]) == 2
import threadpoolctl
print(*{pool["num_threads"] for pool in threadpoolctl.threadpool_info()})
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=60
    )
    assert done.stdout.split() == ["1"], done.stderr
