import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from fsr_obstacles.cli.main import COMMANDS

ROOT = Path(__file__).parents[2]


def start(*arguments, **streams):
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(ROOT), *sys.path])}
    command = [sys.executable, *arguments]
    return subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True, **streams)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("predcit forklift.yaml", "did you mean 'predict'?"),
        ("predict", "required: scenario"),
        ("predict absent.yaml", "absent.yaml: can't be read"),
        ("predict walkers.csv", "walkers.csv: is a recording, not a scenario; use 'replay'"),
        ("predict forklift.yaml --dt 0.1", "the scenario file says that"),
        ("predict forklift.yaml --method minkowsky", "--method: 'minkowsky' is unknown; did you"),
        ("predict forklift.yaml --alpha 0", "whole plane"),
        ("predict forklift.yaml --alpha 0.1 --risk-budget 0.1", "not allowed with"),
        ("replay forklift.yaml", "forklift.yaml, line 3: found no header"),
        ("replay short.csv --aplha 0.1", "did you mean '--alpha'?"),
        ("replay short.csv walkers.csv", "one argument too many"),
        ("replay short.csv --steps 1000000000", "--steps: must be from 1 to 1000"),
        ("replay short.csv --robot-radius nan", "--robot-radius: must be"),
        ("replay short.csv --frame-rate 0", "--frame-rate: must be"),
        ("replay short.csv --model pedestrain", "did you mean 'pedestrian'?"),
        ("replay short.csv --at 1", "--plot, which is not given"),
        ("evaluate short.csv --plot no/such.png", "there is no folder no"),
    ],
)
def test_a_mistake_gets_one_line(cli, command, message):
    assert message in cli(command).error


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_in_the_manual(cli, command):
    flags = set(re.findall(r"(?<=[ \[])--[a-z-]+[a-z]\b(?!-)", cli(f"{command} --help").out))
    manual = (ROOT / "docs" / "cli.md").read_text("utf-8")
    assert len(flags) > 4 and {flag for flag in flags if f"`{flag}" not in manual} == set()


def test_a_reader_that_stops_early_causes_no_error(cli):
    arguments = ("-m", "fsr_obstacles", "replay", "walkers.csv", "--json")
    with start(*arguments, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith('{"t": 0.0')
        process.stdout.close()
        assert "Error" not in process.stderr.read() and process.wait(60) == 0


def test_a_full_disk_is_an_error(cli):
    arguments = ("-m", "fsr_obstacles", "replay", "short.csv", "--steps", "1")
    with open("/dev/full", "w") as full, start(*arguments, stdout=full) as process:
        assert process.stderr.read().endswith("standard output: No space left on device\n")
        assert process.wait(60) == 1


def test_a_replay_loads_neither_ros_nor_what_only_pictures_and_bags_need(cli):
    code = (
        "import sys; from fsr_obstacles.cli.main import main;"
        "assert main(['replay', 'short.csv', '--json', '--steps', '1']) == 0;"
        "assert not {'rclpy', 'matplotlib', 'rosbags'} & set(sys.modules)"
    )
    with start("-c", code, stdout=subprocess.DEVNULL) as process:
        assert process.wait(60) == 0, process.stderr.read()
