"""The `guard_node` executable."""

import sys
from typing import Any

from fsr_obstacles.ros.executable import run

_USAGE = """\
usage: guard_node [--ros-args [-r cmd_vel_smoothed:=TOPIC] [-p NAME:=VALUE]... [--params-file FILE]]

Passes velocity commands from cmd_vel_smoothed to cmd_vel_guarded, and slows, waits or steps aside
when they lead into a keep-out set. The node is named fsr_guard. Its parameters are listed in the
package's config/keepout.yaml."""


def main(args: list[str] | None = None) -> int:
    """Run until SIGINT or SIGTERM, then stop the robot. Returns 2 if the node can't start."""
    return run("guard_node", _USAGE, _node, args)


def _node() -> Any:
    from fsr_obstacles.ros.guard.node import GuardNode

    return GuardNode()


if __name__ == "__main__":
    sys.exit(main())
