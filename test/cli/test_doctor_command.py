import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from bags import message, odometry, transform, write_bag
from publishers import PUBLISHERS, marker, pose, xyz

from fsr_obstacles.ros.settings import Config

TIMES = 100 + np.arange(30) / 10  # when `write_bag` receives its messages


def examine(cli, command="bag", **topics):
    """The text on one line, and the suggested parameters, which the node must accept."""
    if topics:
        write_bag(Path("bag"), {f"/{name}": messages for name, messages in topics.items()})
    run = cli(f"doctor {command}")
    assert (run.status, run.err) == (0, "")
    file = yaml.safe_load(run.out.partition("Parameters to set:")[2])
    parameters = file["fsr_obstacles"]["ros__parameters"] if file else {}
    Config.of({name: value for name, value in parameters.items() if name != "use_sim_time"})
    return re.sub(r"\s+", " ", run.out), parameters


def test_a_sound_tracker_is_described_and_needs_nothing(cli):
    type_name, fill = PUBLISHERS["autoware_tracked"]
    text, parameters = examine(cli, tracks=[message(type_name, **fill(t - 0.08, t)) for t in TIMES])
    for fact in (
        *(f"type {type_name}", "frame 'odom'", "rate 10 Hz", "delay 0.08 s", "ids 1 track"),
        *("classes person (100%)", "sizes 0.6 m across", "speeds 1 m/s", "Nothing looks wrong"),
        "m as the positions' z",
    ):
        assert fact in text
    assert not parameters


@pytest.mark.parametrize(
    ("yaw", "speed", "cause", "remedy"),
    [(2.0, 1.0, "another frame", "header"), (0.0, 3.6, "km/h", "ignore")],
)
def test_a_wrong_twist_gets_its_cause_and_a_remedy_that_works(cli, yaw, speed, cause, remedy):
    text, parameters = examine(cli, tracks=[odometry(t, "a", t, 0, yaw, speed) for t in TIMES])
    assert cause in text and parameters["velocity_frame"] == remedy
    assert "Nothing looks wrong" in examine(cli, f"bag --velocity-frame {remedy}")[0]


def test_a_twist_relative_to_the_driving_robot_is_recognised(cli):
    moves = [transform(t - 0.5, "odom", "base_link", t, 0) for t in 100 + np.arange(40) / 10]
    still = [odometry(t, "a", 110 - t, 0, speed=-1.0, frame="base_link") for t in TIMES]
    text, parameters = examine(cli, tracks=still, tf=moves)
    assert "transformed to 'odom'" in text and parameters["velocity_frame"] == "relative"


def test_markers_numbered_by_list_position_are_measured_by_position(cli):
    def drawing(t, order):
        bodies = [{"pose": pose(t, 3 * y), "scale": xyz(0.5, 0.5, 1.7)} for y in order]
        drawn = [marker(t, 3, "person", id, **body) for id, body in enumerate(bodies)]
        return message("visualization_msgs/msg/MarkerArray", markers=drawn)

    rng = np.random.default_rng(0)
    text, _ = examine(cli, tracks=[drawing(t, rng.permutation(5)) for t in TIMES])
    assert "not to be believed; linked by position into 5 track(s)" in text
    assert "speeds 1 m/s by" in text and "Nothing looks wrong" in text
    assert "--relink" in cli("replay bag --steps 1").err
    relinked = cli("replay bag --steps 1 --relink")
    assert "of 5 tracks" in relinked.out and "m/s" not in relinked.err


@pytest.mark.parametrize(
    ("stamp", "scale", "said", "parameter"),
    [
        (lambda t: t - 1.5, 1, "older than track_timeout", "track_timeout"),
        (lambda t: t - 90, 1, "another clock", "use_sim_time"),
        (lambda t: t, 1, "set latency", "obstacle_radius"),
        (lambda t: t, 100, "unit must be metres", "obstacle_radius"),
    ],
)
def test_clocks_and_units_are_looked_at(cli, stamp, scale, said, parameter):
    text, parameters = examine(cli, tracks=[odometry(stamp(t), "a", scale * t, 0) for t in TIMES])
    assert said in text and parameter in parameters


def test_the_flags_that_leave_out_become_parameters(cli):
    tracks = [odometry(t, id, t, y) for t in TIMES for y, id in enumerate(["a", "ego"])]
    text, parameters = examine(cli, "bag --ignore-ids ego", tracks=tracks)
    assert "30 report(s) were left out by ignore_ids" in text and parameters["ignore_ids"] == "ego"


def test_a_track_file_is_examined_with_its_readers_warnings(cli):
    assert "Nothing looks wrong" in examine(cli, "walkers.csv")[0]
    rows = [f"{1.5 * k},{i},{200 * k},{300 * i},person" for k in range(9) for i in range(3)]
    Path("slow.csv").write_text("\n".join(["t,id,x,y,class", *rows]))
    text, parameters = examine(cli, "slow.csv")
    assert "x_cm" in text and parameters["track_timeout"] > 3


def test_a_track_file_obeys_the_flags_that_can_apply_to_it(cli):
    rows = [
        f"{k / 10},{id},{k / 10},{id},9,0,{kind}"
        for k in range(30)
        for id, kind in enumerate("abc")
    ]
    Path("mixed.csv").write_text("\n".join(["t,id,x,y,vx,vy,class", *rows]))
    flags = "--ignore-ids 0 --ignore-classes B --velocity-frame ignore --max-height 2"
    text, _ = examine(cli, f"mixed.csv {flags}")
    assert "60 row(s) are left out" in text and "velocities not stated" in text
    assert "max_height applies only to bags" in text


def test_a_misspelt_bag_is_not_taken_for_a_topic(cli):
    Path("bags").mkdir()
    assert "bags/monday" in cli("doctor bags/monday").error


def test_numbered_classes_are_asked_for_until_they_are_named(cli):
    type_name, fill = PUBLISHERS["depthai"]
    text, _ = examine(cli, tracks=[message(type_name, **fill(t, t)) for t in TIMES])
    assert "none given; linked by position into 1 track" in text and "'15=car'" in text
    text, parameters = examine(cli, "bag --class-models 15=person")
    assert "unknown" not in text and parameters["class_models"] == "15=person"


def test_motion_that_the_model_does_not_expect_is_named_as_the_node_names_it(cli):
    turns = [
        (t, i, 3 * i + 2 * np.exp(1.9j * t)) for t in np.arange(150) / 5 for i in range(0, 40, 2)
    ]
    rows = [f"{t},{i},{z.real},{z.imag}" for t, i, z in turns]
    Path("rides.csv").write_text("\n".join(["t,id,x,y", *rows]))
    assert re.search("wrong place|at its limit", examine(cli, "rides.csv")[0])


@pytest.mark.parametrize("command", ["replay", "evaluate"])
def test_the_other_commands_name_wrong_velocities_too(cli, command):
    rows = [f"{0.4 * k:.1f},{i},{0.56 * k:.2f},{3 * i},5.04,0" for k in range(16) for i in range(3)]
    Path("fast.csv").write_text("\n".join(["t,id,x,y,vx,vy", *rows]))
    assert "in km/h" in cli(f"{command} fast.csv --steps 5").err
