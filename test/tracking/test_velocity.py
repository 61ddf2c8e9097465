import numpy as np
import pytest
from live_reference import area, walkers

from fsr_obstacles.io.model_file import load_model
from fsr_obstacles.playback import replay
from fsr_obstacles.predictor import Predictor
from fsr_obstacles.settings import Settings
from fsr_obstacles.tracking.history import History
from fsr_obstacles.tracking.track import Track

MODEL = load_model("pedestrian")


def follow(times, place):
    predictor = Predictor()
    predictor.update(Track("a", t, place(t)) for t in times)
    path = predictor.predict(times[-1]).paths[0]
    return path[0], path[10] - path[0], predictor.status


@pytest.mark.parametrize("speed", [1.3, 25.0])
def test_velocity_comes_from_positions_at_uneven_times(speed):
    times = np.random.default_rng(0).uniform(0.02, 0.4, 25).cumsum()
    _, velocity, _ = follow(times, lambda t: (speed * t, -0.5 * t))
    np.testing.assert_allclose(velocity, [speed, -0.5], atol=0.02)


def test_a_teleport_is_not_mistaken_for_speed():
    position, velocity, status = follow(np.arange(21) / 10, lambda t: (t, 6 * (t > 1.95)))
    assert position.tolist() == [2, 6] and np.hypot(*velocity) < 1.1 and status.jumps == 1


@pytest.mark.parametrize(("rate", "jitter"), [(2.5, 0.0), (2.5, 0.08), (20, 0.01), (20, 0.08)])
def test_the_stated_uncertainty_matches_the_errors_at_any_rate_and_jitter(rate, jitter):
    tracks = walkers(np.random.default_rng(0), count=40, seconds=20, rate=rate, jitter=jitter)
    history = History(tracks, [MODEL] * 3)
    rows = np.flatnonzero(history.states["count"] > 2 * rate)
    states = history.states[rows]
    truth = history.position(rows, states["report"]["stamp"] + 0.8)
    errors = truth - states["position"] - 0.8 * states["velocity"]
    stated = (states["noise"] + 0.15**2 * states["lag"]) @ [1, 1.6, 0.64] + 0.15**2 * 0.8**3 / 3
    assert np.nanmean(abs(errors) ** 2) / 2 == pytest.approx(stated.mean() + jitter**2, rel=0.2)


def test_the_same_walk_gets_about_the_same_sets_at_2_5_and_20_hz():
    areas = []
    for rate, dt in (2.5, 0.4), (20, 0.1):
        tracks = walkers(np.random.default_rng(0), count=20, seconds=10, rate=rate, jitter=0.01)
        *_, last = replay(tracks, Settings(dt=dt, steps=round(2 / dt), calibrate=False))
        areas.append(np.mean([area(last.polygons(name, last.steps)[0]) for name in last.ids]))
    assert areas[1] == pytest.approx(areas[0], rel=0.2)
