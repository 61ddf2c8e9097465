"""Run the real node against a simulated crowd over DDS, and report what came back."""

import argparse
import sys
from pathlib import Path

from fsr_obstacles.errors import FsrError
from fsr_obstacles.ros.demo.picture import draw
from fsr_obstacles.ros.demo.session import run_session
from fsr_obstacles.ros.demo.summary import summarise


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m fsr_obstacles.ros.demo", description=__doc__)
    parser.add_argument("folder", type=Path, help="where to leave demo.gif and demo.png")
    parser.add_argument("--seconds", type=int, default=10, choices=range(3, 61), metavar="3..60")
    arguments = parser.parse_args()

    try:
        arguments.folder.mkdir(parents=True, exist_ok=True)
        print(f"Running keepout_node on a simulated crowd for {arguments.seconds} s...", flush=True)
        session = run_session(arguments.seconds)
        print(summarise(session), flush=True)
        animation, still = arguments.folder / "demo.gif", arguments.folder / "demo.png"
        draw(session.cycles, animation, still)
    except (FsrError, OSError) as error:
        print(f"The demo failed: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    print(f"Drew the received messages in {animation} and {still}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
