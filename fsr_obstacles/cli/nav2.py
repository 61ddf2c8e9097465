"""The command `nav2`: a copy of a Nav2 parameter file with our settings merged in."""

import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path

from fsr_obstacles.errors import FileError, InvalidValueError
from fsr_obstacles.files.output import check_output, write_whole
from fsr_obstacles.ros.nav2_merge import merge_into_nav2
from fsr_obstacles.ros.parameter_file import read_parameter_file


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("params_file", type=Path, help="your Nav2 parameter file; it is only read")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FILE", help="where to write the result"
    )
    parser.add_argument("--guard", action="store_true", help="send the commands through the guard")
    parser.add_argument(
        "--collision-monitor",
        action="store_true",
        help="make the Collision Monitor brake for the zones",
    )
    parser.add_argument("--namespace", default="", help="Nav2's namespace, if it has one")


def run(args: Namespace) -> None:
    check_output(args.output, [args.params_file])
    namespace = args.namespace.strip("/")
    files = {
        "nav2.yaml": True,
        "nav2_guard.yaml": args.guard,
        "nav2_collision_monitor.yaml": args.collision_monitor,
    }
    theirs = read_parameter_file(args.params_file)
    try:
        text, changes = merge_into_nav2(theirs, filter(files.get, files), namespace)
    except InvalidValueError as error:
        raise FileError(f"{args.params_file}: {error}") from None
    with write_whole(args.output) as path:
        heading = f"# Written by `fsr-obstacles nav2` from {args.params_file.name}.\n"
        path.write_text(heading + text, encoding="utf-8")

    print(*changes or ["Nothing needed changing."], sep="\n")
    words = ["ros2 launch fsr_obstacles keepout.launch.py nav2:=true"]
    words += ["guard:=true"] * args.guard + [f"namespace:={namespace} tf:=tf"] * bool(namespace)
    words += [f"params_file:={shlex.quote(str(args.output))}"]
    print(f"\nWrote {args.output}. Start Nav2 with it, and then:\n  {' '.join(words)}")
