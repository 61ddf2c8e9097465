"""The prediction cycle. `Cycle.predict` is the whole method: tracks, distribution, sets."""

import math
import time
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Ints
from fsr_obstacles.dynamics.obstacle import Obstacle
from fsr_obstacles.geometry.bodies import Body
from fsr_obstacles.keepout.live.line_bound import prepare
from fsr_obstacles.prediction.forecast import Forecast, assemble
from fsr_obstacles.prediction.forecaster import Forecaster
from fsr_obstacles.prediction.obstacles import predict_obstacles
from fsr_obstacles.prediction.settings import Settings, named_classes
from fsr_obstacles.prediction.status import Status
from fsr_obstacles.prediction.tally import Tally
from fsr_obstacles.prediction.unicycle.model import Model
from fsr_obstacles.tracking.classes import Categories
from fsr_obstacles.tracking.table import TrackTable
from fsr_obstacles.tracking.track import Track


class Cycle:
    """The prediction cycle: tracks, their distributions, and their keep-out sets.

    `load_models` turns the models that the settings name into objects. `Predictor` gives it the
    reader of presets and model files.
    """

    def __init__(
        self, settings: Settings, load_models: Callable[[Settings], Sequence[Model]]
    ) -> None:
        self._load_models = load_models
        self._table, self._categories = TrackTable(), Categories()
        self._forecasters: Sequence[Forecaster] = ()
        self._tally = Tally(self._categories.names)
        self._live = self._left_out = self._substituted = self._loose = 0
        self.configure(settings)

    @property
    def settings(self) -> Settings:
        return self._settings

    def configure(self, settings: Settings) -> None:
        """Change the settings and keep the tracks. If a model can't be loaded, nothing changes."""
        models, categories = self._load_models(settings), Categories(named_classes(settings))
        same = categories.all == self._categories.all
        earlier = iter(self._forecasters if same else ())
        self._forecasters = [
            Forecaster(model, settings, categories, next(earlier, None)) for model in models
        ]
        if not same:
            renamed = np.array([categories.index(name) for name in self._categories.names])
            self._table.states["category"] = renamed[self._table.states["category"]]
        self._categories, self._tally = categories, Tally(categories.names, self._tally.scored)
        self._tunings = np.array([model.tuning() for model in models])[categories.models]
        self._settings, self._table.timeout = settings, settings.track_timeout

    def update(self, tracks: Iterable[Track]) -> list[str]:
        """Take in any number of reports, and return the id under which each is predicted.

        A bad report is repaired, or set aside and left out of the result: see `status`.
        """
        prepare()
        return self._table.update(tracks, self._categories, self._tunings)

    def remove(self, ids: Iterable[str], *, source: str | None = None) -> None:
        """Stop predicting these tracks, or those that `source` calls so, until reported again."""
        self._table.hide([ids] if isinstance(ids, str) else ids, source)

    def reset(self) -> None:
        """Forget all tracks, as when time jumps back. What calibration has learnt stays."""
        self._table.drop(np.ones(len(self._table.ids), bool))
        self._live = self._left_out = self._substituted = self._loose = 0
        for forecaster in self._forecasters:
            forecaster.forget_pending()

    def predict(
        self,
        now: float,
        *,
        ids: Iterable[str] | None = None,
        robot: ArrayLike | None = None,
        time_limit: float | None = None,
    ) -> Forecast:
        """The sets at `now + step * dt`, with each track carried on from its own stamp.

        Args:
            now: In seconds, on the clock of the tracks' stamps.
            ids: Predict only these tracks.
            robot: Its position, by default the origin. Past `max_tracks`, the tracks that will
                pass nearest to it are kept, and `status.left_out` counts the others.
            time_limit: Seconds after which the sets that are left come from method `tight`.
        """
        deadline = math.inf if time_limit is None else time.monotonic() + time_limit
        now = float(checks.array("now", now))
        rows = self._tracks_to_predict(now, ids, robot)
        settings, states = self._settings, self._table.states
        alpha = settings.alpha_for(self._live)
        models = self._categories.models[states["category"][rows]]

        names, shares = [], []
        for index, forecaster in enumerate(self._forecasters):
            forecaster.learn(states, now, self._tally)
            if len(own := rows[models == index]):
                distribution = forecaster.distribution(states, own, now)
                shares.append(forecaster.sets(states, distribution, now, alpha, deadline))
                names += [self._table.ids[row] for row in own.tolist()]

        self._substituted = sum(share.substituted_sets for share in shares)
        self._loose = sum(share.loose_sets for share in shares)
        return assemble(now, settings.dt, settings.steps, alpha, names, shares)

    def predict_obstacles(
        self, obstacles: Iterable[Obstacle], robot: Body | None = None
    ) -> Forecast:
        """The sets, from time 0, of planar obstacles that bring their own dynamics and bodies.

        `robot` is the robot's body, by default a point. One step of a system counts as `dt`.
        """
        obstacles, settings = list(obstacles), self._settings
        alpha = settings.alpha_for(len(obstacles))
        shares = predict_obstacles(obstacles, robot, alpha, settings)
        names = [obstacle.id for obstacle in obstacles]
        return assemble(0.0, settings.dt, settings.steps, alpha, names, shares)

    @property
    def status(self) -> Status:
        problems = self._table.problems
        active = [each.calibration for each in self._forecasters if self._settings.calibrate]
        scales = [scale for each in active if (scale := each.largest_scale) is not None]
        return Status(
            tracks=self._live,
            left_out=self._left_out,
            repaired=problems.repaired,
            set_aside=problems.set_aside,
            out_of_order=problems.out_of_order,
            jumps=problems.jumps,
            last_problem=problems.last,
            scored=self._tally.scored,
            **self._tally.worst()._asdict(),
            error_scale=max(scales, default=1.0),
            substituted_sets=self._substituted,
            loose_sets=self._loose,
            calibration_saturated=any(each.saturated for each in active),
            findings=self._table.screening.findings,
        )

    def _tracks_to_predict(
        self, now: float, ids: Iterable[str] | None, robot: ArrayLike | None
    ) -> Ints:
        settings, table = self._settings, self._table
        rows = table.live(now)
        self._live = len(rows)
        if ids is not None:
            rows = np.intersect1d(rows, table.rows([ids] if isinstance(ids, str) else ids))
        self._left_out = max(len(rows) - settings.max_tracks, 0)
        if not self._left_out:
            return rows
        place = 0j if robot is None else complex(*checks.array("robot", robot, 2))
        clearance = table.clearance(rows, now, place, settings.dt * settings.steps)
        return np.sort(rows[np.argsort(clearance, kind="stable")[: settings.max_tracks]])
