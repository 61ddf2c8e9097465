# The package's exports. `__init__.py` reads this list, and so do editors and type checkers.

from fsr_obstacles.dynamics.models import (
    switched_linear as switched_linear,
    time_varying as time_varying,
    unicycle as unicycle,
)
from fsr_obstacles.dynamics.noise import (
    CustomNoise as CustomNoise,
    Exponential as Exponential,
    Gaussian as Gaussian,
    Laplace as Laplace,
    Uniform as Uniform,
)
from fsr_obstacles.dynamics.obstacle import Obstacle as Obstacle
from fsr_obstacles.dynamics.simulate import simulate as simulate
from fsr_obstacles.dynamics.system import System as System
from fsr_obstacles.errors import FsrError as FsrError, FsrWarning as FsrWarning
from fsr_obstacles.files.model_file import load_model as load_model, save_model as save_model
from fsr_obstacles.files.scenario import load_scenario as load_scenario
from fsr_obstacles.geometry.bodies import (
    Ball as Ball,
    Body as Body,
    Box as Box,
    Disc as Disc,
    Ellipse as Ellipse,
    Polygon as Polygon,
    Polytope as Polytope,
    combined as combined,
)
from fsr_obstacles.geometry.polytopes import contains as contains
from fsr_obstacles.keepout.minkowski import minkowski as minkowski
from fsr_obstacles.keepout.occupancy import (
    occupancy as occupancy,
    occupancy_bound as occupancy_bound,
    occupancy_grid as occupancy_grid,
    occupancy_peak as occupancy_peak,
)
from fsr_obstacles.keepout.projection import (
    projection as projection,
    projection_bracket as projection_bracket,
)
from fsr_obstacles.keepout.tight import tight as tight
from fsr_obstacles.planning.floor import Floor as Floor
from fsr_obstacles.planning.guard import guard as guard
from fsr_obstacles.planning.settings import GuardSettings as GuardSettings
from fsr_obstacles.prediction.fitting.fit import fit as fit
from fsr_obstacles.prediction.forecast import Forecast as Forecast
from fsr_obstacles.prediction.settings import Settings as Settings
from fsr_obstacles.prediction.status import Status as Status
from fsr_obstacles.predictor import Predictor as Predictor
from fsr_obstacles.reach.measure import density as density, probability as probability
from fsr_obstacles.reach.mixture import Mixture as Mixture
from fsr_obstacles.reach.propagate import (
    distribution as distribution,
    distribution_by_mode as distribution_by_mode,
    positions as positions,
)
from fsr_obstacles.reach.sets import (
    confidence_region as confidence_region,
    level_set as level_set,
    reach_set as reach_set,
)
from fsr_obstacles.recordings.evaluation import evaluate as evaluate
from fsr_obstacles.recordings.replay import replay as replay
from fsr_obstacles.recordings.track_file import read_tracks as read_tracks
from fsr_obstacles.tracking.track import Track as Track
