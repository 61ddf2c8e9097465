"""The names and units that track files give their columns."""

import math
import re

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
# Names that count only where no column has a usual one. They may come with `FILLERS`.
_LIKELY_NAMES = {
    "t": "elapsed epoch unix utc clock timesec stampsec stampsecs",
    "frame": "fr framenr",
    "id": "persid pid tid tracklet trackletid trackno name",
    "x": "",
    "y": "",
    "length": "sizex dimx dimensionsx scalex",
    "width": "sizey dimy dimensionsy scaley",
    "radius": "",
    "yaw": "heading hdg theta orientation rotation rotationz rotz yawz",
    "class": "cls classid typeid categoryid labelid classlabel classtype",
}
FILLERS = re.compile(
    "field|header|msg|pose|obj|object|track|agent|actor|target|vehicle|obstacle|body|v|name|str"
    "|angle|world|global|map|sim|simulation|ros|unix|epoch|elapsed|rel|relative|abs|absolute"
)
# Words that get a warning when their column is not used.
TELLING_WORDS = {
    "t": "time timestamp stamp date clock seconds",
    "yaw": "yaw heading orientation rotation rot angle direction dir bearing course azimuth theta "
    "phi qz",
    "class": "class type label category cat kind",
    "radius": "radius r diameter size extent",
    "length": "length len l",
    "width": "width",
}
PIXEL_WORDS = {"px", "pix", "pixel", "pixels", "img", "image", "bb", "bbox", "u"}
ROLES = {name: role for role, names in NAMES.items() for name in names.split()}
LIKELY_ROLES = {
    name: role for role, names in _LIKELY_NAMES.items() for name in f"{NAMES[role]} {names}".split()
}


def _units(*sizes: tuple[float, str]) -> dict[str, float]:
    return {name: per_si for per_si, names in sizes for name in names.split()}


# How many of each unit make one second, metre, metre per second or radian.
_TIME = _units(
    (1, "s sec secs second seconds utc"),
    (1e3, "ms msec millis milliseconds"),
    (1e6, "us \u03bcs usec micros microseconds"),
    (1e9, "ns nsec nanos nanoseconds"),
)
_LENGTH = _units(
    (1, "m metre metres meter meters"),
    (100, "cm centimetres centimeters"),
    (1e3, "mm millimetres millimeters"),
    (1 / 0.3048, "ft feet"),
)
_SPEED = _units(
    (1, "m/s mps ms"),
    (100, "cm/s"),
    (1e3, "mm/s"),
    (3.6, "km/h kmh kph"),
    (1 / 0.44704, "mph"),
    (1 / 0.3048, "ft/s"),
)
_ANGLE = _units((1, "rad radians"), (180 / math.pi, "deg degrees \u00b0"))
UNITS = {
    "t": _TIME,
    **dict.fromkeys(("x", "y", "radius", "length", "width"), _LENGTH),
    **dict.fromkeys(("vx", "vy"), _SPEED),
    "yaw": _ANGLE,
}
