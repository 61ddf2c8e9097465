import pickle
from dataclasses import replace

import numpy as np
import pytest
from live_reference import area, edge_points, simulate, simulated_area, turns_left, walkers

from fsr_obstacles.dynamics.models import unicycle
from fsr_obstacles.dynamics.noise import Gaussian
from fsr_obstacles.dynamics.obstacle import Obstacle
from fsr_obstacles.errors import InvalidValueError, TooLargeError
from fsr_obstacles.files.model_file import load_model
from fsr_obstacles.geometry.bodies import Disc
from fsr_obstacles.prediction.settings import METHODS, Settings
from fsr_obstacles.predictor import Predictor
from fsr_obstacles.recordings.replay import replay
from fsr_obstacles.tracking.track import Track

WALKER = Track("a", 0.0, (1, 2), (1, 0))


def forecast(*tracks, now=0.0, **settings):
    predictor = Predictor(Settings(**{"calibrate": False, **settings}))
    predictor.update(tracks)
    return predictor.predict(now)


def random_track(rng, speed):
    roots = rng.normal(size=(2, 2, 2)) * 10 ** rng.uniform(-2.5, -0.6, (2, 1, 2))
    position, velocity = roots @ roots.swapaxes(1, 2)
    heading = rng.uniform(-np.pi, np.pi)
    return Track(
        "a",
        0.0,
        rng.normal(size=2) * 10,
        speed * np.array([np.cos(heading), np.sin(heading)]),
        position_covariance=position,
        velocity_covariance=velocity,
        radius=rng.uniform(0.15, 0.5),
    )


# Speeds on, beside and past the ones that the model lists.
@pytest.mark.parametrize("speed", [0, 1e-9, 0.07, 0.15, 0.5, 0.8, 1.0, 1.49, 1.5, 4.0])
def test_live_sets_are_sound_and_near_the_simulated_area(speed):
    rng = np.random.default_rng(int(speed * 100))
    track, age = random_track(rng, speed), rng.uniform(0, 0.3)
    sets = forecast(track, now=age)
    for step in (1, 12, 30):
        points, _ = simulate(load_model("pedestrian"), track, age + 0.1 * step, rng, 100_000)
        (polygon,) = sets.polygons("a", step)
        reach = track.radius + 0.25
        hits = [(np.hypot(*(points - y).T) <= reach).mean() for y in edge_points(polygon, 2)]
        assert max(hits) < 0.01 + 4 * np.sqrt(0.01 / len(points))
        # A runner's turns part, and the bound adds modes that lie side by side.
        assert area(polygon) < (1.3 if speed < 2 else 1.6) * simulated_area(points, reach, 0.01)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_covers_a_live_track(method):
    rng = np.random.default_rng(0)
    track = random_track(rng, 1.2)
    pieces = forecast(track, dt=1.0, steps=2, method=method).polygons("a", 2)
    points, _ = simulate(load_model("pedestrian"), track, 2.0, rng, 50_000)
    corners = np.concatenate(pieces)
    farthest = corners[(corners @ rng.normal(size=(2, 20))).argmax(axis=0)]
    assert max((np.hypot(*(points - y).T) <= track.radius + 0.25).mean() for y in farthest) < 0.012
    assert all(turns_left(piece) for piece in pieces)


def test_past_the_time_limit_tight_sets_stand_in_and_the_status_says_so():
    predictor = Predictor(Settings(method="projection", steps=3, calibrate=False))
    predictor.update([WALKER])
    late = predictor.predict(0.0, time_limit=0)
    assert predictor.status.substituted_sets == 3
    assert (late.vertices == forecast(WALKER, steps=3).vertices).all()
    assert len(predictor.predict(0.0).piece_step) > 3 and predictor.status.substituted_sets == 0


def test_path_risk_bounds_the_simulated_risk_closely():
    rng = np.random.default_rng(1)
    tracks = [
        replace(random_track(rng, 1.0), id=name, position=(0, y)) for y, name in enumerate("ab")
    ]
    sets = forecast(*tracks, dt=0.5, steps=4)
    paths = rng.normal(size=(60, 4, 2)) * 2
    total = np.zeros(len(paths))
    for track in tracks:
        for step in range(4):
            points, _ = simulate(load_model("pedestrian"), track, 0.5 * step + 0.5, rng, 30_000)
            gaps = np.linalg.norm(points - paths[:, step, None], axis=2)
            total += (gaps <= track.radius + 0.25).mean(axis=1)
    risk = sets.path_risk(paths)
    assert (risk >= np.minimum(total - 4 * np.sqrt(total / 30_000) - 1e-4, 1)).all()
    assert np.median((risk / np.maximum(total, 1e-9))[(total > 0.005) & (total < 0.5)]) < 1.3
    assert sets.path_risk(paths[3]) == pytest.approx(risk[3], rel=1e-3)


def test_path_risk_names_a_wrong_shape_and_is_zero_in_an_empty_room():
    with pytest.raises(InvalidValueError, match=r"paths.*30, 2"):
        forecast(WALKER).path_risk(np.zeros((5, 29, 2)))
    assert not forecast().path_risk(np.zeros((5, 30, 2))).any()


def test_a_risk_budget_is_shared_among_obstacles_and_steps():
    tracks = WALKER, replace(WALKER, id="b", position=(1, 3))
    shared = forecast(*tracks, risk_budget=0.06, steps=10)
    assert shared.alpha == pytest.approx(0.003)
    np.testing.assert_allclose(shared.vertices, forecast(*tracks, alpha=0.003, steps=10).vertices)


def test_a_set_that_is_empty_because_it_has_spread_is_flagged():
    sets = forecast(replace(WALKER, velocity_covariance=9 * np.eye(2)))
    assert not sets.diffuse[0, 0] and sets.diffuse[0, -1] and not sets.polygons("a", 30)


def test_someone_standing_still_gets_a_growing_set_around_them():
    sets = forecast(*(Track("a", t / 10, (1, 2)) for t in range(50)), now=4.9)
    areas = [area(pieces[0]) for _, _, pieces in sets]
    assert np.pi * 0.25 < areas[0] < areas[14] < areas[29] < 3
    np.testing.assert_allclose(sets.polygons("a", 30)[0].mean(axis=0), [1, 2], atol=1e-6)


def test_an_unheard_track_moves_on_grows_and_then_goes():
    fresh, stale = (forecast(WALKER, now=now).polygons("a", 5)[0] for now in (0.0, 0.9))
    assert area(stale) > 1.3 * area(fresh)
    np.testing.assert_allclose(stale.mean(axis=0), [2.4, 2], atol=0.1)
    assert forecast(WALKER, now=1.01).ids == ()


def test_a_removed_track_is_gone_until_it_is_reported_again():
    predictor = Predictor()
    predictor.update([WALKER])
    predictor.remove(["a", "unknown"])
    assert predictor.predict(0.0).ids == ()
    predictor.update([replace(WALKER, stamp=0.1)])
    assert predictor.predict(0.1).ids == ("a",)


def test_after_a_reset_earlier_stamps_are_taken_again():
    predictor = Predictor()
    predictor.update([replace(WALKER, stamp=100.0, id="b"), replace(WALKER, stamp=100.0)])
    predictor.reset()
    predictor.update([WALKER])
    assert predictor.predict(0.0).ids == ("a",) and predictor.status.out_of_order == 0


def test_past_the_limit_the_tracks_that_will_come_nearest_are_kept():
    predictor = Predictor(Settings(max_tracks=1))
    predictor.update([Track("leaving", 0, (12, 0), (1, 0)), Track("coming", 0, (6, 0), (1.2, 0))])
    assert predictor.predict(0.0, robot=(10, 0)).ids == ("coming",)
    assert predictor.predict(0.0, robot=(14, 0)).ids == ("leaving",)
    assert (predictor.status.tracks, predictor.status.left_out) == (2, 1)


def test_the_class_selects_the_model():
    kinds = "person", "thing", "Bicycle", "cars"
    sets = forecast(*(replace(WALKER, id=kind, kind=kind, radius=0.3) for kind in kinds))
    person, thing, bicycle, car = (area(sets.polygons(kind, 10)[0]) for kind in kinds)
    assert (
        person == pytest.approx(thing) and len({round(a, 3) for a in (person, bicycle, car)}) == 3
    )


def test_a_vehicle_keeps_its_oblong_shape_and_covers_its_turn():
    sets = forecast(Track("a", 0, (0, 0), (0, 8), size=(4.5, 1.8), yaw=np.pi / 2, kind="car"))
    width, length = np.ptp(sets.polygons("a", 1)[0], axis=0)
    assert 2.3 < width < 3.2 and 5.0 < length < 5.8
    assert np.ptp(sets.polygons("a", 30)[0][:, 0]) > np.hypot(4.5, 1.8) + 0.5


def test_a_failed_change_of_settings_changes_nothing():
    predictor = Predictor()
    predictor.update([WALKER])
    with pytest.raises(InvalidValueError, match=r"vehicle_model.*did you mean 'vehicle'"):
        predictor.configure(Settings(steps=5, vehicle_model="vehicel"))
    assert predictor.predict(0.0).steps == 30
    predictor.configure(Settings(steps=5))
    assert len(list(predictor.predict(0.0))) == 5


def test_replay_is_repeatable_and_uses_no_later_report():
    tracks = walkers(np.random.default_rng(0), count=5, seconds=20)
    whole, early = list(replay(tracks)), list(replay([t for t in tracks if t.stamp < 12]))
    assert 20 < len(early) < len(whole)
    assert all((a.vertices == b.vertices).all() for a, b in zip(early, whole, strict=False))


def test_nothing_accumulates_as_ids_change():
    predictor, sizes = Predictor(Settings(steps=10)), []
    for cycle in range(400):
        now = cycle / 10
        predictor.update(Track(f"{i}-{(cycle + i) // 15}", now, (now, i), (1, 0)) for i in range(5))
        predictor.predict(now)
        sizes.append(len(pickle.dumps(predictor)))
    assert max(sizes[300:]) < 1.1 * max(sizes[100:200])


def cart(name, **switching):
    system = unicycle(dt=0.1, heading=0.0, speed=Gaussian(1, 0.1), **switching)
    return Obstacle(name, Disc(0.3), system, [0, 0])


def test_modelled_obstacles_get_sets_paths_and_risk():
    sets = Predictor(Settings(steps=4)).predict_obstacles([cart("a", turn_rates=[0])], Disc(0.2))
    np.testing.assert_allclose(sets.paths[0, :, 0], [0, 0.1, 0.2, 0.3, 0.4])
    assert np.ptp(sets.polygons("a", 4)[0][:, 1]) == pytest.approx(1.0, abs=0.06)
    far, near = sets.path_risk([np.full((4, 2), 9.0), [[9, 9], [9, 9], [9, 9], [0.9, 0]]])
    assert far < 1e-3 and 0.5 <= near < 0.6


def test_a_job_that_is_too_large_names_its_obstacle():
    wild = cart("wild", turn_rates=[-1, -0.3, 0.5, 2], transition=np.full((4, 4), 0.25))
    with pytest.raises(TooLargeError, match="wild"):
        Predictor().predict_obstacles([cart("a", turn_rates=[0]), wild])
