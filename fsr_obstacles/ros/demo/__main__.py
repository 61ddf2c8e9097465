"""Drive a simulated robot through a crowd with the real nodes, and draw what happened."""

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
    parser.add_argument(
        "--seconds",
        type=int,
        choices=range(3, 61),
        metavar="3..60",
        help="draw only so many seconds of the crossing",
    )
    arguments = parser.parse_args()

    try:
        arguments.folder.mkdir(parents=True, exist_ok=True)
        print("Driving through a simulated crowd with keepout_node and guard_node...", flush=True)
        session = run_session()
        animation, still = arguments.folder / "demo.gif", arguments.folder / "demo.png"
        # Drawn first, as the picture of a failure shows its cause.
        draw(session, animation, still, seconds=arguments.seconds)
        print(summarise(session))
    except (FsrError, OSError) as error:
        print(f"The demo failed: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    print(f"Drew both crossings in {animation} and {still}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
