from dataclasses import replace

import numpy as np
import pytest
from live_reference import area, walkers

from fsr_obstacles.files.model_file import save_model
from fsr_obstacles.prediction.calibration import SCALE_RANGE
from fsr_obstacles.prediction.model import Mode, MotionModel
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.predictor import Predictor
from fsr_obstacles.recordings.evaluation import evaluate
from fsr_obstacles.recordings.replay import replay
from fsr_obstacles.tracking.track import Track

SETTINGS = Settings(dt=0.4, steps=4)


@pytest.fixture
def plain(tmp_path):
    """Settings whose model has no cues, so that only calibration can follow a rougher site."""
    mode = Mode(name="only", weight=[1], along=[0.15], across=[0.15])
    save_model(MotionModel(name="plain", speeds=[0], modes=[mode], turn_rate=[0]), tmp_path / "m")
    return replace(SETTINGS, model=tmp_path / "m")


def scales(tracks, settings=SETTINGS):
    predictor = Predictor(settings)
    return np.array([predictor.status.error_scale for _ in replay(tracks, predictor)]), predictor


def last_areas(tracks, prefix, settings=SETTINGS):
    """The mean area of the last sets of the tracks whose ids start so, and the final status."""
    *_, last = replay(tracks, predictor := Predictor(settings))
    own = [last.polygons(id, last.steps)[0] for id in last.ids if id.startswith(prefix)]
    return np.mean([area(polygon) for polygon in own]), predictor.status


def test_a_site_three_times_as_rough_fails_without_calibration_and_holds_with_it():
    tracks = walkers(np.random.default_rng(0), count=20, seconds=160, noise=0.55)
    off, on = (
        evaluate(tracks[:2000], replace(SETTINGS, calibrate=False)),
        evaluate(tracks, SETTINGS),
    )
    assert (off.verdict, on.verdict) == ("fails", "holds")
    assert min(row.hit_rate for row in on.rows) > 0.3 * on.alpha


def test_it_widens_quickly_and_narrows_slowly(plain):
    rng = np.random.default_rng(1)
    tracks = [
        replace(track, id=f"{phase}:{track.id}", stamp=track.stamp + 30 * phase)
        for phase, noise in enumerate([0.15, 0.6, 0.15])
        for track in walkers(rng, count=10, seconds=30, noise=noise)
    ]
    calm, rough, after = scales(tracks, plain)[0].reshape(3, -1)
    rise, fall = np.log([rough[30] / calm[-1], rough[-1] / after[30]])  # over twelve seconds
    assert rise > 0.3 and fall < rise / 3


def test_a_calmer_site_gets_smaller_sets(plain):
    tracks = walkers(np.random.default_rng(1), noise=0.12)
    on, off = (
        last_areas(tracks, "30-", replace(plain, calibrate=flag))[0] for flag in (True, False)
    )
    assert on < 0.95 * off


@pytest.mark.parametrize("noise", [0.0, 4.0])
def test_it_stays_within_its_bounds_and_says_when_they_bind(noise):
    tracks = walkers(np.random.default_rng(2), seconds=40, noise=noise, rate=10)
    history, predictor = scales(tracks)
    assert SCALE_RANGE[0] <= history.min() and history.max() <= SCALE_RANGE[1]
    assert predictor.status.calibration_saturated == bool(noise)


def test_swapped_ids_do_not_inflate_everyone():
    tracks = walkers(np.random.default_rng(3), count=10, seconds=40)

    def swapped(track):
        batch, number = track.id.split("-")
        swap = int(number) < 4 and track.stamp % 4 > 1.9
        return replace(track, id=f"{batch}-{int(number) ^ swap}")

    history, predictor = scales([swapped(track) for track in tracks])
    assert "matched by position" in predictor.status.findings[0]
    assert history[-1] == pytest.approx(scales(tracks)[0][-1], rel=0.15)


def test_carts_of_no_class_do_not_narrow_the_sets_of_people():
    people = walkers(np.random.default_rng(7), count=8, seconds=60, noise=0.3)
    carts = [
        Track(f"cart {i}", k * 4 / 10, (0.5 * k, -9.0 * i - 99))
        for k in range(150)
        for i in range(30)
    ]
    (alone, first), (among, second) = (last_areas(each, "50-") for each in (people, people + carts))
    assert among == pytest.approx(alone, rel=0.05)
    assert second.hit_rate == pytest.approx(first.hit_rate, rel=0.3)


def test_tracked_furniture_does_not_change_the_sets_of_noisy_people():
    people = walkers(np.random.default_rng(8), count=8, seconds=20, rate=10, jitter=0.08)
    chairs = [Track(f"chair {i}", k / 10, (-99, i)) for k in range(200) for i in range(60)]
    alone, among = (last_areas(each, "10-")[0] for each in (people, people + chairs))
    assert among == pytest.approx(alone, rel=0.05)


def test_the_worst_class_is_reported_and_only_its_sets_widen():
    rng, settings = np.random.default_rng(9), replace(SETTINGS, class_models="dog=pedestrian")
    calm = [replace(t, kind="person") for t in walkers(rng, noise=0.1, seconds=30)]
    dogs = [
        replace(t, id=f"dog {t.id}", position=np.add(t.position, 500), kind="dog")
        for t in walkers(rng, noise=0.6, seconds=30)
    ]
    among, status = last_areas(calm + dogs, "20-", settings)
    assert status.worst_group.startswith("dog")
    assert among == pytest.approx(last_areas(calm, "20-", settings)[0], rel=0.05)


def test_turned_off_it_still_reports_the_rate_that_evaluate_finds(plain):
    tracks = walkers(np.random.default_rng(4), noise=0.4)
    settings = replace(plain, calibrate=False)
    history, predictor = scales(tracks, settings)
    rows = evaluate(tracks, settings).groups[predictor.status.worst_group.split(", ")[1]]
    rates = [rows[step - 1].hit_rate for step in (1, 2, 4)]
    assert (history == 1).all() and predictor.status.scored > 5000
    assert predictor.status.hit_rate == pytest.approx(np.mean(rates), rel=0.25)


def test_what_was_learnt_survives_a_change_of_horizon():
    history, predictor = scales(walkers(np.random.default_rng(5), seconds=10, noise=0.6))
    predictor.configure(Settings(dt=0.1, steps=16))
    assert predictor.status.error_scale == pytest.approx(history[-1]) and history[-1] > 1.4
