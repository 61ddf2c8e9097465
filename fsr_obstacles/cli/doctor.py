"""The command `doctor`: what a tracker reports, what looks wrong, and what to set."""

import os
import re
import textwrap
import warnings
from argparse import ArgumentParser, Namespace
from pathlib import Path

from fsr_obstacles.base import checks
from fsr_obstacles.cli import options
from fsr_obstacles.errors import FsrWarning, UnsupportedError
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.recordings.bag import read_bag
from fsr_obstacles.recordings.bag_storage import is_bag
from fsr_obstacles.recordings.examination import TRIALS, Examination
from fsr_obstacles.recordings.naming import without_ids
from fsr_obstacles.tracking.recording import Recording

_TOPIC = re.compile(r"/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", re.ASCII)
_WIDTH = 92
_FILE_HEAD = """\
# Save this as FILE. Launch with keepout_params_file:=FILE, or give the node --params-file FILE.
fsr_obstacles:
  ros__parameters:"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("tracks", help=f"{options.RECORDING}, or a live topic")
    parser.add_argument(
        "--seconds",
        type=float,
        default=10.0,
        metavar="S",
        help="how long to listen to a live topic (default: 10)",
    )
    options.add_settings(parser, ("model", "class_models", "obstacle_radius", "track_timeout"))
    options.add_reading(parser)


def run(args: Namespace) -> None:
    settings, examination = options.live_settings(args), Examination()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FsrWarning)
        recording = _read(args, settings, examination)
    examination.problems += [str(w.message) for w in caught if w.category is FsrWarning]
    if recording:
        examination.add_tracks(without_ids(recording) if args.relink else recording, settings)
    elif not examination.problems:
        examination.problems.append("no obstacle was reported: try again with somebody in view")
    _print(args.tracks, examination)


def _read(args: Namespace, settings: Settings, examination: Examination) -> Recording:
    """A name that could be a topic's is taken for one, unless there is such a file."""
    source, inputs, timeout = args.tracks, options.input_settings(args), settings.track_timeout
    if not os.path.lexists(source) and _TOPIC.fullmatch(source) and not _in_a_folder(source):
        seconds = checks.number("--seconds", args.seconds, 0.5, 3600)
        try:
            from fsr_obstacles.ros.inputs.listening import listen
        except ImportError as error:
            raise UnsupportedError(
                f"{source}: there is no such file, and listening to a topic needs ROS 2 ({error}): "
                "source its setup file"
            ) from None
        heard = listen(source, seconds, args.frame_id, inputs, timeout, TRIALS)
        examination.add_messages(heard.type_name, heard.frame_id, heard.reader, timeout)
        examination.problems += heard.problems
        return Recording.of(heard.tracks).in_order()
    if is_bag(source):
        reading = read_bag(source, args.topic, args.frame_id, inputs, TRIALS)
        examination.facts["topic"] = reading.topic
        examination.add_messages(reading.type_name, reading.frame_id, reading.reader, timeout)
        return reading.recording
    examination.facts["type"] = "a track file, which has no frame and no delay"
    return options.read_recording(Path(source), args)


def _in_a_folder(source: str) -> bool:
    """As a misspelt bag is."""
    return (folder := os.path.dirname(source)) not in ("", "/") and os.path.isdir(folder)


def _print(source: str, examination: Examination) -> None:
    print(f"Understood from {source}:")
    for heading, text in examination.facts.items():
        print(f"  {heading:<11}{text}")
    if not examination.problems:
        print("\nNothing looks wrong.")
    for title, lines in (("Looks wrong", examination.problems), ("Remarks", examination.remarks)):
        if lines:
            print(f"\n{title}:")
        for line in lines:
            print("  -", "\n    ".join(textwrap.wrap(line, _WIDTH, break_long_words=False)))
    if examination.parameters:
        print(f"\nParameters to set:\n{_FILE_HEAD}")
    elif not examination.problems:
        print("\nThe node's default parameters suit this tracker.")
    for name, (value, reason) in examination.parameters.items():
        print(f"    {name}: {value}  # {reason}")
