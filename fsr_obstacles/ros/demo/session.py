"""One crossing, with the keep-out node and the guard in processes of their own."""

import os
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from typing import IO

import rclpy
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from fsr_obstacles.errors import FsrError
from fsr_obstacles.ros.demo.crowd import simulate_crowd
from fsr_obstacles.ros.demo.robot import Robot, cross_unguarded
from fsr_obstacles.ros.demo.topics import REMAPPINGS
from fsr_obstacles.ros.demo.world import Answer, World
from fsr_obstacles.ros.parameter_file import config_file

_TIME_ALLOWED = 50.0  # simulated seconds, which is three times what an empty hall takes
_MODULES = {"keepout_node": "fsr_obstacles.ros.main", "guard_node": "fsr_obstacles.ros.guard.main"}


@dataclass(frozen=True)
class Session:
    """The same robot in the same crowd, with and without the guard. `answers` has one a tick."""

    guarded: Robot
    unguarded: Robot
    answers: list[Answer]


def run_session() -> Session:
    """Drive until the robot arrives or its time is up.

    Raises `FsrError`, with the nodes' log, if one of them fails.
    """
    # Nothing made up may reach a real robot on the same network.
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ.pop("ROS_STATIC_PEERS", None)
    namespace = f"/fsr_demo_{os.getpid()}"
    arguments = ["--ros-args", "--params-file", str(config_file("demo.yaml"))]
    for name, target in {"__ns": namespace, **REMAPPINGS}.items():
        arguments += ["-r", f"{name}:={target}"]

    robot, answers = Robot(simulate_crowd(_TIME_ALLOWED)), []
    processes: dict[str, subprocess.Popen[bytes]] = {}

    def watch() -> None:
        for name, process in processes.items():
            if process.poll() is not None:
                raise FsrError(f"{name} exited with code {process.returncode}")

    rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
    with tempfile.TemporaryFile("a+") as log:
        try:
            processes |= {name: _start(module, arguments, log) for name, module in _MODULES.items()}
            world = World(Node("demo_world", namespace=namespace), robot, watch)
            while not (robot.arrived or robot.out_of_time):
                answers.append(world.step())
        except FsrError as error:
            log.seek(0)
            raise FsrError(f"{error}. The nodes' log:\n{log.read()}") from None
        finally:
            for process in processes.values():
                _stop(process)
            rclpy.shutdown()
    return Session(robot, cross_unguarded(robot.crowd), answers)


def _start(module: str, arguments: list[str], log: IO[str]) -> "subprocess.Popen[bytes]":
    return subprocess.Popen([sys.executable, "-m", module, *arguments], stdout=log, stderr=log)


def _stop(process: "subprocess.Popen[bytes]") -> None:
    process.send_signal(signal.SIGINT)
    try:
        process.wait(10)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
