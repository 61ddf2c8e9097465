import numpy as np
import pytest
from live_reference import area, walkers

from fsr_obstacles.files.model_file import load_model
from fsr_obstacles.prediction.history import filtered
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.predictor import Predictor
from fsr_obstacles.recordings.replay import replay
from fsr_obstacles.tracking.track import Track

MODEL = load_model("pedestrian")


def follow(times, place):
    predictor = Predictor()
    predictor.update(Track("a", t, place(t)) for t in times)
    path = predictor.predict(times[-1], ids="a").paths[0]
    return path[0], path[10] - path[0], predictor.status


@pytest.mark.parametrize("speed", [1.3, 25.0])
def test_velocity_comes_from_positions_at_uneven_times(speed):
    times = np.random.default_rng(0).uniform(0.02, 0.4, 25).cumsum()
    _, velocity, _ = follow(times, lambda t: (speed * t, -0.5 * t))
    np.testing.assert_allclose(velocity, [speed, -0.5], atol=0.02, rtol=0.005)


def test_a_sudden_shift_moves_the_position_and_hardly_the_velocity():
    position, velocity, _ = follow(np.arange(31) / 10, lambda t: (t, 0.4 * (t > 2.95)))
    assert position[1] > 0.3 and abs(velocity[1]) < 0.3


def test_a_teleport_is_not_mistaken_for_speed():
    position, velocity, status = follow(np.arange(21) / 10, lambda t: (t, 6 * (t > 1.95)))
    assert position.tolist() == [2, 6] and np.hypot(*velocity) < 1.1 and status.jumps == 1


@pytest.mark.parametrize(("rate", "jitter"), [(2.5, 0.0), (2.5, 0.08), (20, 0.01), (20, 0.08)])
def test_the_stated_uncertainty_matches_the_errors_at_any_rate_and_jitter(rate, jitter):
    tracks = walkers(np.random.default_rng(0), count=40, seconds=20, rate=rate, jitter=jitter)
    states, sightings = filtered(tracks, MODEL.tuning(), spacing=0.2)
    states = states[states["count"] > 2 * rate]
    truth = sightings.position(states["serial"], states["report"]["stamp"] + 0.8)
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


def last_forecast(reports_at, cycles=30):
    predictor = Predictor()
    for now in np.arange(cycles) / 10:
        predictor.update(reports_at(now))
        forecast = predictor.predict(now)
    return forecast, predictor.status


@pytest.mark.parametrize(
    "reports_at",
    [
        lambda t: [Track("a", t, (1.4 * t, 0), (0, 0))],
        lambda t: [Track("a", t, (1.4 * t, 0)), Track("a", t, (1.4 * t, 0.01))],
        lambda t: [Track("a", 1.7e9 + t, (1.4 * t, 0))],
        lambda t: [Track("a", 1e18 if t == 1 else t, (1.4 * t, 0))],
    ],
    ids=["velocity never filled in", "two reports an instant", "another clock", "one wild stamp"],
)
def test_a_flawed_tracker_still_yields_the_true_motion(reports_at):
    forecast, _ = last_forecast(reports_at)
    np.testing.assert_allclose(forecast.paths[0, 10], [1.4 * 3.9, 0], atol=0.1)
    assert not forecast.diffuse.any() and np.isfinite(forecast.vertices).all()


def test_a_sharp_turn_is_motion_and_so_is_scored():
    _, _, status = follow(np.arange(20) * 0.4, lambda t: (2 * abs(t - 4), 0))
    assert status.jumps == 0


def test_a_stated_position_covariance_steadies_the_velocity():
    rng = np.random.default_rng(0)

    def reports_at(t):
        noisy = Track("a", t, rng.normal(0, 0.15, 2), position_covariance=0.15**2 * np.eye(2))
        return [noisy, *(Track(str(i), t, (t, i)) for i in range(20))]

    forecast, _ = last_forecast(reports_at)
    assert np.hypot(*(forecast.paths[0, 10] - forecast.paths[0, 0])) < 0.3


def test_class_and_size_outlast_a_report_that_lacks_them():
    bus = {"kind": "SchoolBus", "size": (12, 2.5), "yaw": 0.0}
    forecast, _ = last_forecast(lambda t: [Track("a", t, (8 * t, 0), **(bus if t < 2.5 else {}))])
    assert np.ptp(forecast.polygons("a", 1)[0][:, 0]) > 12.5


def test_reports_that_come_too_late_are_counted():
    forecast, status = last_forecast(lambda t: [Track("a", t - 1.05, (t, 0))])
    assert not forecast.ids and status.set_aside == 30 and "track_timeout" in status.last_problem
