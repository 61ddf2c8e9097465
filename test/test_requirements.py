"""An older system gets one line, not a traceback."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from fsr_obstacles.base.requirements import _LEAST_VERSIONS

NODE = "from fsr_obstacles.ros.main import main; raise SystemExit(main([]))"
COMMAND = "from fsr_obstacles.cli.main import main; raise SystemExit(main(['replay', 'a.csv']))"


def only_line(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", f"import signal; signal.alarm(60); {code}"],
        env=os.environ | {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"} | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode in (1, 2)
    (line,) = done.stderr.splitlines()
    return line


@pytest.mark.parametrize("distro", ["humble", "iron", "noetic"])
def test_the_node_names_an_older_ros(distro):
    line = only_line(NODE, ROS_DISTRO=distro)
    assert line == f"keepout_node: ROS 2 Jazzy or later is needed, and this is {distro.title()}"


def test_the_node_notices_older_messages_whatever_the_release_is_called():
    line = only_line(f"import geometry_msgs.msg as m; del m.PolygonInstanceStamped; {NODE}")
    assert "Jazzy or later" in line and "PolygonInstanceStamped" in line


@pytest.mark.parametrize("code", [NODE, COMMAND], ids=["node", "command"])
def test_a_failure_is_put_down_to_an_old_library(tmp_path, code):
    (tmp_path / "scipy.py").touch()
    (tmp_path / "scipy-1.8.0.egg-info").write_text("Name: scipy\nVersion: 1.8.0\n")
    line = only_line(f"import sys; sys.path.insert(0, {str(tmp_path)!r}); {code}")
    assert re.search(r"scipy 1\.11 or later is needed.* 1\.8\.0", line)


def test_the_versions_are_those_that_pip_asks_for():
    setup = (Path(__file__).parents[1] / "setup.py").read_text()
    for name, (major, minor) in _LEAST_VERSIONS.items():
        assert f'"{name}>={major}.{minor}"' in setup
