"""Tracks or modelled obstacles in, keep-out sets out."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Floats, Ints
from fsr_obstacles.dynamics.obstacle import Obstacle
from fsr_obstacles.geometry.bodies import Body
from fsr_obstacles.geometry.pieces import Pieces
from fsr_obstacles.keepout.centred.line_bound import prepare
from fsr_obstacles.prediction.calibration import observed_rate
from fsr_obstacles.prediction.forecast import Forecast
from fsr_obstacles.prediction.forecaster import Forecaster
from fsr_obstacles.prediction.model import MotionModel
from fsr_obstacles.prediction.obstacles import obstacle_risk, obstacle_sets
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.tracking.classes import Categories
from fsr_obstacles.tracking.findings import Finding
from fsr_obstacles.tracking.table import TrackTable
from fsr_obstacles.tracking.track import Track


@dataclass(frozen=True, kw_only=True)
class Status:
    """How a predictor is faring.

    Attributes:
        tracks: Live at the last forecast.
        left_out: Of those, how many were not predicted because of `max_tracks`.
        repaired: Reports so far that were kept with a part replaced.
        set_aside: Reports so far that were of no use.
        out_of_order: Reports so far that were older than their track's latest.
        jumps: Times so far that a track jumped, and its velocity was estimated afresh.
        last_problem: Why a report was last repaired or set aside.
        scored: Past predictions compared with what then happened.
        hit_rate: How often a robot on the edge of those sets would have been touched, with
            recent ones counting most: the highest among classes, standing and moving. It should
            be below alpha. None until one is scored.
        error_scale: The largest factor that calibration has put on a model's errors.
        calibration_saturated: Calibration is at its limit, so the promise may not be holding.
        findings: A sentence on each thing that has looked wrong with the ids, the velocities or
            the timing of a tracker.
    """

    tracks: int
    left_out: int
    repaired: int
    set_aside: int
    out_of_order: int
    jumps: int
    last_problem: str
    scored: int
    hit_rate: float | None
    error_scale: float
    calibration_saturated: bool
    findings: tuple[Finding, ...] = ()


class Cycle:
    """The prediction cycle: tracks, their distributions, and their keep-out sets.

    `load_models` turns the models that the settings name into objects. `Predictor` gives it the
    reader of presets and model files.
    """

    def __init__(
        self, settings: Settings, load_models: Callable[[Settings], Sequence[MotionModel]]
    ) -> None:
        self._load_models = load_models
        self._table, self._categories = TrackTable(), Categories()
        self._forecasters: Sequence[Forecaster] = ()
        self._live = self._left_out = 0
        self.configure(settings)

    @property
    def settings(self) -> Settings:
        return self._settings

    def configure(self, settings: Settings) -> None:
        """Change the settings and keep the tracks. If a model can't be loaded, nothing changes."""
        models = self._load_models(settings)
        earlier: Sequence[Forecaster | None] = self._forecasters or [None] * len(models)
        self._forecasters = [
            Forecaster(model, settings, old) for model, old in zip(models, earlier, strict=True)
        ]
        self._settings, self._table.timeout = settings, settings.track_timeout

    def update(self, tracks: Iterable[Track]) -> list[str]:
        """Take in any number of reports, and return the id under which each is predicted.

        A bad report is repaired, or set aside and left out of the result: see `status`.
        """
        prepare()
        tunings = np.array([each.tuning for each in self._forecasters])
        return self._table.update(tracks, self._categories, tunings[self._categories.families])

    def remove(self, ids: Iterable[str], *, source: str | None = None) -> None:
        """Stop predicting these tracks, or those that `source` calls so, until reported again."""
        self._table.hide([ids] if isinstance(ids, str) else ids, source)

    def reset(self) -> None:
        """Forget all tracks, as when time jumps back. What calibration has learnt stays."""
        self._table.drop(np.ones(len(self._table.ids), bool))
        self._live = self._left_out = 0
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
        settings, table = self._settings, self._table
        rows = table.live(now)
        alpha = settings.alpha_for(len(rows))
        self._live = len(rows)
        if ids is not None:
            rows = np.intersect1d(rows, table.rows([ids] if isinstance(ids, str) else ids))
        self._left_out = max(len(rows) - settings.max_tracks, 0)
        if self._left_out:
            rows = self._most_urgent(rows, now, robot)

        names, parts = [], []
        for index, forecaster in enumerate(self._forecasters):
            forecaster.score(table.states, now)
            own = rows[self._categories.families[table.states["category"][rows]] == index]
            if len(own):
                names += [table.ids[row] for row in own.tolist()]
                parts.append(forecaster.forecast(table.states, own, now, alpha, deadline))
        return self._forecast(
            now,
            alpha,
            names,
            Pieces.join([(part.pieces, len(part.laws)) for part in parts]),
            [part.paths for part in parts],
            [part.bodies for part in parts],
            [part.risk for part in parts],
        )

    def predict_obstacles(
        self, obstacles: Iterable[Obstacle], robot: Body | None = None
    ) -> Forecast:
        """The sets, from time 0, of planar obstacles that bring their own dynamics and bodies.

        `robot` is the robot's body, by default a point. One step of a system counts as `dt`.
        """
        obstacles, settings = list(obstacles), self._settings
        alpha = settings.alpha_for(len(obstacles))
        sets, paths, outlines = obstacle_sets(obstacles, robot, alpha, settings)
        risks = [partial(obstacle_risk, obstacle, robot) for obstacle in obstacles]
        names = [obstacle.id for obstacle in obstacles]
        return self._forecast(0.0, alpha, names, Pieces.from_lists(sets), paths, outlines, risks)

    @property
    def status(self) -> Status:
        problems = self._table.problems
        calibrations = [each.calibration for each in self._forecasters]
        active = [each for each in calibrations if each.scored and self._settings.calibrate]
        return Status(
            tracks=self._live,
            left_out=self._left_out,
            repaired=problems.repaired,
            set_aside=problems.set_aside,
            out_of_order=problems.out_of_order,
            jumps=problems.jumps,
            last_problem=problems.last,
            scored=sum(each.scored for each in calibrations),
            hit_rate=observed_rate(calibrations),
            error_scale=max((each.largest_scale for each in active), default=1.0),
            calibration_saturated=any(each.saturated for each in active),
            findings=self._table.screening.findings,
        )

    def _most_urgent(self, rows: Ints, now: float, robot: ArrayLike | None) -> Ints:
        place = 0j if robot is None else complex(*checks.array("robot", robot, 2))
        horizon = self._settings.dt * self._settings.steps
        clearance = self._table.clearance(rows, now, place, horizon)
        return np.sort(rows[np.argsort(clearance, kind="stable")[: self._settings.max_tracks]])

    def _forecast(
        self,
        now: float,
        alpha: float,
        ids: Sequence[str],
        pieces: Pieces,
        paths: Sequence[Floats],
        bodies: Sequence[Floats],
        risks: Sequence[Callable[[Floats], Floats]],
    ) -> Forecast:
        steps = self._settings.steps
        obstacle, step = np.divmod(pieces.sets, steps)
        return Forecast(
            time=now,
            dt=self._settings.dt,
            steps=steps,
            alpha=alpha,
            ids=tuple(ids),
            vertices=pieces.vertices,
            starts=np.concatenate([[0], pieces.counts.cumsum()]),
            piece_obstacle=obstacle,
            piece_step=step + 1,
            paths=np.concatenate(paths) if ids else np.zeros((0, steps + 1, 2)),
            bodies=np.concatenate(bodies) if ids else np.zeros((0, 16, 2)),
            _risk=partial(_total_risk, risks),
        )


def _total_risk(risks: Sequence[Callable[[Floats], Floats]], paths: Floats) -> Floats:
    return sum((risk(paths) for risk in risks), np.zeros(len(paths)))
