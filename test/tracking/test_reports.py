from dataclasses import replace

import numpy as np
import pytest
from live_reference import area

from fsr_obstacles.predictor import Predictor
from fsr_obstacles.tracking.track import Track

GOOD = Track("good", 0.0, (5, 5), (1, 0), position_covariance=0.01 * np.eye(2))
OTHER = Track("other", 0.0, (0, 0), (0, 0))
NAN, INF = float("nan"), float("inf")

pytestmark = pytest.mark.filterwarnings("error")


def run(*tracks, now=0.0):
    predictor = Predictor()
    predictor.update(tracks)
    return predictor.predict(now), predictor.status


def unharmed(sets):
    return (sets.polygons("good", 9)[0] == run(GOOD)[0].polygons("good", 9)[0]).all()


@pytest.mark.parametrize(
    "fault",
    [
        {"velocity": (NAN, 0)},
        {"velocity": (1e300, 1e300)},
        {"velocity": "north"},
        {"position_covariance": [[0.01, 0.5], [0.5, 0.01]]},
        {"position_covariance": [[-0.04, 0], [0, 0.01]]},
        {"position_covariance": 1e9 * np.eye(2)},
        {"velocity_covariance": [[INF, 0], [0, 1]]},
        {"velocity_covariance": [1, 2, 3]},
        {"radius": -0.01},
        {"radius": INF},
        {"size": (-0.1, 0.1), "yaw": 0.0},
        {"size": (0.6, NAN), "yaw": NAN},
        {"stamp": 1e9},
    ],
)
def test_a_track_with_a_usable_position_is_repaired_and_no_smaller_for_it(fault):
    sets, status = run(GOOD, replace(OTHER, **fault))
    assert (status.repaired, status.set_aside) == (1, 0) and "repaired" in status.last_problem
    (polygon,) = sets.polygons(sets.ids[1], 1)
    assert area(polygon) >= 0.99 * area(run(OTHER)[0].polygons("other", 1)[0])
    assert np.abs(polygon.mean(axis=0)).max() < 1e-6
    assert np.isfinite(sets.vertices).all() and unharmed(sets)


@pytest.mark.parametrize(
    "fault", [{"position": (NAN, 0)}, {"position": (1e30, 0)}, {"position": None}, {"stamp": NAN}]
)
def test_a_track_without_one_is_set_aside_by_name(fault):
    sets, status = run(replace(OTHER, **fault), GOOD)
    assert sets.ids == ("good",) and unharmed(sets)
    assert status.set_aside == 1 and "'other'" in status.last_problem


@pytest.mark.parametrize("unknown", [np.zeros((2, 2)), np.full((2, 2), NAN), [[-1, 0], [0, 0]]])
def test_an_unknown_covariance_gets_the_floor_and_is_no_fault(unknown):
    sets, status = run(replace(OTHER, position_covariance=unknown, velocity_covariance=unknown))
    assert (sets.vertices == run(OTHER)[0].vertices).all() and status.repaired == 0


def test_a_stated_covariance_stretches_the_set_its_own_way():
    sets, _ = run(replace(OTHER, velocity_covariance=[[0.001, 0], [0, 0.25]]))
    width, height = np.ptp(sets.polygons("other", 20)[0], axis=0)
    assert height > 2.5 * width


def test_a_late_report_is_counted_and_ignored():
    predictor = Predictor()
    predictor.update([OTHER])
    predictor.update([replace(OTHER, stamp=-0.2, position=(0.3, 0.3))])
    assert not predictor.predict(0.0).paths.any() and predictor.status.out_of_order == 1


def test_the_later_of_two_reports_for_one_instant_wins():
    sets, _ = run(OTHER, replace(OTHER, position=(0.05, 0)))
    assert sets.paths[:, 0].tolist() == [[0.05, 0]]


@pytest.mark.parametrize("body", [{"size": (12, 2.5)}, {"radius": 6}])
def test_a_box_with_a_side_missing_does_not_shrink_a_known_body(body):
    predictor = Predictor()
    for stamp, given in ((0.0, body), (0.1, {"size": (np.nan, 2.5)})):
        predictor.update([Track("bus", stamp, (0, 0), yaw=0.0, **given)])
    assert np.ptp(predictor.predict(0.1).polygons("bus", 1)[0][:, 0]) > 12
