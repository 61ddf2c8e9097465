"""What the names and units in a track file's header mean."""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches

from fsr_obstacles.errors import suggestion

# Each role's usual names, in lower case and without separators. The first is our own.
NAMES = {
    "t": "t time timestamp stamp ts seconds secs sec datetime",
    "frame": "frame frames frameid framenumber framenum frameno frameindex frameidx",
    "id": "id trackid track trackingid trackerid objectid objid personid person pedestrianid "
    "pedestrian pedid ped agentid agent obstacleid targetid vehicleid uuid",
    "x": "x posx xpos positionx xposition px xcenter centerx xcentre centrex worldx xworld",
    "y": "y posy ypos positiony yposition py ycenter centery ycentre centrey worldy yworld",
    "vx": "vx velx xvel velocityx xvelocity",
    "vy": "vy vely yvel velocityy yvelocity",
    "radius": "radius",
    "length": "length",
    "width": "width",
    "yaw": "yaw psi",
    "class": "class kind type label category classification agenttype objecttype",
}
_ROLES = {name: role for role, names in NAMES.items() for name in names.split()}


def _units(*sizes: tuple[float, str]) -> dict[str, float]:
    return {name: per_si for per_si, names in sizes for name in names.split()}


# How many of each unit make one second, metre, metre per second or radian.
_TIME = _units(
    (1, "s sec secs second seconds utc"),
    (1e3, "ms msec millis milliseconds"),
    (1e6, "us \u03bcs usec micros microseconds"),
    (1e9, "ns nsec nanos nanoseconds"),
)
_LENGTH = _units((1, "m metre metres meter meters"), (100, "cm"), (1e3, "mm"), (1 / 0.3048, "ft"))
_SPEED = _units((1, "m/s mps ms"), (100, "cm/s"), (1e3, "mm/s"), (3.6, "km/h kmh kph"))
_ANGLE = _units((1, "rad radians"), (180 / math.pi, "deg degrees \u00b0"))
UNITS = {
    "t": _TIME,
    **dict.fromkeys(("x", "y", "radius", "length", "width"), _LENGTH),
    **dict.fromkeys(("vx", "vy"), _SPEED),
    "yaw": _ANGLE,
}

_BRACKETED = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")
_SUFFIXED = re.compile(r"(.*?)(?:[ _]in)?[ _/]+([^ _]+)")


@dataclass(frozen=True)
class Column:
    """A column that we use. `unit` is as written, or empty."""

    role: str
    index: int
    name: str
    unit: str = ""


def recognise(name: str, index: int) -> Column | None:
    """The meaning of one header cell such as `Track ID`, `x [mm]` or `timestamp_ms`."""
    text = unicodedata.normalize("NFKC", name).lower()
    if bracketed := _BRACKETED.fullmatch(text):
        role = _ROLES.get(_squeeze(bracketed[1]))
        return Column(role, index, name, bracketed[2].strip()) if role else None
    if role := _ROLES.get(_squeeze(text)):
        return Column(role, index, name)
    if suffixed := _SUFFIXED.fullmatch(text):
        role = _ROLES.get(_squeeze(suffixed[1]), "")
        if suffixed[2] in UNITS.get(role, ()):
            return Column(role, index, name, suffixed[2])
    return None


def missing_roles(roles: set[str]) -> list[str]:
    """Which of the columns that every file needs are absent."""
    present = roles | {"t"} if "frame" in roles else roles
    return [role for role in ("t", "id", "x", "y") if role not in present]


def describe_missing(role: str, header: list[str]) -> str:
    """Say that a column is missing, and which header cell may have been meant for it."""
    for index, name in enumerate(header):
        hint = suggestion(_squeeze(name.lower()), NAMES[role].split())
        if hint.endswith("?") and not recognise(name, index):
            return f"there is no column '{role}', and '{name[:40]}' is unknown; {hint}"
    found = ", ".join(filter(None, header))[:200]
    return f"there is no column '{role}' among {found}; a track file needs t, id, x and y"


def doubts(header: list[str], roles: set[str]) -> Iterator[str]:
    """What is ignored although it seems meant to give a body or a class."""
    wanted = [role for role in ("radius", "length", "width", "yaw", "class") if role not in roles]
    for name in header[:1000]:
        for role in get_close_matches(_squeeze(name.lower()), wanted, 1, 0.8):
            yield f"the column '{name[:40]}' is ignored; did you mean '{role}'?"
    if ("length" in roles) != ("width" in roles):
        yield "a box needs both of the columns length and width, so the one given is ignored"


def _squeeze(name: str) -> str:
    return re.sub(r"[\W_]", "", name)
