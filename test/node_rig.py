"""The real node in a process of its own, and a second node that talks to it over DDS."""

import os
import signal
import subprocess
import sys
import tempfile
import time
import uuid
from contextlib import contextmanager
from pathlib import Path

import pytest
import rclpy
import yaml
from diagnostic_msgs.msg import DiagnosticArray
from rcl_interfaces.srv import SetParametersAtomically
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.signals import SignalHandlerOptions
from visualization_msgs.msg import MarkerArray

from fsr_obstacles.ros.planner import read_polygons

LATCHED = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
OK, WARN, ERROR = b"\x00", b"\x01", b"\x02"

_PATIENCE = 30.0
# The alarm ends a node whose test was killed.
_START = (
    "import signal, sys; signal.alarm(300); from fsr_obstacles.ros.{} import main; sys.exit(main())"
)
_GLOBAL_TOPICS = ("clock", "diagnostics", "tf", "tf_static")
_DOMAIN = int(os.environ.get("ROS_DOMAIN_ID", 1 + os.getpid() % 100))  # set by conftest.py


def new_context():
    """A DDS participant that stays on this machine and leaves pytest's signals alone."""
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    context, unhandled = rclpy.Context(), SignalHandlerOptions.NO
    rclpy.init(args=[], context=context, domain_id=_DOMAIN, signal_handler_options=unhandled)
    return context


class Rig:
    """Use it in a `with`. Keywords are the node's parameters, and `module` is its executable's.

    Topics are named as the node names them. Each rig has its own namespace, which also holds the
    global topics, so rigs don't hear each other.
    """

    def __init__(self, module="main", **parameters):
        self._module, self._parameters = module, parameters
        self._folder = tempfile.TemporaryDirectory()
        self._log = Path(self._folder.name, "log")
        self.namespace = f"/rig_{uuid.uuid4().hex[:8]}"
        self._remaps = [
            word for t in _GLOBAL_TOPICS for word in ("-r", f"/{t}:={self.namespace}/{t}")
        ]
        self._context = new_context()
        self.node = rclpy.create_node(
            "rig",
            namespace=self.namespace,
            context=self._context,
            cli_args=["--ros-args", *self._remaps],
        )
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self._diagnostics = self.listen(DiagnosticArray, "/diagnostics")
        self._clients = {}
        self._polygons = None
        self.process = None

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        if self.process.poll() is None:
            self.process.terminate()
            try:
                self.process.wait(_PATIENCE)
            finally:
                self.process.kill()
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.shutdown()
        self._folder.cleanup()

    def start(self):
        """Start the node, or start it again after `stop`."""
        code = _START.format(self._module)
        command = [sys.executable, "-c", code, "--ros-args", "-r", f"__ns:={self.namespace}"]
        if self._parameters:
            file = Path(self._folder.name, "parameters.yaml")
            file.write_text(yaml.safe_dump({"/**": {"ros__parameters": self._parameters}}))
            command += ["--params-file", str(file)]
        environment = {k: v for k, v in os.environ.items() if not k.endswith("_NUM_THREADS")}
        environment |= {"ROS_DOMAIN_ID": str(_DOMAIN), "ROS_LOG_DIR": self._folder.name}
        with self._log.open("a") as log:
            self.process = subprocess.Popen(
                command + self._remaps, stdout=log, stderr=log, env=environment
            )

    def stop(self, number=signal.SIGINT):
        """Signal the node, and return its exit code."""
        self.process.send_signal(number)
        self.wait(lambda: self.process.poll() is not None)
        return self.process.returncode

    def publisher(self, kind, topic="tracks", qos=100):
        return self.node.create_publisher(kind, topic, qos)

    @contextmanager
    def stranger(self, name="stranger"):
        """A node in a DDS participant of its own, which may give a topic another type."""
        context = new_context()
        node = rclpy.create_node(name, namespace=self.namespace, context=context)
        try:
            yield node
        finally:
            node.destroy_node()
            context.shutdown()

    def listen(self, kind, topic, qos=10, raw=False):
        """A list that fills with the topic's messages during `wait`."""
        received = []
        self.node.create_subscription(kind, _resolve(topic), received.append, qos, raw=raw)
        return received

    def every(self, period, action):
        """A timer that runs during `wait`, until its `cancel()`."""
        return self.node.create_timer(period, action)

    def wait(self, condition, timeout=_PATIENCE):
        """Spin until the condition gives something true, and return that."""
        deadline = time.monotonic() + timeout
        while not (result := condition()):
            if time.monotonic() > deadline:
                pytest.fail(f"timed out; status: {self.health}; the node's log:\n{self.log}")
            self._executor.spin_once(timeout_sec=0.02)
        return result

    def sets(self, condition=lambda sets: True):
        """The first `~/polygons` to arrive from now on that meets the condition, decoded."""
        if self._polygons is None:
            self._polygons = self.listen(MarkerArray, "~/polygons", raw=True)
        self._polygons.clear()

        def match():
            while self._polygons:
                if condition(sets := read_polygons(self._polygons.pop(0))):
                    return sets

        return self.wait(match)

    def call(self, kind, service, **fields):
        if service not in self._clients:
            self._clients[service] = self.node.create_client(kind, _resolve(service))
        client = self._clients[service]
        self.wait(client.service_is_ready)
        # DDS drops a reply that is sent before its own channel is matched, so ask again.
        future = client.call_async(kind.Request(**fields))
        asked = time.monotonic()
        self.wait(lambda: future.done() or time.monotonic() > asked + 5)
        if not future.done():
            future = client.call_async(kind.Request(**fields))
            self.wait(future.done)
        return future.result()

    def set(self, **values):
        """Change parameters atomically. The result has `successful` and `reason`."""
        changes = [Parameter(name, value=v).to_parameter_msg() for name, v in values.items()]
        service = "~/set_parameters_atomically"
        return self.call(SetParametersAtomically, service, parameters=changes).result

    def now(self):
        return self.node.get_clock().now().nanoseconds / 1e9

    def says(self, text, level=None):
        """Whether the latest diagnostics hold this text, at this level if one is given."""
        status = self.health
        return status is not None and text in status.message and level in (None, status.level)

    @property
    def health(self):
        return self._diagnostics[-1].status[0] if self._diagnostics else None

    @property
    def values(self):
        return {pair.key: pair.value for pair in self.health.values} if self.health else {}

    @property
    def log(self):
        return self._log.read_text()


def _resolve(name):
    return name.replace("~", "fsr_obstacles")
