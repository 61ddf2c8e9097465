import numpy as np
import pytest
from live_reference import walkers

from fsr_obstacles.files.model_file import save_model
from fsr_obstacles.geometry.probes import first_exit, union_area
from fsr_obstacles.prediction.model import Mode, MotionModel
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.recordings.evaluation import evaluate
from fsr_obstacles.tracking.track import Track


def test_under_the_true_model_the_hit_rate_is_just_below_alpha(tmp_path):
    mode = Mode(name="only", weight=[1], along=[0.25], across=[0.25])
    save_model(MotionModel(name="true", speeds=[0], modes=[mode], turn_rate=[0]), tmp_path / "m")
    settings = Settings(model=tmp_path / "m", calibrate=False, alpha=0.05, dt=0.4, steps=4)
    result = evaluate(walkers(np.random.default_rng(0), seconds=60, wander=0.25), settings)
    assert result.verdict == "holds" and [r.look_ahead for r in result.rows] == [0.4, 0.8, 1.2, 1.6]
    for row in result.rows[1:]:
        assert 0.03 < row.hit_rate < 0.05 and row.tracks == 180
        assert 0.025 < row.low < row.hit_rate
        assert row.hit_rate <= row.worst_side and row.area > np.pi * 0.25


@pytest.mark.parametrize("count", [0, 1, 3])
def test_too_little_data_is_called_that(count):
    result = evaluate(walkers(np.random.default_rng(0), count=count, seconds=10, wander=0.05))
    assert result.verdict == "unsure" and "Too little data" in result.summary
    assert "No track moved" not in result.summary


def test_a_recording_where_nobody_moves_is_called_that():
    standing = [Track(str(i), 0.4 * k, (3.0 * i, 0.0)) for i in range(3) for k in range(9)]
    assert "No track moved" in evaluate(standing, Settings(dt=0.4, steps=2)).summary


def test_a_probe_crosses_overlapping_pieces_and_stops_at_a_gap():
    square = np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]])
    triangle = np.array([[0.5, -1], [3, 0], [0.5, 1]])
    pieces = [square + np.array([5, 0]), triangle, square]
    rays = np.tile([1, 1j, -1], (3, 1))
    distances = first_exit([pieces, [], pieces], np.array([0, 0, 9j]), rays)
    np.testing.assert_allclose(distances, [[3, 1, 1], [0, 0, 0], [0, 0, 0]])
    assert union_area(pieces) == pytest.approx(8 + 2.5 * 0.8**2) and union_area([triangle]) == 2.5
