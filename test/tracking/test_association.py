from dataclasses import replace

import numpy as np
import pytest
from live_reference import walkers

from fsr_obstacles import Predictor, Settings, Track, replay
from fsr_obstacles.tracking.screening import Screening
from fsr_obstacles.tracking.track import instants

SHORT = Settings(steps=10, calibrate=False)


def run(frames):
    predictor = Predictor(SHORT)
    for frame in frames:
        predictor.update(frame)
        yield predictor.predict(max(track.stamp for track in frame)), predictor.status


def ends(forecast):
    """Where each track is expected in a second."""
    return np.sort_complex((forecast.paths[:, 10] @ [1, 1j]).round(1))


@pytest.mark.parametrize(("rate", "jitter"), [(2.5, 0.0), (10, 0.02), (20, 0.15)])
def test_a_well_behaved_trackers_ids_and_sets_are_left_alone(rate, jitter, monkeypatch):
    tracks = walkers(
        np.random.default_rng(1), count=15, seconds=40 / rate, rate=rate, jitter=jitter
    )
    predictor = Predictor(SHORT)
    screened = list(replay(tracks, predictor))
    assert predictor.status.findings == ()
    monkeypatch.setattr(Screening, "take", lambda self, ids, *_: (ids, {}, []))
    for ours, plain in zip(screened, replay(tracks, SHORT), strict=True):
        assert ours.ids == plain.ids and np.array_equal(ours.vertices, plain.vertices)


@pytest.mark.parametrize("scheme", ["swapped", "listed", "new each time", "all alike", "none"])
def test_sets_stay_on_people_who_pass_closely_whatever_their_ids(scheme):
    def frame(k):
        places = [(k / 10 - 2, 0.3), (2 - k / 10, -0.3), (0.0, 1.0)]
        ids = {
            "swapped": np.roll(list("abc"), k // 15),
            "listed": np.random.default_rng(k).permutation(list("012")),
            "new each time": [f"{k}{letter}" for letter in "abc"],
            "all alike": "000",
            "none": [""] * 3,
        }[scheme]
        return [Track(str(id), k / 10, place) for id, place in zip(ids, places, strict=True)]

    forecasts, (*_, status) = zip(*run(map(frame, range(40))), strict=True)
    for k, forecast in enumerate(forecasts):
        if k >= 14:
            truth = np.sort_complex([k / 10 - 1 + 0.3j, 1 - k / 10 - 0.3j, 1j])
            assert len(forecast.ids) == 3
            assert abs(ends(forecast)[:, None] - truth).min(axis=0).max() < 0.11
    assert bool(status.findings) == (scheme != "none")
    assert not any(finding.serious for finding in status.findings)


def test_a_track_is_named_by_the_id_that_it_was_last_reported_under():
    still = [[Track("a", k / 10, (0, 0)), Track("b", k / 10, (0, 0.6))] for k in range(5)]
    *_, (forecast, _) = run([*still, [Track("a", 0.5, (0, 0.6))]])
    assert dict(zip(forecast.ids, forecast.paths[:, 10, 1].round(2), strict=True)) == {
        "a": 0.6,
        "a~1": 0.0,
    }


@pytest.mark.parametrize("apart", [0.6, 1.5, 8.0])
@pytest.mark.parametrize("lag", [0.0, 0.05, -0.4])
def test_one_id_that_two_unnamed_sources_use_gives_two_tracks(apart, lag):
    frames = [
        [Track("1", k / 10 + shift, (k / 10 + shift, y))]
        for k in range(30)
        for shift, y in ((0, 0), (lag, apart))
    ]
    predictor = Predictor(SHORT)
    for frame in frames:
        predictor.update(frame)
    paths = predictor.predict(3.0).paths @ [1, 1j]
    paths = paths[paths[:, 0].imag.argsort()]
    np.testing.assert_allclose(paths[:, 0], [3, 3 + 1j * apart], atol=0.03)
    np.testing.assert_allclose(paths[:, 10], [4, 4 + 1j * apart], atol=0.11)
    assert "several obstacles" in predictor.status.findings[0]


def test_named_sources_keep_their_own_tracks_and_removals():
    predictor = Predictor(SHORT)
    both = [Track("1", 0.0, (0, 0), source="front"), Track("1", 0.0, (0, 0.1), source="rear")]
    assert predictor.update(both) == ["1", "1@rear"]
    predictor.remove(["1"], source="rear")
    assert predictor.predict(0.0).ids == ("1",)


def test_a_newcomer_does_not_take_over_the_track_of_somebody_who_is_hidden():
    walk = [[Track("a", k / 10, (k / 10, 0))] for k in range(10)]
    *_, (forecast, status) = run([*walk, [Track("b", 1.0, (1.0, 0.05))]])
    assert forecast.ids == ("a", "b") and not status.findings


def test_neighbours_without_ids_are_not_merged_when_stamped_moments_apart():
    *_, (forecast, _) = run([[Track("", 0.0, (0, 0))], [Track("", 0.001, (0.3, 0))]])
    assert len(forecast.ids) == 2


def test_detections_of_a_crowd_are_linked_as_their_ids_would_link_them():
    tracks = walkers(np.random.default_rng(2), count=12, seconds=10, jitter=0.02)
    predictor, links = Predictor(SHORT), set()
    for stamp, frame in instants(tracks):
        names = predictor.update(replace(track, id="") for track in frame)
        predictor.predict(stamp, ids=())
        links |= set(zip((track.id for track in frame), names, strict=True))
    assert len(links) <= len({track.id for track in tracks}) + 2


@pytest.mark.parametrize(("period", "delay"), [(0.6, 0.6), (0.95, 0.08), (0.2, 0.9), (0.9, 0.9)])
def test_a_slow_or_late_tracker_leaves_no_cycle_without_a_set(period, delay):
    predictor, stamps = Predictor(SHORT), list(np.arange(0.013, 4, period))
    end, heard = stamps[-1] + delay, 0
    for now in np.arange(0, end + 1.3, 0.1):
        while stamps and stamps[0] + delay <= now:
            heard += len(predictor.update([Track("a", stamps.pop(0), (0, 0))]))
        ids = predictor.predict(now).ids
        assert ids or not heard or now > end + 0.9
    assert not ids


def test_reports_further_apart_than_the_timeout_are_named():
    *_, (_, status) = run([Track("a", 1.5 * k, (0, 0))] for k in range(4))
    assert "1.5 s apart" in status.findings[0] and status.findings[0].serious
