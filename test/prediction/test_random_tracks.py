"""Random models and tracks, against a simulation that shares no code with the product."""

import numpy as np
import pytest
import shapely
from live_reference import edge_points, simulate

import fsr_obstacles as fsr
from fsr_obstacles.prediction.model import Mode, MotionModel

SAMPLES, ALPHA, ROBOT = 6000, 0.05, 0.2
CLASS_RADII = {"bus": 6.5, "van": 3.2}


def random_model(rng):
    """Its modes overlap in some draws and part in others."""
    noise, parting = 10 ** rng.uniform(-1.5, -0.3), rng.choice([0.0, 1.0])

    def mode(index):
        along, across = noise * rng.uniform(0.7, 1.3, (2, 2))
        return Mode(
            name=str(index),
            weight=rng.uniform(0.3, 1, 2),
            along=along,
            across=[along[0], across[1]],
            turn=parting * rng.uniform(0, 0.8, 2) * (index % 2),
            acceleration=[0, parting * rng.uniform(-2, 1)],
            switch_time=rng.uniform(0, 0.8),
            lag=rng.uniform(0, 0.5),
            weight_cues={"new": rng.uniform(-0.5, 0.5)},
            noise_cues={"new": rng.uniform(-0.2, 0.2)},
        )

    return MotionModel(
        name="random",
        speeds=[0, 2],
        modes=[mode(index) for index in range(rng.integers(1, 9))],
        turn_rate=[rng.choice([0, 0.2])] * 2,
        position_std=rng.uniform(0, 0.1),
        velocity_std=rng.uniform(0.1, 0.5),
        speed_std=rng.uniform(0.1, 0.5),
        radius=rng.uniform(0.5, 1.5),
    )


def random_track(rng, body):
    roots = rng.normal(size=(2, 2, 2)) * 10 ** rng.uniform(-2, -0.6, (2, 1, 2))
    covariances = [each if rng.random() < 0.5 else None for each in roots @ roots.swapaxes(1, 2)]
    length = rng.uniform(1, 5)
    sizes = {
        "disc": {"radius": rng.uniform(0.15, 0.6)},
        "box": {"size": (length, rng.uniform(0.3, 0.8)), "yaw": rng.uniform(-3, 3)},
        "box of unknown yaw": {"size": (length, length * rng.uniform(0.6, 1))},
        "class": {"kind": str(rng.choice(["car", "van", "bus"]))},
    }
    return fsr.Track(
        "a",
        0.0,
        rng.normal(size=2) * 10,
        rng.normal(size=2) * 2 if rng.random() < 0.7 else None,
        position_covariance=covariances[0],
        velocity_covariance=covariances[1],
        **sizes[body],
    )


def occupancy(model, track, ahead, points, rng):
    """At points (k, 2). A box takes the worst of its allowed turns for each outcome."""
    centres, turned = simulate(model, track, ahead, rng, SAMPLES)
    gaps = (points @ [1, 1j])[:, None] - centres @ [1, 1j]
    if track.yaw is None:
        radius = track.radius or CLASS_RADII.get(track.kind, model.radius)
        radius = radius if track.size is None else np.hypot(*track.size) / 2
        return (np.abs(gaps) <= radius + ROBOT).mean(axis=1)
    touched = np.zeros(gaps.shape, bool)
    for extra in np.unique(np.linspace(-1, 1, 5) * model.turn_rate[0] * ahead):
        local = gaps * np.exp(-1j * (track.yaw + turned + extra))
        x, y = np.abs(local.real) - track.size[0] / 2, np.abs(local.imag) - track.size[1] / 2
        touched |= x.clip(0) ** 2 + y.clip(0) ** 2 <= ROBOT**2
    return touched.mean(axis=1)


@pytest.mark.parametrize("method", ["tight", "minkowski"])
@pytest.mark.parametrize("body", ["disc", "box", "box of unknown yaw", "class"])
def test_sets_and_risk_bound_the_simulated_occupancy(body, method, tmp_path):
    rng, highest = np.random.default_rng(len(body + method)), []
    for case in range(10):
        model, track = random_model(rng), random_track(rng, body)
        fsr.save_model(model, path := str(tmp_path / f"{case}.yaml"))
        ahead, age = rng.uniform(0.2, 2), rng.uniform(0, 0.3)
        asked = {"alpha": ALPHA, "dt": ahead, "steps": 1, "robot_radius": ROBOT, "method": method}
        predictor = fsr.Predictor(fsr.Settings(model=path, vehicle_model=path, **asked))
        predictor.update([track])
        forecast = predictor.predict(age)

        union = shapely.union_all([*map(shapely.Polygon, forecast.polygons("a", 1))])
        edge = [edge_points(np.array(each.exterior.coords), 2) for each in shapely.get_parts(union)]
        around = forecast.paths[0, 1] + rng.normal(size=(20, 2)) * rng.uniform(0, 3, (20, 1))
        points = np.concatenate([around, *edge])
        truth = occupancy(model, track, age + ahead, points, rng)
        least = truth - 4.5 * np.sqrt(np.maximum(truth, 0.01) / SAMPLES)
        outside = ~shapely.contains_xy(union.buffer(-1e-6), points)
        assert least[outside].max(initial=0) < ALPHA, case
        assert (forecast.path_risk(points[:, None]) >= least).all(), case
        highest.append(truth[outside].max(initial=0))
    assert max(highest) > ALPHA / 4
