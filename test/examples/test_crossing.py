from itertools import repeat
from pathlib import Path

import crossing
import crossing_study as study
import numpy as np
import pytest
import shapely
from crossing import PERIOD, Robot, Zones

from fsr_obstacles.predictor import Predictor
from fsr_obstacles.tracking.track import Track

WALKERS = Path(__file__).parents[2] / "examples" / "walkers.csv"
NO_ZONES = Zones.of(Predictor(crossing.SETTINGS).predict(0.0))
# One person who reaches the origin after 6 s, as does a robot that drives straight from frame 5.
MEETING = crossing.frames_of(
    [Track("a", k * PERIOD, (1.3 * (k * PERIOD - 6), 0)) for k in range(40)]
)


def northbound():
    return Robot(5, np.array([0.0, -4]), np.array([0.0, 4]))


def test_depth_agrees_with_shapely():
    predictor = Predictor(crossing.SETTINGS)
    predictor.update([Track("a", 0, (0, 0), (1, 0)), Track("b", 0, (1, 1), size=(2, 1), yaw=1)])
    forecast = predictor.predict(0.0)
    paths = np.random.default_rng(0).uniform(-3, 3, (50, forecast.steps, 2))
    expected = np.zeros(paths.shape[:2])
    for _, step, pieces in forecast:
        points = shapely.points(paths[:, step - 1])
        for piece in map(shapely.Polygon, pieces):
            depth = shapely.distance(piece.exterior, points) * shapely.contains(piece, points)
            expected[:, step - 1] = np.maximum(expected[:, step - 1], depth)
    assert expected.any() and Zones.of(forecast).depth(paths) == pytest.approx(expected)


def test_a_contact_between_two_frames_is_counted():
    robot = Robot(0, np.array([0.0, -0.2]), np.array([0.0, 4]))
    robot.advance(NO_ZONES, *({"a": np.array([x, 0]), "b": np.array([x, 0.6])} for x in (-1, 1)))
    assert robot.touched == {"a": 0}


def test_the_sets_avoid_a_person_whom_a_blind_robot_hits():
    blind = study.cross(MEETING, [northbound()], repeat(NO_ZONES))
    assert blind[0] == pytest.approx([1, 1, 8, 0])
    robot = northbound()
    list(crossing.drive(robot, MEETING))
    assert robot.arrived and not robot.touched and 8 < robot.seconds < 14


def test_a_contact_with_someone_who_has_just_appeared_is_told_apart():
    frames = {0: [Track("far", 0, (9, 9))]} | {n: MEETING[n] for n in range(13, 40)}
    assert study.cross(frames, [northbound()], repeat(NO_ZONES))[0] == pytest.approx([1, 0, 8, 0])


def test_a_robot_whose_goal_stays_blocked_gives_up():
    frames = crossing.frames_of([Track("a", k * PERIOD, (0, 4)) for k in range(120)])
    result = study.cross(frames, [northbound()], study.discs(frames, 0.2, moving=False))
    assert result[0] == pytest.approx([0, 0, crossing.PATIENCE, 1])


def test_the_interval_treats_a_block_as_one_draw():
    values = np.repeat([0.0, 100], 50)
    assert study.interval(values, np.repeat([0, 1], 50), 0) == "50.0 (0.0 to 100.0)"
    assert study.interval(values, np.arange(100), 0) == "50.0 (40.0 to 60.0)"


def test_both_commands_run_and_the_study_repeats(capsys, tmp_path):
    crossing.main([str(WALKERS), "--start", "0", "-4", "--goal", "0", "4", "--time", "8"])
    assert "Arrived after" in capsys.readouterr().out
    short = tmp_path / "short.csv"
    short.write_text("".join(WALKERS.read_text().splitlines(True)[:60]))
    reports = []
    for _ in range(2):
        study.main([str(short), "--crossings", "2"])
        reports.append(capsys.readouterr().out)
    assert reports[0] == reports[1] and all(name in reports[0] for name in study.CONTENDERS)
