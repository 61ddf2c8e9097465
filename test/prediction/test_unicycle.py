"""The paper's unicycle on live tracks, against a simulation of its raw dynamics."""

import numpy as np
import pytest
import shapely
import yaml
from live_reference import simulated_area

import fsr_obstacles as fsr
from fsr_obstacles.errors import TooLargeError

ALPHA, SAMPLES = 0.02, 20_000
NOISES = {
    "gaussian": ({"mean": 0.2, "std": 0.5}, lambda rng: rng.normal(0.2, 0.5, SAMPLES)),
    "uniform": ({"low": -1, "high": 0.5}, lambda rng: rng.uniform(-1, 0.5, SAMPLES)),
    "exponential": ({"scale": 0.5, "loc": -0.5}, lambda rng: rng.exponential(0.5, SAMPLES) - 0.5),
    "laplace": ({"scale": 0.3}, lambda rng: rng.laplace(0, 0.3, SAMPLES)),
}
DYNAMICS = {
    "dt": 0.25,
    "turn_rates": [-1.5, 0, 1.0],
    "transition": [[0.6, 0.4, 0], [0.35, 0.25, 0.4], [0.1, 0.3, 0.6]],
    "switch_every": 3,
    "initial_mode": 1,
}


@pytest.fixture
def predictor(tmp_path):
    def make(noise="gaussian", dynamics=DYNAMICS, **settings):
        model = {"format": "fsr_obstacles/model", "version": 2, "name": "test"}
        model |= {"position_std": 0.05, "velocity_std": 0}
        model["unicycle"] = dynamics | {"speed_noise": {noise: NOISES[noise][0]}}
        (tmp_path / "model.yaml").write_text(yaml.safe_dump(model))
        asked = {"alpha": ALPHA, "dt": 2.0, "steps": 1, "calibrate": False, "robot_radius": 0}
        return fsr.Predictor(fsr.Settings(model=str(tmp_path / "model.yaml"), **asked | settings))

    return make


def simulate(track, noise, rng, steps=8):
    covariance = 0.05**2 * np.eye(2)
    covariance += 0 if track.position_covariance is None else track.position_covariance
    place = rng.multivariate_normal(track.position, covariance, SAMPLES) @ [1, 1j]
    velocity, mode = complex(*track.velocity), np.full(SAMPLES, DYNAMICS["initial_mode"])
    heading, limits = np.angle(velocity), np.cumsum(DYNAMICS["transition"], axis=1)[:, :-1]
    for t in range(steps):
        place += DYNAMICS["dt"] * (abs(velocity) + NOISES[noise][1](rng)) * np.exp(1j * heading)
        heading = heading + DYNAMICS["dt"] * np.take(DYNAMICS["turn_rates"], mode)
        if t and t % DYNAMICS["switch_every"] == 0:
            mode = (rng.random((SAMPLES, 1)) >= limits[mode]).sum(axis=1)
    return place


def random_track(rng):
    root = rng.normal(size=(2, 2)) * 10 ** rng.uniform(-2, -0.7)
    velocity = rng.normal(size=2) * rng.choice([0.02, 1, 4])
    stated = {"position_covariance": root @ root.T} if rng.random() < 0.6 else {}
    return fsr.Track("a", 0, rng.normal(size=2), velocity, radius=rng.uniform(0.1, 0.8), **stated)


def union(forecast):
    return shapely.union_all([*map(shapely.Polygon, forecast.polygons("a", forecast.steps))])


def check_sound(forecast, track, noise, rng):
    centres, covered = simulate(track, noise, rng), union(forecast)
    edge = covered.boundary.interpolate(np.linspace(0, 1, 60), normalized=True)
    points = np.r_[shapely.get_coordinates(edge) @ [1, 1j], centres[:40] + rng.normal(0, 0.3, 40)]
    truth = (np.abs(points[:, None] - centres) <= track.radius).mean(axis=1)
    least = truth - 4.5 * np.sqrt(np.maximum(truth, 0.005) / SAMPLES)
    outside = ~shapely.contains_xy(covered.buffer(-1e-6), points.real, points.imag)
    assert least[outside].max() < ALPHA
    paths = np.column_stack([points.real, points.imag])[::10, None]
    assert (forecast.path_risk(paths) >= least[::10]).all()


@pytest.mark.parametrize("noise", NOISES)
def test_sets_are_sound_before_and_after_a_table_serves_them(predictor, noise):
    rng, live, served = np.random.default_rng(len(noise)), predictor(noise), 0
    for _ in range(5):
        live.reset()
        live.update([track := random_track(rng)])
        check_sound(live.predict(0.0, time_limit=0), track, noise, rng)
        served += live.status.loose_sets
        check_sound(live.predict(0.0), track, noise, rng)
        served -= live.status.loose_sets
    assert served


@pytest.mark.parametrize("method", ["minkowski", "projection"])
def test_the_papers_methods_run_on_it_too(predictor, method):
    live, track = predictor(method=method), fsr.Track("a", 0, (1, 2), (-2, 1), radius=0.4)
    live.update([track])
    check_sound(live.predict(0.0), track, "gaussian", np.random.default_rng(0))
    assert live.status.substituted_sets == 0


def test_a_set_forks_and_the_status_says_when_it_could_not_yet(predictor):
    live, track = predictor(), fsr.Track("a", 0, (0, 0), (5, 0), radius=0.3)
    live.update([track])
    hull, waiting = union(live.predict(0.0, time_limit=0)), live.status.loose_sets
    fork = union(live.predict(0.0))
    assert (waiting, live.status.loose_sets) == (1, 0)
    assert len(shapely.get_parts(fork)) > 1 and fork.area < hull.area / 2
    centres = simulate(track, "gaussian", np.random.default_rng(0))
    assert fork.area < 1.4 * simulated_area(np.c_[centres.real, centres.imag], 0.3, ALPHA)


def test_the_velocity_gives_the_heading_whatever_the_yaw_of_the_box(predictor):
    live = predictor()
    live.update([fsr.Track("a", 0, (0, 0), (1, 0.3), size=(0.8, 0.4), yaw=0.0)])
    live.update([fsr.Track("b", 0, (0, 0), (1, 0.3))])
    np.testing.assert_allclose(*live.predict(0.0, time_limit=0).paths)


def test_a_track_that_is_turning_starts_in_that_mode(predictor):
    live = predictor(dt=0.5)
    for t in np.arange(31) / 10:
        live.update([fsr.Track("a", t, (2 * np.sin(t - 3), 2 - 2 * np.cos(t - 3)))])
    assert live.predict(3.0, time_limit=0).paths[0, 1, 1] > -0.25 + 0.25 * np.sin(0.25) * 2


def test_a_model_with_too_many_headings_is_refused_at_once(predictor):
    dynamics = DYNAMICS | {"dt": 0.01, "switch_every": 1, "turn_rates": [-1.234, 0, 0.777]}
    with pytest.raises(TooLargeError, match="switch_every"):
        predictor(dynamics=dynamics)


def steady(tmp_path, position_std=0.02, **settings):
    """A unicycle that goes straight, at about 1 m/s more than its track."""
    model = {"format": "fsr_obstacles/model", "version": 2, "name": "steady", "velocity_std": 0}
    noise = {"gaussian": {"mean": 1, "std": 0.02}}
    model["position_std"] = position_std
    model["unicycle"] = {"dt": 1.0, "turn_rates": [0], "speed_noise": noise}
    (tmp_path / "steady.yaml").write_text(yaml.safe_dump(model))
    asked = {"steps": 1, "calibrate": False, "robot_radius": 0} | settings
    return fsr.Predictor(fsr.Settings(model=str(tmp_path / "steady.yaml"), **asked))


@pytest.mark.parametrize("time_limit", [0, None])
@pytest.mark.parametrize("speed", [0, 0.04, 2])
def test_between_its_steps_it_has_gone_only_as_far_as_the_time_allows(tmp_path, speed, time_limit):
    live, way = steady(tmp_path, dt=1.0), 1.2 * (speed + 1)
    live.update([fsr.Track("a", 0, (0, 0), (0, speed), radius=0.2)])
    forecast = live.predict(0.2, time_limit=time_limit)
    assert union(forecast).contains(shapely.Point(0, way).buffer(0.2))
    assert union(forecast).bounds[3] < way + 0.6
    assert forecast.path_risk([[(0, way)]]) > 0.99


def test_a_vanishing_position_std_does_not_raise_alpha(tmp_path):
    live = steady(tmp_path, position_std=1e-30, dt=1.0)
    live.update([fsr.Track("a", 0, (0, 0), (1, 0), radius=0.2)])
    assert union(live.predict(0.0)).contains(shapely.Point(2.23, 0))


def test_a_box_at_rest_sets_off_the_same_way_at_every_yaw(tmp_path):
    ends = []
    for yaw in (0.5, 2.5, -0.5, -2.5):
        live = steady(tmp_path, dt=3.0)
        live.update([fsr.Track("a", 0, (0, 0), (0, 0), size=(4, 2), yaw=yaw)])
        ends.append(live.predict(0.0).paths[0, 1] @ [1, 1j] * np.exp(-1j * yaw))
    assert ends[0].real > 0
    np.testing.assert_allclose(ends, ends[0], atol=1e-6)
