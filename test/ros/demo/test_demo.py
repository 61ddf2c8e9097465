import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import shapely
import yaml
from PIL import Image

from fsr_obstacles.errors import FsrError
from fsr_obstacles.ros.demo import robot
from fsr_obstacles.ros.demo.crowd import HALL, TICK, simulate_crowd
from fsr_obstacles.ros.demo.picture import draw
from fsr_obstacles.ros.demo.player import SCENE_SECONDS
from fsr_obstacles.ros.demo.session import run_session
from fsr_obstacles.ros.demo.summary import summarise
from fsr_obstacles.ros.parameter_file import config_file
from fsr_obstacles.ros.planner import read_polygons


@pytest.fixture(scope="module")
def session():
    return run_session()


def test_the_crowd_walks_at_human_speeds_keeps_apart_and_stays_in_the_hall():
    places = simulate_crowd(SCENE_SECONDS).places
    speeds = np.abs(np.diff(places[:, :-1], axis=0)) / TICK
    assert 0.7 < np.median(speeds) < 1.5 and speeds.max() < 2.5
    gaps = np.abs(places[:, :, None] - places[:, None])
    first, second = np.triu_indices(places.shape[1], 1)
    assert gaps[:, first, second].min() > 0.4 and gaps[:, :-1, -1].min() > 1.2
    assert HALL[0] + 0.5 < places.real.min() and places.real.max() < HALL[1] - 0.5
    assert HALL[2] + 0.5 < places.imag.min() and places.imag.max() < HALL[3] - 0.5


def test_the_nodes_are_told_the_simulated_robots_size_and_speed():
    told = yaml.safe_load(config_file("demo.yaml").read_text())["/**"]["ros__parameters"]
    assert (told["robot_radius"], told["max_speed"]) == (robot.RADIUS, robot.SPEED)


def test_the_guard_gets_the_robot_through_a_crowd_that_hits_it_otherwise(session):
    assert session.unguarded.touches
    trail = np.array([place for place, _ in session.guarded.trail])
    assert abs(trail[-1] - robot.GOAL) < 0.3
    assert np.abs(session.guarded.crowd.places[: len(trail)] - trail[:, None]).min() > 0.5
    without, guarded, *_ = summarise(session).splitlines()
    assert f"{len(session.unguarded.touches)} contact" in without and "no contact" in guarded


def test_the_forklifts_last_set_forks(session):
    def hull_ratio(answer):
        sets = read_polygons(answer.polygons)
        pieces = (piece for id in sets.ids if "forklift" in id for piece in sets.polygons(id, 30))
        shape = shapely.union_all([*map(shapely.Polygon, pieces)])
        return shape.convex_hull.area / shape.area

    assert max(map(hull_ratio, session.answers[20::10])) > 1.1


def test_a_run_is_drawn(session, tmp_path):
    draw(session, tmp_path / "demo.gif", tmp_path / "demo.png", seconds=2)
    with Image.open(tmp_path / "demo.gif") as animation, Image.open(tmp_path / "demo.png") as still:
        assert animation.n_frames > 2
        red, green, blue = np.asarray(still, int).T
    assert (red - blue > 60).mean() > 0.02, "no sets"
    assert (green - red > 100).any(), "no robot"


def test_a_contact_an_idle_guard_and_misplaced_sets_are_failures(session):
    with pytest.raises(FsrError, match="was touched"):
        summarise(replace(session, guarded=session.unguarded))
    idle = [replace(answer, action="pass") for answer in session.answers]
    with pytest.raises(FsrError, match="never yielded"):
        summarise(replace(session, answers=idle))
    moved = robot.Robot(replace(session.guarded.crowd, places=session.guarded.crowd.places + 3j))
    with pytest.raises(FsrError, match="not where the people went"):
        summarise(replace(session, guarded=moved))


def test_a_folder_that_cannot_be_made_is_refused_before_the_run(tmp_path):
    (tmp_path / "file").touch()
    command = [sys.executable, "-m", "fsr_obstacles.ros.demo", tmp_path / "file"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (result.returncode, result.stdout) == (1, "")
    assert "The demo failed" in result.stderr
