"""The outcomes of the sets that a predictor made for a recording."""

import numpy as np

from fsr_obstacles.base.arrays import Floats, Ints, Records
from fsr_obstacles.geometry import probes
from fsr_obstacles.prediction.forecast import Forecast, draws, pieces_of, states_of
from fsr_obstacles.prediction.groups import behaviour
from fsr_obstacles.prediction.history import Sightings
from fsr_obstacles.prediction.scorekeeper import DRAWS, PERIOD, score
from fsr_obstacles.tracking.footprint import Footprints
from fsr_obstacles.tracking.velocity import is_moving

_KNOWN = [
    ("step", np.int16),
    ("serial", int),
    ("category", np.int16),
    ("behaviour", np.int8),
    ("moving", bool),
    ("alpha", float),
]
_WAITING = np.dtype(
    [
        *_KNOWN,
        ("due", float),
        ("mean", complex),
        ("heading", complex),
        ("set", object),
        ("draws", complex, DRAWS),
    ]
)
OUTCOME = np.dtype(
    [
        *_KNOWN,
        ("area", np.float32),
        ("hits", np.float32),  # the share of the outline that the obstacle touched
        ("sides", np.int8, (2, 4)),  # probes, and those touched: ahead, left, behind and right
        ("escaped", bool),
        ("expected", np.float32),  # the model's own probability of an escape
    ]
)
_BATCH, _SLICE = 30_000, 2000  # sets that wait before some are settled, and that are probed at once
_PATIENCE = 5.0  # s past its time by which a set's outcome is known, if ever


class Outcomes:
    """A collector of OUTCOME records for `steps` (from 1), at most every PERIOD for each track.

    `radii` are by category, for tracks that have no size.
    """

    def __init__(self, steps: Ints, radii: Floats, robot_radius: float) -> None:
        self._steps, self._radii, self._robot_radius = steps, radii, robot_radius
        self._rng, self._room = np.random.default_rng(0), _BATCH
        self._judged: dict[int, float] = {}
        self._seen: list[Records] = []
        self._waiting, self._done = [np.zeros(0, _WAITING)], [np.zeros(0, OUTCOME)]

    def add(self, forecast: Forecast) -> None:
        """Take the forecast for the tracks that were reported at its time."""
        if not forecast.ids:
            return
        states, now = states_of(forecast), forecast.time
        self._seen.append(Sightings.of(states))
        serials = states["serial"].tolist()
        due = [
            i for i, each in enumerate(serials) if now - self._judged.get(each, -np.inf) >= PERIOD
        ]
        if not due:
            return
        self._judged.update((serials[i], now) for i in due)
        track, step = np.repeat(due, len(self._steps)), np.tile(self._steps, len(due))
        sets, paths = track * forecast.steps + step - 1, forecast.paths @ [1, 1j]
        new = np.zeros(len(sets), _WAITING)
        new["step"], new["due"], new["alpha"] = step, now + step * forecast.dt, forecast.alpha
        new["serial"], new["category"] = states["serial"][track], states["category"][track]
        new["behaviour"], new["moving"] = behaviour(states)[track], is_moving(states)[track]
        new["mean"] = paths[track, step]
        new["heading"] = np.exp(1j * np.angle(new["mean"] - paths[track, 0]))
        new["set"] = np.fromiter(probes.block_of(pieces_of(forecast), sets), object, len(sets))
        new["draws"] = draws(forecast, sets, DRAWS, self._rng)
        self._waiting.append(new)
        self._room -= len(new)
        if self._room < 0:
            self._settle(now - _PATIENCE)

    def result(self) -> Records:
        self._settle(np.inf)
        return np.concatenate(self._done, dtype=OUTCOME)

    def _settle(self, until: float) -> None:
        waiting, sightings = np.concatenate(self._waiting, dtype=_WAITING), Sightings(self._seen)
        ripe = waiting[waiting["due"] <= until]
        self._waiting, self._room = [waiting[waiting["due"] > until]], _BATCH
        # Each track's last sighting stays while any of its sets waits.
        rows, wanted = sightings.rows, self._waiting[0]["serial"]
        last = np.diff(rows["serial"], append=-1) != 0
        self._seen = [
            rows[(rows["stamp"] > until - _PATIENCE) | (last & np.isin(rows["serial"], wanted))]
        ]
        for first in range(0, len(ripe), _SLICE):
            self._done.append(self._score(ripe[first : first + _SLICE], sightings))

    def _score(self, sets: Records, sightings: Sightings) -> Records:
        truth = sightings.position(sets["serial"], sets["due"])
        sets, truth = sets[~np.isnan(truth)], truth[~np.isnan(truth)]
        outcomes = np.zeros(len(sets), OUTCOME)
        if not len(sets):
            return outcomes
        later, block = sightings.nearest(sets["serial"], sets["due"]), probes.stack(sets["set"])
        bodies = Footprints.of(later, self._radii[sets["category"]]).grown(self._robot_radius)
        scores = score(block, sets["mean"], sets["draws"], truth, bodies)
        for name, _ in _KNOWN:
            outcomes[name] = sets[name]
        outcomes["area"], outcomes["hits"] = probes.areas(block), scores.hits
        outcomes["escaped"], outcomes["expected"] = scores.escaped, scores.expected
        bearing = np.angle(
            (scores.probes - sets["mean"][:, None]) * sets["heading"].conj()[:, None]
        )
        side = (np.round(bearing / (np.pi / 2)) % 4)[..., None] == np.arange(4)
        outcomes["sides"] = np.stack([side, side & scores.touched[..., None]], axis=1).sum(axis=2)
        return outcomes
