"""Forecasts for the live tracks of one motion model, with that model's calibration."""

from dataclasses import dataclass

import numpy as np

from fsr_obstacles.base.arrays import Floats, Ints, Records
from fsr_obstacles.geometry.pieces import Pieces
from fsr_obstacles.keepout.centred.batch import Batch
from fsr_obstacles.keepout.centred.methods import pieces_by
from fsr_obstacles.keepout.centred.risk import path_risk
from fsr_obstacles.keepout.centred.sets import polygons
from fsr_obstacles.prediction.calibration import Calibration
from fsr_obstacles.prediction.model import MotionModel
from fsr_obstacles.prediction.outlook import Outlook
from fsr_obstacles.prediction.scorekeeper import Scorekeeper
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.tracking.footprint import Footprints
from fsr_obstacles.tracking.velocity import LOST_VARIANCE, Tuning, has_velocity, is_lost, is_moving


@dataclass(frozen=True)
class Part:
    """The share of a forecast that one model made. Fields are as in `Forecast`."""

    pieces: Pieces
    paths: Floats
    bodies: Floats
    laws: Batch
    caution: Floats

    def risk(self, paths: Floats) -> Floats:
        """Calibration has found the model's figures to be low by up to `caution`."""
        return path_risk(self.laws, paths, 1 / self.caution)


class Forecaster:
    """`earlier` is the forecaster being replaced; what still applies is taken over from it."""

    def __init__(
        self, model: MotionModel, settings: Settings, earlier: "Forecaster | None" = None
    ) -> None:
        self.model, self._settings = model, settings
        self._ahead = settings.dt * np.arange(1, settings.steps + 1)
        self._knots = np.unique(np.ceil(settings.steps / np.array([8, 4, 2, 1])).astype(int)) - 1
        learnt = earlier.calibration if earlier and earlier.model == model else None
        self.calibration: Calibration = Calibration(self._ahead[self._knots], learnt)
        self.forget_pending()

    @property
    def tuning(self) -> Tuning:
        """The model's, with the filter made as quick as this site has proved to need."""
        return self.model.tuning(self.calibration.nearest_scale if self._settings.calibrate else 1)

    def forget_pending(self) -> None:
        self._scorekeeper = Scorekeeper(self._knots, self._settings.dt, len(self.model.modes))

    def score(self, states: Records, now: float) -> None:
        """Compare past forecasts with where the tracks have since been seen."""
        if outcome := self._scorekeeper.settle(states, now):
            self.calibration.count(outcome[0]["moving"], outcome[2])
            if self._settings.calibrate:
                self.calibration.learn(*outcome)

    def forecast(
        self, table: Records, rows: Ints, now: float, alpha: float, deadline: float
    ) -> Part:
        """Forecast these rows of the table, and mark in it those that were put by for scoring."""
        settings, states = self._settings, table[rows]
        factors = np.ones((3, len(rows), settings.steps))
        if settings.calibrate:
            factors *= self.calibration.at(self._ahead)[:, is_moving(states).astype(int)]
        scale, caution = factors[:2], factors[2].ravel()
        age = now - states["since"]
        outlook = Outlook(self.model, states, age[:, None] + self._ahead)
        bodies = Footprints.of(states["report"], self.model.radius or settings.obstacle_radius)
        laws = outlook.batch(scale, bodies, settings.robot_radius)
        thresholds = alpha * caution
        sets = polygons(laws, thresholds)
        if (lost := is_lost(states["report"])).any():
            near = states.copy()
            near["report"]["position_covariance"][lost] = (LOST_VARIANCE, 0.0, LOST_VARIANCE)
            instead = Outlook(self.model, near, age[:, None] + self._ahead)
            other = polygons(instead.batch(scale, bodies, settings.robot_radius), thresholds)
            sets = np.where(sets[1][:, None, None], sets[0], other[0]), sets[1] | other[1]

        (sample,) = np.nonzero(self._scorekeeper.wanted(states, now) & has_velocity(states))
        if len(sample):
            self._scorekeeper.put_by(now, sample, states, outlook, laws, sets, alpha, caution)
            table["sampled"][rows[sample]] = now

        present = states["position"] + age * states["velocity"]
        paths = np.concatenate([present[:, None], outlook.centre], axis=1)
        outlines = present[:, None] + bodies.outlines()
        return Part(
            pieces_by(settings.method, laws, thresholds, sets, deadline),
            paths[..., None].view(float),
            outlines[..., None].view(float),
            laws,
            caution,
        )
