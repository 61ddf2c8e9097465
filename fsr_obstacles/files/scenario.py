"""Scenario files: obstacles with known dynamics, a robot, and what to predict."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fsr_obstacles.dynamics.models import switched_linear, unicycle
from fsr_obstacles.dynamics.noise import Exponential, Gaussian, Laplace, Noise, Uniform
from fsr_obstacles.dynamics.obstacle import Obstacle
from fsr_obstacles.dynamics.system import System
from fsr_obstacles.errors import warn
from fsr_obstacles.files.text_file import PathLike
from fsr_obstacles.files.yaml_entry import Entry
from fsr_obstacles.files.yaml_file import read_document
from fsr_obstacles.geometry.bodies import Body, Box, Disc, Ellipse, Polygon
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.tracking.reports import MAX_COORDINATE

VERSION = 1
ALPHA_ZERO = (
    "at 0 the keep-out set is the whole plane, which polygons can't express; "
    "use a small chance such as 1e-6"
)

_SWITCHING = ("transition", "switch_every", "initial_mode")
_DISTRIBUTIONS: dict[str, tuple[Callable[..., Noise], tuple[str, ...], tuple[str, ...]]] = {
    "gaussian": (Gaussian, ("mean", "std"), ()),
    "uniform": (Uniform, ("low", "high"), ()),
    "exponential": (Exponential, ("scale",), ("loc",)),
    "laplace": (Laplace, ("scale",), ("loc",)),
}


@dataclass(frozen=True)
class Scenario:
    """A loaded scenario. `Predictor(settings).predict_obstacles(obstacles, robot)` predicts it."""

    settings: Settings
    obstacles: tuple[Obstacle, ...]
    robot: Body | None


def load_scenario(path: PathLike) -> Scenario:
    """Read a scenario file. Raises `FileError`, naming the line and the key."""
    document = read_document(path)
    top = Entry(document, "", document.data)
    _check_version(top)
    keys = top.mapping(
        ("dt", "steps", "obstacles"), ("alpha", "risk_budget", "max_pieces", "robot", "version")
    )
    settings = _settings(top, keys)
    obstacles: dict[str, Obstacle] = {}
    for entry in keys["obstacles"].sequence():
        obstacle = _obstacle(entry, settings.dt)
        if obstacles.setdefault(obstacle.id, obstacle) is not obstacle:
            raise document.error(f"{entry.field}.id", f"'{obstacle.id}' is already taken")
    point = "robot" not in keys or keys["robot"].value == {"disc": 0}
    return Scenario(settings, tuple(obstacles.values()), None if point else _body(keys["robot"]))


def _check_version(top: Entry) -> None:
    """Comes first, because a newer file may well have keys that we don't know."""
    if isinstance(top.value, dict) and top.value.get("version") is not None:
        entry = Entry(top.document, "version", top.value["version"])
        if entry.whole() > VERSION:
            raise entry.error(
                f"this file has format {entry.whole()}, but this release reads only up to "
                f"{VERSION}; upgrade fsr_obstacles"
            )
        if entry.whole() < 1:
            raise entry.error("must be 1 or more")


def _settings(top: Entry, keys: dict[str, Entry]) -> Settings:
    names = ("dt", "steps", "alpha", "risk_budget", "max_pieces")
    values: dict[str, Any] = {name: keys[name].number() for name in names if name in keys}
    if "alpha" not in values and not values.get("risk_budget"):
        raise top.error("the key 'alpha' is missing; give it, or a 'risk_budget' above 0")
    if values.get("alpha") == 0:
        raise keys["alpha"].error(ALPHA_ZERO)
    with top.blamed():
        return Settings(**values)


def _obstacle(entry: Entry, dt: float) -> Obstacle:
    keys = entry.mapping(("id", "shape", "state"), ("covariance", "unicycle", "linear"))
    if ("unicycle" in keys) == ("linear" in keys):
        raise entry.error("needs exactly one of the keys 'unicycle' and 'linear'")
    body = _body(keys["shape"])
    system = _unicycle(keys["unicycle"], dt) if "unicycle" in keys else _linear(keys["linear"])
    covariance = keys["covariance"].matrix() if "covariance" in keys else None
    state = keys["state"].vector()
    if any(abs(coordinate) > MAX_COORDINATE for coordinate in state[:2]):
        raise keys["state"].error(f"the position must be within {MAX_COORDINATE:g} m of the origin")
    with entry.blamed():
        return Obstacle(keys["id"].name(), body, system, state, covariance)


def _body(entry: Entry) -> Body:
    kind, size = entry.one_of(("disc", "box", "ellipse", "polygon"))
    with size.blamed():
        if kind == "disc":
            return Disc(size.number())
        if kind == "polygon":
            return Polygon(size.matrix(2))
        return (Box if kind == "box" else Ellipse)(*size.vector(2))


def _distribution(entry: Entry) -> Noise:
    kind, parameters = entry.one_of(_DISTRIBUTIONS)
    build, required, optional = _DISTRIBUTIONS[kind]
    with parameters.blamed():
        return build(
            **{key: e.number() for key, e in parameters.mapping(required, optional).items()}
        )


def _switching(keys: dict[str, Entry]) -> dict[str, Any]:
    return {
        name: keys[name].matrix() if name == "transition" else keys[name].whole()
        for name in _SWITCHING
        if name in keys
    }


def _unicycle(entry: Entry, dt: float) -> System:
    keys = entry.mapping(("heading", "speed", "turn_rates"), _SWITCHING)
    heading, speed = keys["heading"].number(), _distribution(keys["speed"])
    rates = keys["turn_rates"].vector()
    for key, angles in (("heading", [heading]), ("turn_rates", rates)):
        if abs(largest := max(angles, key=abs, default=0.0)) > 4 * math.pi:
            warn(str(keys[key].error(f"{largest:g} looks like degrees, but is read as radians")))
    with entry.blamed():
        return unicycle(dt=dt, heading=heading, speed=speed, turn_rates=rates, **_switching(keys))


def _linear(entry: Entry) -> System:
    keys = entry.mapping(("modes", "noise"), _SWITCHING)
    modes = [
        {
            key: part.vector() if key == "drift" else part.matrix()
            for key, part in mode.mapping(("A", "F"), ("drift",)).items()
        }
        for mode in keys["modes"].sequence()
    ]
    noise = [_distribution(entry) for entry in keys["noise"].sequence()]
    with entry.blamed():
        return switched_linear(modes=modes, noise=noise, **_switching(keys))
