import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from fsr_obstacles.errors import FsrError
from fsr_obstacles.ros.demo.crowd import PERIOD, simulate_crowd
from fsr_obstacles.ros.demo.picture import draw
from fsr_obstacles.ros.demo.session import run_session
from fsr_obstacles.ros.demo.summary import summarise


@pytest.fixture(scope="module")
def session():
    return run_session(3)


def test_the_crowd_walks_at_human_speeds_and_keeps_apart():
    crowd = simulate_crowd(40)
    ids = np.array([track.id for track in crowd]).reshape(400, -1)
    positions = np.array([track.position for track in crowd]).reshape(400, -1, 2)
    speeds = np.linalg.norm(np.diff(positions, axis=0), axis=-1)[ids[1:] == ids[:-1]] / PERIOD
    assert 0.7 < np.median(speeds) < 1.5 and speeds.max() < 2.5
    assert len(set(ids.flat)) > ids.shape[1]
    first, second = np.triu_indices(ids.shape[1], 1)
    assert np.linalg.norm(positions[:, first] - positions[:, second], axis=-1).min() > 0.4


def test_a_run_is_summarised_and_drawn(session, tmp_path):
    assert "for 9 people" in summarise(session)
    draw(session.cycles[::8], tmp_path / "demo.gif", tmp_path / "demo.png")
    with Image.open(tmp_path / "demo.gif") as animation, Image.open(tmp_path / "demo.png") as still:
        assert animation.n_frames == len(session.cycles[::8])
        red, green, _ = np.asarray(still, int).T
    left, right = np.array_split(red - green > 60, 2)
    assert left.mean() > 0.01 and right.mean() > 0.01


def test_output_in_the_wrong_place_or_none_at_all_is_a_failure(session):
    elsewhere = [replace(track, position=track.position + 2) for track in session.crowd]
    with pytest.raises(FsrError, match="not where the people went"):
        summarise(replace(session, crowd=elsewhere))
    with pytest.raises(FsrError, match="only 0 whole cycles"):
        summarise(replace(session, cycles=[]))


def test_a_folder_that_cannot_be_made_is_refused_before_the_run(tmp_path):
    (tmp_path / "file").touch()
    command = [sys.executable, "-m", "fsr_obstacles.ros.demo", tmp_path / "file"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (result.returncode, result.stdout) == (1, "")
    assert "The demo failed" in result.stderr
