"""What the shipped models make of plain behaviour, and how a class gets its model."""

import numpy as np
import pytest
import shapely
from live_reference import area

import fsr_obstacles as fsr
from fsr_obstacles.errors import InvalidValueError

CAR = {"kind": "car", "size": (4.5, 1.8)}


def watched(place, seconds, noise=0.02, yaw=lambda t: None, **report):
    """The forecast after `seconds` of reports at 10 Hz, from a function of time to x + iy."""
    rng, predictor = np.random.default_rng(0), fsr.Predictor()
    for t in np.arange(round(10 * seconds) + 1) / 10:
        seen = rng.normal([place(t).real, place(t).imag], noise)
        predictor.update([fsr.Track("a", t, seen, yaw=yaw(t), **report)])
    return predictor.predict(seconds)


def first(*, settings=None, **report):
    predictor = fsr.Predictor(settings)
    predictor.update([fsr.Track("a", 0.0, (0, 0), **report)])
    return predictor.predict(0.0)


def holds(forecast, step, point):
    (polygon,) = forecast.polygons("a", step)
    return shapely.contains_xy(shapely.Polygon(polygon), point.real, point.imag)


@pytest.mark.parametrize("rate", [0.3, -0.4])
def test_a_cyclist_in_a_steady_turn_stays_in_a_set_that_leans_into_it(rate):
    def place(t):
        return 4 * np.exp(1j * rate * t) / (1j * rate)

    forecast = watched(place, 4, kind="bicycle")
    assert all(holds(forecast, step, place(4 + step / 10)) for step in range(1, 31))
    mirrored = place(4) + np.exp(8j * rate) * np.conj(place(7) - place(4))
    assert not holds(forecast, 30, mirrored)


def test_a_turning_cars_box_turns_with_it():
    forecast = watched(lambda t: 10 * np.exp(0.4j * t) / 1j, 4, yaw=lambda t: 0.4 * t, **CAR)
    for step in (5, 10, 20):
        heading = np.exp(0.4j * (4 + step / 10))
        corners = heading * (10 / 1j + np.array([1 + 0.4j, 1 - 0.4j, -1 + 0.4j, -1 - 0.4j]) * 2.25)
        assert holds(forecast, step, corners).all()


def test_a_car_that_has_stood_shrinks_to_about_its_body_and_does_not_go_sideways():
    brief, long = (
        watched(lambda t: 0j, seconds, yaw=lambda t: 0.0, **CAR).polygons("a", 30)[0]
        for seconds in (1, 30)
    )
    assert 5.0 * 2.3 < area(long) < 1.6 * 5.0 * 2.3 < area(brief)
    length, width = np.ptp(brief, axis=0) - (5.0, 2.3)
    assert width < length / 3


def test_a_standing_person_gets_a_small_set_and_a_steady_walker_a_narrow_one():
    standing, walking = (watched(lambda t, v=v: v * t + 0j, 5) for v in (0, 1.2))
    assert np.ptp(standing.polygons("a", 30)[0], axis=0).max() < 2.0
    assert np.ptp(walking.polygons("a", 20)[0][:, 1]) < 2.7


def test_a_walker_who_has_just_appeared_gets_more_room():
    new, known = (watched(lambda t: 1.2 * t + 0j, s).polygons("a", 10)[0] for s in (0.3, 5))
    assert area(new) > 1.3 * area(known)


@pytest.mark.parametrize(("kind", "length"), [("bicycle", 1.7), ("car", 4.5), ("CityBus", 12)])
def test_a_track_with_no_size_gets_that_of_its_class(kind, length):
    width = np.ptp(first(velocity=(0, 0), kind=kind).polygons("a", 1)[0][:, 1])
    assert length + 0.5 < width < 1.4 * length + 1


def test_an_unknown_thing_does_not_spin_as_a_person_may():
    thing, person = (
        first(velocity=(0, 0), size=(3, 0.2), yaw=0.0, kind=kind).polygons("a", 10)[0]
        for kind in (None, "person")
    )
    assert np.ptp(thing[:, 1]) < 2.6 and np.ptp(person[:, 1]) > 3.5


@pytest.mark.parametrize(
    ("kind", "like"),
    [("3", "bus"), (3, "bus"), ("ShoppingCart", "bicycle"), ("13", None), ("car", "car")],
)
def test_a_class_word_or_number_gets_the_model_that_it_is_given(kind, like):
    settings = fsr.Settings(class_models={3: "bus", "shopping cart": "cyclist"})
    mapped, known = first(settings=settings, kind=kind), first(kind=like)
    np.testing.assert_array_equal(mapped.vertices, known.vertices)


def test_one_class_of_a_family_may_have_a_file_of_its_own(tmp_path):
    fsr.save_model(fsr.load_model("forklift"), tmp_path / "own.yaml")
    own = fsr.Settings(class_models=f"forklift={tmp_path / 'own.yaml'}", steps=2)
    everyone = fsr.Settings(vehicle_model="forklift", steps=2)
    for kind, same in ("Forklift", True), ("car", False):
        a, b = (first(settings=each, kind=kind, velocity=(1, 0)) for each in (own, everyone))
        assert np.array_equal(a.vertices, b.vertices) == same


def test_tracks_keep_their_class_when_the_mapping_changes():
    predictor = fsr.Predictor(fsr.Settings(class_models="7=bus"))
    predictor.update([fsr.Track("a", 0.0, (0, 0), kind="7")])
    before = predictor.predict(0.0).vertices
    predictor.configure(fsr.Settings(class_models="1=person, 7=bus"))
    np.testing.assert_array_equal(predictor.predict(0.0).vertices, before)


@pytest.mark.parametrize(
    ("text", "message"),
    [("cart", "CLASS=MODEL"), ("a=bus, A=car", "twice"), ("1=vehicel", "did you mean 'vehicle'")],
)
def test_a_bad_mapping_is_named(text, message):
    with pytest.raises(InvalidValueError, match=f"class_models.*{message}"):
        fsr.Predictor(fsr.Settings(class_models=text))
