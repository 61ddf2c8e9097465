"""Single cycles of a real node within this process, to see what it does and what it leaves out."""

import time
import uuid
from dataclasses import replace

import pytest
from node_rig import new_context
from rclpy.parameter import Parameter
from tracker_messages import marker
from visualization_msgs.msg import MarkerArray

from fsr_obstacles.predictor import Predictor
from fsr_obstacles.ros import pipeline
from fsr_obstacles.ros.health import ERROR
from fsr_obstacles.ros.inputs import subscription
from fsr_obstacles.ros.node import KeepoutNode
from fsr_obstacles.tracking.track import Track


@pytest.fixture
def node():
    context = new_context()
    node = KeepoutNode(context=context, namespace=f"cycle_{uuid.uuid4().hex[:8]}")
    yield node
    node.destroy_node()
    context.shutdown()


@pytest.fixture
def built(monkeypatch):
    """The names of the outputs that have been built."""
    names = []
    for name in ("polygon_array", "picture"):

        def noted(*arguments, name=name, build=getattr(pipeline, name)):  # noqa: B008
            names.append(name)
            return build(*arguments)

        monkeypatch.setattr(pipeline, name, noted)
    return names


def subscribe(node, topic):
    node.create_subscription(MarkerArray, topic, lambda _: None, 1)


def cycle_until(node, condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline, node._health.summary()
        node._pipeline.intake.connect()
        node.cycle()
        time.sleep(0.01)


def says(node, text):
    return text in node._health.summary()[1]


def fail(*_, **__):
    raise ZeroDivisionError


def test_only_subscribed_outputs_are_built(node, built):
    node.cycle()
    assert built == []
    subscribe(node, "~/polygons")
    cycle_until(node, lambda: built)
    assert built == ["polygon_array"]


def test_one_output_that_fails_spares_the_others(node, built, monkeypatch):
    monkeypatch.setattr(pipeline, "polygon_array", fail)
    subscribe(node, "~/polygons")
    subscribe(node, "~/markers")
    cycle_until(node, lambda: says(node, "~/polygons failed"))
    built.clear()
    cycle_until(node, lambda: "picture" in built)
    assert node._health.summary()[0] == ERROR


def test_a_failed_prediction_is_not_published_as_clear(node, built, monkeypatch):
    subscribe(node, "~/polygons")
    cycle_until(node, lambda: built)
    built.clear()
    monkeypatch.setattr(Predictor, "predict", fail)
    node.cycle()
    assert says(node, "prediction failed")
    assert built == []


def test_in_a_flood_the_newest_messages_are_kept(node, monkeypatch):
    monkeypatch.setattr(subscription, "_MOST_BYTES", 1000)
    publisher = node.create_publisher(MarkerArray, "tracks", 100)
    cycle_until(node, publisher.get_subscription_count)
    for id in range(50):
        publisher.publish(MarkerArray(markers=[marker(id, id, 0)]))
    cycle_until(node, lambda: "49" in node._pipeline.forecast.ids)
    assert len(node._pipeline.forecast.ids) < 50
    assert says(node, "old messages are skipped")


def test_cycles_that_overrun_are_reported(node, monkeypatch):
    monkeypatch.setattr(Predictor, "update", lambda *_: time.sleep(0.005))
    assert node.set_parameters_atomically([Parameter("rate", value=500)]).successful
    cycle_until(node, lambda: says(node, "too long for the rate"))


def test_calibration_at_its_limit_is_reported_with_its_figures(node, monkeypatch):
    figures = {"hit_rate": 0.07, "scored": 900, "error_scale": 5.0}
    status = replace(Predictor().status, calibration_saturated=True, **figures)
    monkeypatch.setattr(Predictor, "status", status)
    node.cycle()
    assert says(node, "calibration is at its limit")
    assert figures.items() <= node._diagnostics._values().items()


def test_sets_in_the_wrong_place_are_reported(node, monkeypatch):
    figures = {"escape_rate": 0.9, "expected_escape_rate": 0.05}
    status = replace(Predictor().status, misplaced="car, turning", **figures)
    monkeypatch.setattr(Predictor, "status", status)
    node.cycle()
    assert says(node, "wrong place (car, turning): 90%")
    assert figures.items() <= node._diagnostics._values().items()


def test_a_method_that_is_too_slow_says_what_stood_in(node):
    changes = [Parameter("method", value="projection"), Parameter("rate", value=100)]
    assert node.set_parameters_atomically(changes).successful
    now = node.get_clock().now().nanoseconds / 1e9
    node._pipeline.predictor.update([Track(str(i), now, (i, 5), (1, 0)) for i in range(10)])
    node.cycle()
    assert says(node, "came from method tight, as projection is too slow")
    assert 250 < node._diagnostics._values()["substituted_sets"] <= 300
