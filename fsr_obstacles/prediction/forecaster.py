"""The forecaster of one motion model: its distributions, their sets, and its calibration."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from fsr_obstacles.base.arrays import Complexes, Floats, Ints, Records
from fsr_obstacles.geometry import probes
from fsr_obstacles.geometry.pieces import Pieces
from fsr_obstacles.prediction.calibration import Calibration
from fsr_obstacles.prediction.distribution import Distribution, sets_by_method
from fsr_obstacles.prediction.evidence import Evidence, is_predictable
from fsr_obstacles.prediction.forecast import Predictions
from fsr_obstacles.prediction.groups import behaviour
from fsr_obstacles.prediction.mode_distribution import ModeDistribution
from fsr_obstacles.prediction.scorekeeper import Scorekeeper, score
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.prediction.tally import PREDICTABLE, Tally
from fsr_obstacles.prediction.unicycle.distribution import UnicycleDistribution
from fsr_obstacles.prediction.unicycle.model import Model, UnicycleModel
from fsr_obstacles.prediction.unicycle.tables import Tables
from fsr_obstacles.tracking.classes import Categories
from fsr_obstacles.tracking.footprint import Footprints
from fsr_obstacles.tracking.velocity import LOST_VARIANCE, is_lost


class TrackDistribution(NamedTuple):
    """N tracks of one model with their distribution, and the (N T,) shares of alpha for it."""

    rows: Ints
    states: Records
    behaviours: Ints
    bodies: Footprints
    distribution: Distribution
    shares: Floats
    rebuild: Callable[[Ints, Records], Distribution]  # for some of them, from other states


def default_radii(model: Model, categories: Categories, settings: Settings) -> Floats:
    """By category: the radius of a track that has no size."""
    own = [category.radius * (model.version > 1) for category in categories.all]
    return np.maximum(own, model.radius or settings.obstacle_radius)


class Forecaster:
    """The predictor of the tracks that have one model, which learns from how that turns out.

    `earlier` is the forecaster being replaced; what still applies is taken over from it.
    """

    def __init__(
        self,
        model: Model,
        settings: Settings,
        categories: Categories,
        earlier: "Forecaster | None" = None,
    ) -> None:
        self.model, self._settings = model, settings
        self._radii = default_radii(model, categories, settings)
        self._ahead = settings.dt * np.arange(settings.steps + 1)
        self._knots = np.unique(np.ceil(settings.steps / np.array([8, 4, 2, 1])).astype(int)) - 1
        learnt = earlier.calibration if earlier and earlier.model == model else None
        self.calibration: Calibration = Calibration(
            self._ahead[1:][self._knots], self._ahead[1:], len(self._radii), learnt
        )
        self._build: Callable[[Records, Floats, Footprints, Floats], Distribution]
        if isinstance(model, UnicycleModel):
            tables = Tables(model, self._ahead[-1] + settings.track_timeout, settings.max_pieces)
            self._build, self._modes = partial(UnicycleDistribution, tables), 0
        else:
            self._build = partial(ModeDistribution, model, method=settings.method)
            self._modes = len(model.components["weight"])
        self.forget_pending()

    def forget_pending(self) -> None:
        self._scorekeeper = Scorekeeper(self._knots, self._settings.dt, self._modes)
        self._evidence = Evidence(self._ahead[1:][self._knots])

    def distribution(self, table: Records, rows: Ints, now: float) -> TrackDistribution:
        """The distribution of these rows of the table, from `now` on."""
        states = table.take(rows)
        behaviours, bodies = behaviour(states), self._bodies(states)
        if self._settings.calibrate:
            factors = self.calibration.at(states["category"], behaviours)
        else:
            factors = np.ones((3, len(rows), self._settings.steps))

        def build(some: Ints | slice, own: Records) -> Distribution:
            times = (now - own["since"])[:, None] + self._ahead
            grown = Footprints(*(each[some] for each in bodies)).grown(self._settings.robot_radius)
            return self._build(own, times, grown, factors[:2, some])

        distribution, shares = build(slice(None), states), factors[2].ravel()
        return TrackDistribution(rows, states, behaviours, bodies, distribution, shares, build)

    def sets(
        self, table: Records, tracks: TrackDistribution, now: float, alpha: float, deadline: float
    ) -> Predictions:
        """The keep-out sets. A sample of them is kept for scoring, and marked in the table."""
        rows, states, behaviours, bodies, distribution, shares, _ = tracks
        thresholds = alpha * shares
        tight, loose = distribution.tight_sets(thresholds, deadline)
        kept = self._scorekeeper.keep(now, states, behaviours, distribution, tight, alpha, shares)
        table["sampled"][rows[kept]] = now
        method = self._settings.method
        pieces, substituted = sets_by_method(distribution, method, thresholds, tight, deadline)
        if len(lost := np.flatnonzero(is_lost(states["report"]))):
            pieces = Pieces.merge([pieces, self._stand_ins(tracks, lost, thresholds)])
        return Predictions(
            pieces,
            _points(distribution.mean),
            _points(distribution.mean[:, :1] + bodies.outlines()),
            partial(_risk, distribution, 1 / shares),
            distribution.draw,
            states,
            substituted,
            min(loose, substituted) if method != "tight" else loose,
        )

    def learn(self, table: Records, now: float, tally: Tally) -> None:
        """Compare past forecasts with where the tracks have since been seen, and calibrate."""
        if not (outcome := self._scorekeeper.settle(table, now)):
            return
        scored, rows = outcome
        states, block = table.take(rows), probes.stack(scored["set"])
        bodies = self._bodies(states).grown(self._settings.robot_radius)
        scores = score(block, scored["mean"], scored["draws"], scored["truth"], bodies)
        groups = np.where(is_predictable(states), PREDICTABLE, scored["behaviour"])
        tally.add(scored["category"], groups, scores)
        scored["hits"], scored["set"] = scores.hits, None
        if (
            len(usable := self._evidence.release(table, scored, rows, now))
            and self._settings.calibrate
        ):
            self.calibration.learn(usable)

    def _bodies(self, states: Records) -> Footprints:
        return Footprints.of(states["report"], self._radii[states["category"]])

    def _stand_ins(self, tracks: TrackDistribution, lost: Ints, thresholds: Floats) -> Pieces:
        """A huge variance empties a set, but may only mean "unknown": keep the place out too."""
        states, steps = tracks.states[lost], self._settings.steps
        states["report"]["position_covariance"] = (LOST_VARIANCE, 0.0, LOST_VARIANCE)
        index = (lost[:, None] * steps + np.arange(steps)).ravel()
        pieces, _ = tracks.rebuild(lost, states).tight_sets(thresholds[index], -np.inf)
        return pieces._replace(sets=index[pieces.sets])


def _points(points: Complexes) -> Floats:
    return np.ascontiguousarray(points)[..., None].view(float)


def _risk(distribution: Distribution, factors: Floats, paths: Floats) -> Floats:
    """Calibration has found the model's figures to be low by up to `factors`."""
    return distribution.risk(paths.clip(-1e9, 1e9) @ [1, 1j], factors)
