from dataclasses import replace

import numpy as np
import pytest
from live_reference import simulate, walkers

from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.prediction.fitting.fit import fit
from fsr_obstacles.prediction.fitting.samples import thinned
from fsr_obstacles.tracking.track import Track


@pytest.mark.parametrize(("rate", "pace", "noise"), [(10, 1.2, 0.2), (2.5, 6, 0.6)])
def test_the_fit_finds_the_true_spread_at_any_rate_and_pace(rate, pace, noise):
    rng = np.random.default_rng(0)
    tracks = walkers(rng, count=30, seconds=10, rate=rate, pace=pace, noise=noise, jitter=0.02)
    calls = []
    model = fit([tracks], name="site", progress=lambda *call: calls.append(call))
    settled = [replace(mode, weight_cues={}, noise_cues={}) for mode in model.modes]
    track = Track("a", 0, (0, 0), (pace, 0), velocity_covariance=1e-6 * np.eye(2))
    points, _ = simulate(replace(model, modes=settled), track, 2.0, rng, 20_000)
    error = np.median(np.hypot(*(points - (2 * pace, 0)).T))
    assert error == pytest.approx(noise * np.sqrt(8 / 3 * np.log(4)), rel=0.35)
    assert model.name == "site" and calls[-1][0] == calls[-1][1]


def test_one_class_is_fitted_and_a_mixture_is_remarked_on():
    rng = np.random.default_rng(0)
    people = [replace(t, kind="person") for t in walkers(rng, count=6, seconds=10)]
    cars = [
        replace(t, id=f"car {t.id}", position=np.add(t.position, 500), kind="car", size=(4, 3))
        for t in walkers(rng, count=6, seconds=10, pace=8)
    ]
    model = fit([people + cars], kind="vehicle")
    assert model.wheeled and model.radius == 2.5 and model.speeds[-1] > 6
    with pytest.warns(Warning, match="pedestrian and vehicle tracks are fitted as one"):
        fit([people + cars])
    with pytest.raises(InvalidValueError, match="no track has the class 'bus'"):
        fit([people + cars], kind="bus")


def test_a_long_recording_is_thinned_to_whole_tracks_from_all_over_it():
    stream = (Track(str(k // 20), k / 200, (0, 0)) for k in range(20_000))
    ids = [int(track.id) for track in thinned(stream, 2000, None)]
    assert 1400 < len(ids) <= 2000 and set(np.bincount(ids)) == {0, 20}
    assert min(ids) < 100 and max(ids) > 900


def test_too_little_data_is_refused():
    with pytest.raises(InvalidValueError, match="too little data"):
        fit([walkers(np.random.default_rng(0), count=1, seconds=10), []])
