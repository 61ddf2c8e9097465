from dataclasses import replace

import numpy as np
import pytest
from live_reference import walkers

from fsr_obstacles.prediction.calibration import SCALE_RANGE
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.predictor import Predictor
from fsr_obstacles.recordings.evaluation import evaluate
from fsr_obstacles.recordings.replay import replay
from fsr_obstacles.tracking.track import Track

SETTINGS = Settings(dt=0.4, steps=4)


def scales(tracks, settings=SETTINGS):
    predictor = Predictor(settings)
    return np.array([predictor.status.error_scale for _ in replay(tracks, predictor)]), predictor


def test_a_site_three_times_as_rough_fails_without_calibration_and_holds_with_it():
    tracks = walkers(np.random.default_rng(0), seconds=80, wander=0.55)
    off, on = (evaluate(tracks, replace(SETTINGS, calibrate=flag)) for flag in (False, True))
    assert (off.verdict, on.verdict) == ("fails", "holds")
    assert min(row.hit_rate for row in on.rows) > 0.3 * on.alpha


def test_it_widens_quickly_and_narrows_slowly():
    rng = np.random.default_rng(1)
    tracks = [
        replace(track, id=f"{phase}:{track.id}", stamp=track.stamp + 30 * phase)
        for phase, wander in enumerate([0.15, 0.6, 0.15])
        for track in walkers(rng, count=10, seconds=30, wander=wander)
    ]
    calm, rough, after = scales(tracks)[0].reshape(3, -1)
    rise, fall = np.log([rough[20] / calm[-1], rough[-1] / after[20]])  # over eight seconds
    assert rise > 0.3 and 0 < fall < rise / 3


@pytest.mark.parametrize("wander", [0.0, 4.0])
def test_it_stays_within_its_bounds_and_says_when_they_bind(wander):
    tracks = walkers(np.random.default_rng(2), seconds=40, wander=wander, rate=10)
    history, predictor = scales(tracks)
    assert SCALE_RANGE[0] <= history.min() and history.max() <= SCALE_RANGE[1]
    assert predictor.status.calibration_saturated == bool(wander)


def test_swapped_ids_do_not_inflate_everyone():
    tracks = walkers(np.random.default_rng(3), count=10, seconds=40)

    def swapped(track):
        batch, number = track.id.split("-")
        swap = int(number) < 4 and track.stamp % 4 > 1.9
        return replace(track, id=f"{batch}-{int(number) ^ swap}")

    history, predictor = scales([swapped(track) for track in tracks])
    assert "matched by position" in predictor.status.findings[0]
    assert history[-1] == pytest.approx(scales(tracks)[0][-1], rel=0.15)


def test_tracked_furniture_changes_nothing_for_the_walkers():
    tracks = walkers(np.random.default_rng(6), count=10, seconds=30, wander=0.3, pace=2.5)
    chairs = [Track(f"chair {i}", k * 4 / 10, (-9, i)) for k in range(75) for i in range(40)]
    alone, among = (evaluate(each, SETTINGS).rows[-1] for each in (tracks, tracks + chairs))
    assert among.hit_rate < 0.5 * alone.hit_rate
    assert among.moving_rate == pytest.approx(alone.moving_rate, rel=0.1)


def test_turned_off_it_still_reports_the_rate_that_evaluate_finds():
    tracks = walkers(np.random.default_rng(4), wander=0.4)
    settings = replace(SETTINGS, calibrate=False)
    history, predictor = scales(tracks, settings)
    rates = [row.hit_rate for row in evaluate(tracks, settings).rows]
    assert (history == 1).all() and predictor.status.scored > 5000
    assert predictor.status.hit_rate == pytest.approx(np.mean(rates), rel=0.25)


def test_what_was_learnt_survives_a_change_of_horizon():
    history, predictor = scales(walkers(np.random.default_rng(5), seconds=10, wander=0.6))
    predictor.configure(Settings(dt=0.1, steps=16))
    assert predictor.status.error_scale == pytest.approx(history[-1]) and history[-1] > 1.4
