"""The guard in closed loop, with the real predictor."""

from dataclasses import replace

import numpy as np
import pytest
from encounters import DT, ROBOT, corridor, drive, floor, forecasts, walker
from nav2_scene import squares

import fsr_obstacles as fsr
from fsr_obstacles.planning.sets import KeepoutSets

CROSSING = walker(1.5 - 3.9j, 1.2j)
HEAD_ON = walker(7 + 0.1j, -1.2)
SHORT = {"goal": 3.5 + 0j}
FORWARD = np.array([0.5, 0, 0])


@pytest.mark.parametrize(("people", "walls"), [(CROSSING, ()), (HEAD_ON, corridor(1.25))])
@pytest.mark.parametrize("options", [{}, {"holonomic": True}, {"planned": False}])
def test_it_avoids_someone_whom_the_driver_would_hit_and_hands_back(people, walls, options):
    trip = drive(people, walls=walls, **SHORT, **options)
    assert trip.reached and min(trip.gaps) > 0.05 and trip.seconds < 13
    assert trip.decisions[-1].action == "pass"
    assert "walker" in {decision.reason for decision in trip.decisions}
    if walls:
        assert np.abs(np.array(trip.poses)[:, 1]).max() < 1.25 - ROBOT

    commands, change = trip.commands, np.diff(trip.commands, axis=0) / DT
    assert np.hypot(*commands[:, :2].T).max() <= 0.5 + 1e-9 and commands[:, 0].min() >= -0.35
    assert np.abs(commands[:, 2]).max() <= 1.9
    assert np.hypot(*change[:, :2].T).max() <= 2.5 + 1e-6 and np.abs(change[:, 2]).max() <= 3.201
    assert commands[:, 1].any() == ("holonomic" in options and people is HEAD_ON)


@pytest.mark.parametrize("people", [CROSSING, HEAD_ON])
def test_without_the_guard_those_walkers_are_hit(people):
    assert min(drive(people, guarded=False, seconds=5, **SHORT).gaps) < -0.2


@pytest.mark.parametrize(
    "people",
    [
        lambda t: {},
        walker(2 + 0j, 1.2j),  # Has crossed before the robot gets there.
        walker(5 + 3.5j, -1.2),
    ],
)
def test_a_clear_command_passes_untouched(people):
    trip = drive(people, seconds=4)
    assert trip.actions == {"pass"}
    assert np.array_equal(trip.commands, trip.asked)


def test_it_makes_room_for_a_passer_by_at_a_shallow_angle():
    trip = drive(walker(7 + 0.6j, -1.2), walls=corridor(1.25), seconds=6)
    assert "step aside" in trip.actions and min(trip.gaps) > 0.3
    assert np.abs(np.array(trip.poses)[:, 2]).max() < np.radians(30)


@pytest.mark.parametrize("stop", [True, False])
def test_someone_behind_a_wall_costs_nothing(stop):
    beside = walker(0.3 + 0.82j, 0.47)
    trip = drive(
        beside,
        walls=corridor(0.45),
        stop_at_walls=stop,
        seconds=3,
        sets=(
            squares((0.3 + 0.47 * t, 0.82, 0.47, 0), half=0.9, time=t) for t in np.arange(30) * DT
        ),
    )
    assert (trip.actions == {"pass"}) == stop


def test_it_gets_through_a_door_beside_which_someone_stands():
    door = [(2, -4, 2.1, -0.6), (2, 0.6, 2.1, 4)]
    trip = drive(walker(1.7 + 0.65j, 0), walls=door, **SHORT)
    assert trip.reached and min(trip.gaps) > 0.05 and trip.seconds < 9


@pytest.mark.parametrize("value", [100, -1])
@pytest.mark.parametrize("grid", ["costmap", "map"])
@pytest.mark.parametrize("side", [1, -1])
def test_it_steps_only_into_known_free_space(value, grid, side):
    blocked = floor([(-4, 0.35, 10, 4) if side > 0 else (-4, -4, 10, -0.35)], value=value)
    # The walker's offset invites a step to the blocked side.
    trip = drive(walker(6 - 0.15j * side, -1.2), seconds=5, **{grid: blocked})
    lateral = side * np.array(trip.poses)[:, 1]
    assert lateral.max() < 0.35 - ROBOT and lateral.min() < -0.6


def test_a_small_costmap_does_not_forbid_a_long_way_round():
    def abreast(t):
        return {f"walker {k}": 8 - 1.2 * t + 0.6j * k for k in range(-2, 3)}

    # Nav2's is 3 m wide, and the robot must go further than that to clear the group.
    sets = next(forecasts(lambda t: abreast(t + 3)))
    window, everything = floor(low=(-1.5, -1.5), size=(3, 3)), floor(low=(-9, -9), size=(18, 18))
    near, far = (
        fsr.guard(sets, 0, (0, 0, 0), FORWARD, FORWARD, plan=[(0, 0), (6, 0)], costmap=costmap)
        for costmap in (window, everything)
    )
    assert np.abs(far.path[:, 1]).max() > 1.5
    assert np.array_equal(near.path, far.path)


@pytest.mark.parametrize("side", [1, -1])
def test_it_does_not_leave_a_costmap_that_stays_behind(side):
    half = floor(low=(-4, -3.65 if side > 0 else -0.35), size=(14, 4))
    trip = drive(walker(6 - 0.15j * side, -1.2), seconds=5, costmap=half)
    assert (side * np.array(trip.poses)[:, 1]).max() < 0.35 - ROBOT


@pytest.mark.parametrize(
    "options", [{"costmap": None}, {"step_aside": False, "max_reverse_speed": 0}]
)
def test_it_can_be_left_only_to_slow_and_wait(options):
    trip = drive(CROSSING, **SHORT, **options)
    assert trip.reached and min(trip.gaps) > 0.05
    assert not trip.actions & {"step aside", "reverse"}
    trip = drive(HEAD_ON, seconds=5, **options)
    assert not trip.commands[:, 1:].any() and trip.commands[:, 0].min() >= 0
    assert trip.commands[np.argmax(np.less(trip.gaps, 0)) - 1, 0] == 0


@pytest.mark.parametrize("holonomic", [False, True])
@pytest.mark.parametrize("speed", [0.0, 0.2])
def test_reversing_keeps_to_its_limit(holonomic, speed):
    options = {"holonomic": holonomic, "max_reverse_speed": speed, "seconds": 3}
    trip = drive(walker(1.6 + 0j, -0.3), walls=corridor(0.4), **options)
    assert trip.commands[:, 0].min() == pytest.approx(-speed, abs=0.02)


def decide(sets, command=FORWARD, now=0.0, velocity=FORWARD, **options):
    return fsr.guard(sets, now, (0, 0, 0), velocity, command, costmap=floor(), **options)


def test_it_never_moves_a_robot_that_nobody_drives():
    sets, still = squares((1.5, 0, -1.2, 0), half=0.5), np.zeros(3)
    decision = decide(sets)
    assert decision.action != "pass"
    speeds = []
    for now in np.arange(1, 9) * 0.05:
        decision = decide(sets, still, now, decision.command, previous=decision)
        speeds.append(np.abs(decision.command).sum())
    assert speeds == sorted(speeds, reverse=True) and speeds[-1] == 0
    assert not decide(sets, still, velocity=still).command.any()


def test_it_does_not_hold_back_from_a_goal_that_someone_will_cross_later():
    sets = squares((0.4, -4, 0, 1.2), half=0.5)
    slow = np.array([0.3, 0, 0])
    assert decide(sets, slow, 0, slow, plan=[(0, 0), (0.4, 0)]).action == "pass"
    sooner = squares((0.4, -2.2, 0, 1.2), half=0.5)
    assert decide(sooner, slow, 0, slow, plan=[(0, 0), (0.4, 0)]).action != "pass"


def test_a_joystick_in_reverse_is_tested_backward_whatever_the_plan():
    back, options = np.array([-0.3, 0, 0]), {"plan": [(0, 0), (5, 0)]}
    assert decide(squares((-0.7, 0, 0, 0), half=0.5), back, 0, back, **options).action != "pass"
    assert decide(squares((0.7, 0, 0, 0), half=0.5), back, 0, back, **options).action == "pass"


EMPTY = KeepoutSets.of(squares())


@pytest.mark.parametrize(
    ("sets", "options", "reason"),
    [
        (None, {}, "no keep-out sets"),
        (replace(EMPTY, time=-1.1), {}, "1.1 s old"),
        (replace(EMPTY, time=100.0), {}, "future"),
        (replace(EMPTY, unknown="tracker is silent"), {}, "tracker is silent"),
        (EMPTY, {"blind": "no transform"}, "no transform"),
    ],
)
@pytest.mark.parametrize("crawl", [0.0, 0.1])
def test_unknown_is_never_clear(sets, options, reason, crawl):
    settings = fsr.GuardSettings(blind_speed=crawl)
    decision = decide(sets, (0.5, 0, 0.5), velocity=(0, 0, 0), settings=settings, **options)
    assert decision.action == "blind" and reason in decision.reason
    assert decision.command == pytest.approx([crawl, 0, crawl])


def test_far_from_the_origin_the_decision_is_the_same():
    x, y = 5e5, 4.2e6
    near = fsr.guard(squares((2, 0, -1, 0), half=0.5), 0, (0, 0, 0), FORWARD, FORWARD)
    far = fsr.guard(squares((x + 2, y, -1, 0), half=0.5), 0, (x, y, 0), FORWARD, FORWARD)
    assert near.action == far.action != "pass"
    assert far.path - (x, y) == pytest.approx(near.path, abs=1e-6)


def test_bad_input_is_named():
    with pytest.raises(fsr.FsrError, match="command"):
        decide(EMPTY, (np.nan, 0, 0))
    with pytest.raises(fsr.FsrError, match="plan"):
        decide(squares((1, 0, 0, 0)), plan=[1, 2, 3])


def test_sets_whose_last_step_has_passed_are_not_clear():
    sets, patient = squares((1, 0, 0, 0), half=0.5), fsr.GuardSettings(sets_timeout=10)
    assert decide(sets, now=2.9, settings=patient).action != "blind"
    assert decide(sets, now=3.1, settings=patient).action == "blind"


def test_a_choice_stands_only_briefly_and_for_the_same_sets_and_command():
    sets, back = squares((0.9, 0, 0, 0), half=0.5), np.array([-0.3, 0, 0])
    first = decide(sets)
    second = decide(sets, now=0.05, previous=first)
    assert first.action != "pass" and second.path is first.path
    assert decide(sets, now=0.1, previous=second).path is not first.path
    gone = squares((9, 0, 0, 0), half=0.5, time=0.05)
    assert decide(gone, now=0.05, previous=first).action in ("pass", "hand back")

    clear = decide(sets, back, velocity=np.zeros(3))
    assert clear.action == "pass"
    assert np.array_equal(decide(sets, 0.9 * back, 0.05, previous=clear).command, 0.9 * back)
    assert decide(sets, FORWARD, 0.05, previous=clear).action != "pass"
