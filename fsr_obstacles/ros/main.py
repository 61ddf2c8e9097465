"""The `keepout_node` executable."""

import sys
from typing import Any

from fsr_obstacles.ros.executable import run

_USAGE = """\
usage: keepout_node [--ros-args [-r tracks:=TOPIC] [-p NAME:=VALUE]... [--params-file FILE]]

Publishes where the robot must not be, from a tracker's topic. The node is named fsr_obstacles.
Its parameters are listed in the package's config/keepout.yaml."""


def main(args: list[str] | None = None) -> int:
    """Run until SIGINT or SIGTERM, then clear the grids. Returns 2 if the node can't start."""
    return run("keepout_node", _USAGE, _node, args)


def _node() -> Any:
    from fsr_obstacles.ros.node import KeepoutNode

    return KeepoutNode()


if __name__ == "__main__":
    sys.exit(main())
