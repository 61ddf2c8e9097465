import os
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pytest
from node_rig import Rig

START = "import sys; from fsr_obstacles.ros.demo.player import main; sys.exit(main())"


@contextmanager
def player(path, namespace="/nobody", domain=101):
    arguments = ["--ros-args", "-r", f"__ns:={namespace}", "-p", f"track_file:={path}"]
    environment = {"ROS_DOMAIN_ID": str(domain), "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
    with subprocess.Popen(
        [sys.executable, "-c", START, *arguments],
        env=os.environ | environment,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_track_file_plays_through_the_node_and_ends(tmp_path):
    rows = ["t,id,x,y,length,width,yaw"]
    for t in np.arange(30) / 10:
        rows += [f"{500 + t},7,{1000 + t},-2000,,,", f"{500 + t},12,1000,-1990,4,1,1.5708"]
    (tmp_path / "tracks.csv").write_text("\n".join(rows))
    with Rig(track_timeout=100) as rig:
        rig.sets()
        domain = rig.node.context.get_domain_id()
        with player(tmp_path / "tracks.csv", rig.namespace, domain) as process:
            sets = rig.sets(lambda sets: set(sets.ids) == {"7", "12"})
            person, box = (np.vstack(sets.polygons(id, 1)) for id in ("7", "12"))
            assert person.mean(axis=0) == pytest.approx([1.5, -5], abs=2)
            assert np.ptp(box[:, 1]) > 4.5 > np.ptp(box[:, 0])
            rig.sets(lambda sets: not sets.ids)  # Deleted at their end, long before the timeout.
            assert process.wait(30) == 0


def test_a_bad_file_is_named(tmp_path):
    with player(tmp_path / "absent.csv") as process:
        _, errors = process.communicate(timeout=60)
    assert process.returncode == 2
    assert "absent.csv" in errors and "Traceback" not in errors
