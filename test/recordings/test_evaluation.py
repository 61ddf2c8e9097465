from dataclasses import replace

import numpy as np
import pytest
from live_reference import walkers

from fsr_obstacles.files.model_file import save_model
from fsr_obstacles.prediction.model import Mode, MotionModel
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.recordings.evaluation import evaluate
from fsr_obstacles.tracking.track import Track


def test_under_the_true_model_the_hit_rate_is_just_below_alpha(tmp_path):
    mode = Mode(name="only", weight=[1], along=[0.25], across=[0.25])
    save_model(MotionModel(name="true", speeds=[0], modes=[mode], turn_rate=[0]), tmp_path / "m")
    settings = Settings(model=tmp_path / "m", calibrate=False, alpha=0.05, dt=0.4, steps=4)
    result = evaluate(walkers(np.random.default_rng(0), seconds=60, noise=0.25), settings)
    assert result.verdict == "holds" and [r.look_ahead for r in result.rows] == [0.4, 0.8, 1.2, 1.6]
    for row in result.rows[1:]:
        assert row.escape_rate == pytest.approx(row.expected_escape_rate, abs=0.02)
        assert 0.03 < row.hit_rate < 0.05 and row.tracks == 180
        assert 0.025 < row.low < row.hit_rate
        assert row.hit_rate <= row.worst_side and row.area > np.pi * 0.25


@pytest.mark.parametrize("count", [0, 1, 3])
def test_too_little_data_is_called_that(count):
    result = evaluate(walkers(np.random.default_rng(0), count=count, seconds=10, noise=0.05))
    assert result.verdict == "unsure" and "Too little data" in result.summary
    assert "No track moved" not in result.summary


def test_a_recording_where_nobody_moves_is_called_that():
    standing = [Track(str(i), 0.4 * k, (3.0 * i, 0.0)) for i in range(3) for k in range(9)]
    assert "No track moved" in evaluate(standing, Settings(dt=0.4, steps=2)).summary


def test_sets_in_the_wrong_place_fail_although_nobody_touches_them(tmp_path):
    mode = Mode(name="only", weight=[1, 1], along=[0.02] * 2, across=[0.02] * 2)
    braking = replace(mode, acceleration=[0, -20])
    model = MotionModel(name="stops", speeds=[0, 1], modes=[braking], turn_rate=[0, 0])
    save_model(model, tmp_path / "m")
    settings = Settings(class_models={"cart": tmp_path / "m"}, calibrate=False, dt=0.8, steps=2)
    carts = [
        Track(f"cart {i}", 0.4 * k, (1.6 * k, -50 - 9 * i), (4, 0), kind="cart")
        for k in range(12)
        for i in range(5)
    ]
    people = [replace(t, kind="person") for t in walkers(np.random.default_rng(0), seconds=20)]
    result = evaluate(people + carts, settings)
    row = result.groups["class cart"][-1]
    assert row.hit_rate == 0 and row.escape_rate == 1 and row.expected_escape_rate < 0.05
    assert result.verdict == "fails" and "wrong place for the group 'class cart'" in result.summary
    assert result.status.misplaced.startswith("cart")
    assert not any(row.misplaced for row in result.rows + result.groups["class person"])


def test_results_are_broken_down_by_what_the_tracks_were_doing():
    def place(kind, t):
        return {"standing": 0j, "straight": 9j + t, "turning": 20 + 2 * np.exp(0.5j * t)}[kind]

    kinds = "standing", "straight", "turning"
    tracks = [
        Track(kind, t, (place(kind, t).real, place(kind, t).imag))
        for t in np.arange(50) * 0.4
        for kind in kinds
    ]
    groups = evaluate(tracks, Settings(dt=0.4, steps=1)).groups
    assert groups["new"][0].predictions == 9
    assert all(45 <= groups[kind][0].predictions <= 47 for kind in kinds)
