"""Checks that ROS and the libraries are new enough. They import none of them."""

import os
import re
from importlib import metadata

from fsr_obstacles.errors import UnsupportedError

_BEFORE_JAZZY = (
    "ardent",
    "bouncy",
    "crystal",
    "dashing",
    "eloquent",
    "foxy",
    "galactic",
    "humble",
    "iron",
)
_LEAST_VERSIONS = {"numpy": (1, 26), "scipy": (1, 11), "shapely": (2, 0), "matplotlib": (3, 6)}


def refuse_old_ros(missing: Exception | None = None) -> None:
    """Raise `UnsupportedError` if ROS 1 or a ROS 2 before Jazzy is sourced.

    `missing` is the failure to import something that Jazzy has, which shows the same.
    """
    distro = os.environ.get("ROS_DISTRO", "").lower()
    if distro in (*_BEFORE_JAZZY, "melodic", "noetic"):
        raise UnsupportedError(f"ROS 2 Jazzy or later is needed, and this is {distro.title()}")
    if missing:
        raise UnsupportedError(f"ROS 2 Jazzy or later is needed, fully updated ({missing})")


def refuse_old_libraries() -> None:
    """Raise `UnsupportedError` if a library is older than this package needs."""
    for name, least in _LEAST_VERSIONS.items():
        try:
            found = metadata.version(name)
        except metadata.PackageNotFoundError:
            continue
        if tuple(map(int, re.findall(r"\d+", found)[:2])) < least:
            raise UnsupportedError(
                f"{name} {least[0]}.{least[1]} or later is needed, as with ROS 2 Jazzy, and this "
                f"is {found}; install this package with pip in a virtual environment"
            )
