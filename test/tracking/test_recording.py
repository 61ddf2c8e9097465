import math

import numpy as np
import pytest

from fsr_obstacles.tracking import recording as module
from fsr_obstacles.tracking.recording import Recording, instants
from fsr_obstacles.tracking.track import Track

TRACKS = [
    Track("9", 0.0, (1.0, 2.0)),
    Track("10", 0.0, (3.0, 4.0)),
    Track("9", 0.5, (1.5, 2.0), (1.0, 0.0), radius=0.3, kind="person"),
    Track("10", 1.0, (3.0, 5.0), size=(4.0, 2.0), yaw=0.0),
    Track("9", 1.0, (2.0, 2.0)),
]


@pytest.mark.parametrize("chunk", [1, 2, 100])
def test_reports_come_back_as_they_went_in(monkeypatch, chunk):
    monkeypatch.setattr(module, "_CHUNK", chunk)
    recording = Recording.of(iter(TRACKS))
    assert list(recording) == TRACKS
    assert (recording[-2], list(recording[1:3])) == (TRACKS[3], TRACKS[1:3])
    assert list(instants(recording)) == list(instants(TRACKS))


def test_covariances_and_half_known_boxes_survive():
    given = Track("a", 0.0, (0, 0), position_covariance=np.diag([1, 2]), size=(math.nan, 2))
    first, second = Recording.of([given, TRACKS[0]])
    assert first.position_covariance.tolist() == [[1, 0], [0, 2]] and second == TRACKS[0]
    assert math.isnan(first.size[0]) and first.size[1] == 2


def test_rows_are_ordered_and_linked_by_id():
    recording = Recording.of(TRACKS)
    assert list(recording.in_order()) == [TRACKS[row] for row in (0, 1, 2, 4, 3)]
    repeats = Recording.of(Track("9", 0.0, (x, 0), radius=r) for x, r in ((5, 1), (4, 2), (5, 3)))
    assert [track.radius for track in repeats.in_order()] == [1, 2]
    assert [track.radius for track in repeats.in_order(keep="last")] == [2, 3]
    assert np.transpose(recording.successive_rows()).tolist() == [[0, 2], [2, 4], [1, 3]]
    assert list(Recording.of([])) == []
