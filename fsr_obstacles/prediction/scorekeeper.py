"""Keeps a sample of past forecasts until the tracks show what really happened."""

import numpy as np

from fsr_obstacles.base.arrays import Bools, Floats, Ints, Records
from fsr_obstacles.keepout.centred.batch import Batch
from fsr_obstacles.keepout.centred.sets import VERTICES
from fsr_obstacles.prediction.outlook import Outlook
from fsr_obstacles.tracking.footprint import Footprints
from fsr_obstacles.tracking.velocity import is_moving

_PERIOD = 0.39  # s between samples of one track; closer ones would say the same again
_PATIENCE = 0.6  # s past its time after which a forecast can no longer be scored


class Scorekeeper:
    """Samples the forecasts of one model at `steps` (indices into the horizon)."""

    def __init__(self, steps: Ints, dt: float, modes: int) -> None:
        self._steps, self._ahead = steps, (steps + 1) * dt
        self._period = max(_PERIOD, self._ahead[-1] / 10)
        self._type = np.dtype(
            [
                ("due", float),
                ("serial", int),
                ("knot", int),  # index into `steps`
                ("moving", int),
                ("centre", complex),
                ("heading", complex),
                ("weights", np.float32, (modes,)),
                ("start", np.float32, (2,)),  # variance along and across the heading
                ("wander", np.float32, (2, modes)),
                ("probes", np.complex64, (VERTICES,)),  # on the set's edge, from the centre
                ("body", np.float32, (4,)),  # a footprint that includes the robot
                ("alpha", float),  # as promised
                ("caution", float),  # the share of alpha that the set was computed for
            ]
        )
        self._waiting: Records = np.zeros(0, self._type)

    def wanted(self, states: Records, now: float) -> Bools:
        """Which of these tracks are due for another sample."""
        return ~(np.abs(now - states["sampled"]) < self._period)

    def put_by(
        self,
        now: float,
        tracks: Ints,
        states: Records,
        outlook: Outlook,
        batch: Batch,
        sets: tuple[Floats, Bools],
        alpha: float,
        caution: Floats,
    ) -> None:
        """Remember the forecasts of `tracks`, which index the outlook. `caution` is per law."""
        count = len(self._steps)
        track, knot = tracks.repeat(count), np.tile(np.arange(count), len(tracks))
        step = self._steps[knot]
        law = track * outlook.centre.shape[1] + step
        new = np.empty(len(law), self._type)
        new["due"], new["knot"] = now + self._ahead[knot], knot
        new["serial"], new["moving"] = states["serial"][track], is_moving(states)[track]
        new["centre"], new["heading"] = outlook.centre[track, step], outlook.heading[track]
        new["weights"] = outlook.weights[:, track].T
        new["wander"] = outlook.wander[:, :, track, step].transpose(2, 0, 1)
        new["start"] = outlook.start_variances(track, step).T
        corners = sets[0][law].view(complex)[..., 0] - new["centre"][:, None]
        # The middle of an edge is as near as a planner may come. An empty set lets it go anywhere.
        new["probes"] = (corners + np.roll(corners, 1, axis=1)) * (0.5 * sets[1][law, None])
        new["body"] = np.array([batch.radius[law], *batch.half_size[:, law], batch.yaw[law]]).T
        new["alpha"], new["caution"] = alpha, caution[law]
        self._waiting = np.concatenate([self._waiting, new], dtype=self._type)

    def settle(self, states: Records, now: float) -> tuple[Records, Floats, Floats] | None:
        """Forecasts whose outcome is in: their records, errors (2, n) and shares of probes hit."""
        (due,) = np.nonzero(self._waiting["due"] <= now + 1e-3)
        if not len(due):
            return None
        times, serials = self._waiting["due"][due], self._waiting["serial"][due]
        known, rows = np.zeros(len(due), bool), np.zeros(len(due), int)
        if len(states):
            order = np.argsort(states["serial"])
            rows = order.take(np.searchsorted(states["serial"][order], serials), mode="clip")
            past = states["since"][rows] - times
            known = (states["serial"][rows] == serials) & (past > -1e-3) & (past < _PATIENCE)
        done = known | (now - times > 2 * _PATIENCE)
        if not done.any():
            return None
        scored = self._waiting[due[known]]
        self._waiting = np.delete(self._waiting, due[done])
        if not known.any():
            return None
        rows = rows[known]
        truth = states["report"]["position"][rows] - states["velocity"][rows] * past[known]
        miss = truth - scored["centre"]
        error = miss / scored["heading"]
        hits = Footprints(*scored["body"].T).touch(scored["probes"] - miss[:, None], 0.0)
        return scored, np.array([error.real, error.imag]), hits.mean(axis=1)
