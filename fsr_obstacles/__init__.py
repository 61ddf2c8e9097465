"""Keep-out sets for moving obstacles, by forward stochastic reachability.

Each name is imported on first use, so that the node can limit BLAS threads before NumPy loads.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fsr_obstacles.dynamics.models import switched_linear, time_varying, unicycle
    from fsr_obstacles.dynamics.noise import CustomNoise, Exponential, Gaussian, Laplace, Uniform
    from fsr_obstacles.dynamics.obstacle import Obstacle
    from fsr_obstacles.dynamics.simulate import simulate
    from fsr_obstacles.dynamics.system import System
    from fsr_obstacles.errors import FsrError, FsrWarning
    from fsr_obstacles.evaluation import evaluate
    from fsr_obstacles.forecast import Forecast
    from fsr_obstacles.geometry.bodies import (
        Ball,
        Body,
        Box,
        Disc,
        Ellipse,
        Polygon,
        Polytope,
        combined,
    )
    from fsr_obstacles.geometry.polytopes import contains
    from fsr_obstacles.io.model_file import load_model, save_model
    from fsr_obstacles.io.scenario import load_scenario
    from fsr_obstacles.io.track_file import read_tracks
    from fsr_obstacles.keepout.minkowski import minkowski
    from fsr_obstacles.keepout.occupancy import (
        occupancy,
        occupancy_bound,
        occupancy_grid,
        occupancy_peak,
    )
    from fsr_obstacles.keepout.projection import projection, projection_bracket
    from fsr_obstacles.keepout.tight import tight
    from fsr_obstacles.playback import replay
    from fsr_obstacles.predictor import Predictor, Status
    from fsr_obstacles.reach.measure import density, probability
    from fsr_obstacles.reach.mixture import Mixture
    from fsr_obstacles.reach.propagate import distribution, distribution_by_mode, positions
    from fsr_obstacles.reach.sets import confidence_region, level_set, reach_set
    from fsr_obstacles.settings import Settings
    from fsr_obstacles.tracking.fit import fit
    from fsr_obstacles.tracking.track import Track

_MODULES = {
    "dynamics.models": "switched_linear time_varying unicycle",
    "dynamics.noise": "CustomNoise Exponential Gaussian Laplace Uniform",
    "dynamics.obstacle": "Obstacle",
    "dynamics.simulate": "simulate",
    "dynamics.system": "System",
    "errors": "FsrError FsrWarning",
    "evaluation": "evaluate",
    "forecast": "Forecast",
    "geometry.bodies": "Ball Body Box Disc Ellipse Polygon Polytope combined",
    "geometry.polytopes": "contains",
    "io.model_file": "load_model save_model",
    "io.scenario": "load_scenario",
    "io.track_file": "read_tracks",
    "keepout.minkowski": "minkowski",
    "keepout.occupancy": "occupancy occupancy_bound occupancy_grid occupancy_peak",
    "keepout.projection": "projection projection_bracket",
    "keepout.tight": "tight",
    "playback": "replay",
    "predictor": "Predictor Status",
    "reach.measure": "density probability",
    "reach.mixture": "Mixture",
    "reach.propagate": "distribution distribution_by_mode positions",
    "reach.sets": "confidence_region level_set reach_set",
    "settings": "Settings",
    "tracking.fit": "fit",
    "tracking.track": "Track",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}

__all__ = [
    "Ball",
    "Body",
    "Box",
    "CustomNoise",
    "Disc",
    "Ellipse",
    "Exponential",
    "Forecast",
    "FsrError",
    "FsrWarning",
    "Gaussian",
    "Laplace",
    "Mixture",
    "Obstacle",
    "Polygon",
    "Polytope",
    "Predictor",
    "Settings",
    "Status",
    "System",
    "Track",
    "Uniform",
    "combined",
    "confidence_region",
    "contains",
    "density",
    "distribution",
    "distribution_by_mode",
    "evaluate",
    "fit",
    "level_set",
    "load_model",
    "load_scenario",
    "minkowski",
    "occupancy",
    "occupancy_bound",
    "occupancy_grid",
    "occupancy_peak",
    "positions",
    "probability",
    "projection",
    "projection_bracket",
    "reach_set",
    "read_tracks",
    "replay",
    "save_model",
    "simulate",
    "switched_linear",
    "tight",
    "time_varying",
    "unicycle",
]

if not TYPE_CHECKING:  # A type checker that saw this would accept any misspelt name.

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return value


def __dir__() -> list[str]:
    return list(__all__)
