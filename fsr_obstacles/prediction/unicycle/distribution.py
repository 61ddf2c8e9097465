"""The distribution of tracks under a `UnicycleModel`."""

from dataclasses import replace

import numpy as np

from fsr_obstacles.base.arrays import Complexes, Floats, Ints, Records
from fsr_obstacles.geometry.bodies import Disc
from fsr_obstacles.geometry.pieces import Pieces
from fsr_obstacles.keepout.live.sets import MARGIN, NORMALS, corners
from fsr_obstacles.keepout.methods import keep_out
from fsr_obstacles.prediction.distribution import TERMS
from fsr_obstacles.prediction.start import infer_start, rolling_heading
from fsr_obstacles.prediction.unicycle.moments import RATES
from fsr_obstacles.prediction.unicycle.tables import Tables
from fsr_obstacles.reach.mixture import Mixture
from fsr_obstacles.tracking.footprint import Footprints

_NO_HEADING = 0.05  # m/s; below it only a box shows the heading
_HISTORY = 1.0  # s after which a track's own turn chooses its initial mode
_BETWEEN = float(np.cos(np.pi / len(NORMALS)))  # the least cosine from a direction to a normal
_NEGLIGIBLE = 1e-4  # a bound on the occupancy that is not worth refining


class UnicycleDistribution:
    """A `Distribution` whose sets come from `tables`, or from Chernoff's bound until they can.

    The arguments are those of `ModeDistribution`. A box counts as the disc around it. Each of
    the S sets is worked on in its track's own axes.
    """

    stride = 1

    def __init__(
        self, tables: Tables, states: Records, times: Floats, bodies: Footprints, scale: Floats
    ) -> None:
        self._tables, model, dynamics = tables, tables.model, tables.model.unicycle
        tables.earn(float(states["since"][0] + times[0, 0]))
        states, given = states.copy(), ~np.isnan(states["report"]["velocity"])
        states["noise"] += model.filter_noise**2 * states["lag"]
        states["noise"][given] = 0.0
        start = infer_start(
            states,
            position_std=model.position_std,
            velocity_std=model.velocity_std,
            standing_time=model.standing_time,
        )
        boxed, oriented = rolling_heading(states["report"], start.speed * start.heading)
        slow = start.speed < _NO_HEADING
        start = replace(start, heading=np.where(slow, boxed, start.heading))
        nearest = np.abs(start.turn[:, None] - np.array(dynamics.turn_rates)).argmin(axis=1)
        seen = (states["report"]["stamp"] - states["began"] >= _HISTORY) & (start.turn != 0)
        modes = np.where(seen, nearest, dynamics.initial_mode)
        round_ = slow & ~oriented

        # The unicycle starts up to one of its steps early, so that a whole number of them fits.
        steps = np.maximum(np.ceil(times / dynamics.dt - 1e-6), 0).astype(int)
        early = np.where(
            np.abs(times - steps * dynamics.dt) < 1e-6 * dynamics.dt, 0, times - steps * dynamics.dt
        )
        pace, heading = start.speed[:, None] + dynamics.speed_noise.mean, start.heading[:, None]
        origins = start.position[:, None] + early * pace * heading * ~round_[:, None]
        drift = np.zeros(steps.shape, complex)
        for mode in np.unique(modes).tolist():
            drift[modes == mode] = tables.futures[mode].moments.mean(steps[modes == mode])
        self.mean = origins + pace * drift * heading * ~round_[:, None]

        count = steps.shape[1] - 1
        xx, xy, yy = start.covariance(np.abs(times[:, 1:]))
        middle, lean = (xx + yy) / 2, ((xx - yy) / 2 + 1j * xy) * heading.conj() ** 2
        self._covariance = np.array([middle + lean.real, lean.imag, middle - lean.real]).reshape(
            3, -1
        )
        self._steps: Ints = steps[:, 1:].ravel()
        self._origins: Complexes = origins[:, 1:].ravel()
        self._drift: Complexes = drift[:, 1:].ravel()
        # With no heading, the early start lies along each possible one, and so not in the origin.
        self._setback: Floats = (early * pace * round_[:, None])[:, 1:].ravel()
        radii = bodies.radius + np.hypot(bodies.half_length, bodies.half_width)
        self._modes, self._speeds = modes.repeat(count), start.speed.repeat(count)
        self._headings, self._radii = start.heading.repeat(count), radii.repeat(count)
        self._round = round_.repeat(count)

    def tight_sets(self, alpha: Floats, deadline: float) -> tuple[Pieces, int]:
        tables = self._tables
        keys, faster = tables.keys(
            self._modes, self._steps, self._speeds, self._radii, self._covariance, alpha
        )
        keys[self._round] = -1
        tables.fill(keys, deadline)
        stored = tables.has(keys)
        (near,), (rest,) = np.nonzero(stored), np.nonzero(~stored)
        origins = self._origins + faster * self._drift * self._headings
        placed = tables.place(keys[near], origins[near], self._headings[near])
        placed = placed._replace(sets=near[placed.sets])
        if len(rest):
            placed = Pieces.merge([placed, self._hulls(rest, alpha[rest])])
        return placed, int((~stored & ~self._round).sum())

    def paper_sets(self, method: str, part: slice, alpha: Floats) -> Pieces | None:
        index = part.start
        if (mixture := self._mixture(index)) is None:
            return None
        body = Disc(self._radii[index] + MARGIN)
        local = Pieces.from_lists([keep_out(mixture, body, float(alpha[0]), method, 1)])
        world = self._origins[index] + self._headings[index] * (local.vertices @ [1, 1j])
        return local._replace(vertices=world[:, None].view(float))

    def risk(self, paths: Complexes, factors: Floats) -> Floats:
        from fsr_obstacles.keepout.occupancy import occupancy_bound

        risk, logs = np.zeros(len(paths)), self._log_moments(np.arange(len(factors)))
        for index, factor in enumerate(factors):
            local = (paths[:, index % paths.shape[1]] - self._origins[index]) / self._headings[
                index
            ]
            if self._round[index]:
                gaps = _BETWEEN * np.abs(local)[:, None] - self._radii[index]
                exponent = (logs[index] - gaps[..., None] * RATES).min(axis=2).max(axis=1)
            else:
                gaps = (local[:, None] * NORMALS.conj()).real - self._radii[index]
                exponent = (logs[index] - gaps[..., None] * RATES).min(axis=(1, 2))
            bound = np.exp(np.minimum(exponent, 0.0))
            if (near := bound > _NEGLIGIBLE).any() and (mixture := self._mixture(index)):
                points = np.column_stack([local.real, local.imag])[near]
                exact = occupancy_bound(mixture, Disc(self._radii[index]), points)
                bound[near] = np.minimum(bound[near], exact)
            risk += factor * bound
        return risk

    def draw(self, sets: Ints, count: int, rng: np.random.Generator) -> Complexes:
        dynamics, index = self._tables.model.unicycle, sets.repeat(count)
        turns = np.exp(1j * dynamics.dt * np.array(dynamics.turn_rates))
        limits = np.cumsum(dynamics.transition, axis=1)[:, :-1]
        xx, xy, yy = self._covariance[:, index]
        a, b = rng.standard_normal((2, len(index)))
        lean = xy / np.sqrt(xx + 1e-300)
        place = np.sqrt(xx) * a + 1j * (lean * a + np.sqrt(np.maximum(yy - lean**2, 0)) * b)
        mode, steps, speeds = self._modes[index], self._steps[index], self._speeds[index]
        ahead = dynamics.dt * np.exp(2j * np.pi * rng.random(len(index)) * self._round[index])
        place += ahead * self._setback[index] / dynamics.dt
        for step in range(steps.max(initial=0)):
            place += ahead * (
                (speeds + dynamics.speed_noise.sample(rng, len(index))) * (step < steps)
            )
            ahead *= turns[mode]
            if step and step % dynamics.switch_every == 0:
                mode = (rng.random((len(index), 1)) >= limits[mode]).sum(axis=1)
        return (self._origins[index] + place * self._headings[index]).reshape(-1, count)

    def noise_terms(self, sets: Ints) -> Floats:
        return np.zeros((len(sets), TERMS, 0))

    def _mixture(self, index: int) -> Mixture | None:
        if self._round[index]:
            return None
        covariance = self._covariance[[[0, 1], [1, 2]], index]
        future = self._tables.futures[self._modes[index]]
        return future.mixture(int(self._steps[index]), float(self._speeds[index]), covariance)

    def _log_moments(self, sets: Ints) -> Floats:
        """(n, normals, rates) bounds on log E exp(θ n·x), with the start's own error.

        With no heading, that error is taken at its largest in every direction.
        """
        logs = np.empty((len(sets), len(NORMALS), len(RATES)), np.float32)
        for mode in np.unique(self._modes[sets]).tolist():
            own = self._modes[sets] == mode
            moments = self._tables.futures[mode].moments
            logs[own] = moments.at(self._steps[sets[own]], self._speeds[sets[own]])
        if (setback := self._setback[sets, None]).any():
            logs += (setback * NORMALS.real).astype(np.float32)[..., None] * RATES
        xx, xy, yy = self._covariance[:, sets, None]
        lean = (xx - yy) / 2 - 1j * xy
        lean = np.where(self._round[sets, None], np.abs(lean), (lean * NORMALS**2).real)
        logs += ((xx + yy) / 2 + lean).astype(np.float32)[..., None] * (0.50001 * RATES * RATES)
        return logs

    def _hulls(self, sets: Ints, alpha: Floats) -> Pieces:
        """Chernoff's bound: P(n·x >= c) < alpha if c > (log E exp(θ n·x) - log alpha) / θ."""
        logs = self._log_moments(sets)
        logs -= np.log(alpha).astype(np.float32)[:, None, None]
        logs /= RATES
        reach = logs.min(axis=2).T.astype(float)
        reach += 1e-5 * np.abs(reach) + self._radii[sets] + MARGIN
        reach = np.where(self._round[sets], reach.max(axis=0) / _BETWEEN, reach)
        world = self._origins[sets, None] + corners(reach) * self._headings[sets, None]
        return Pieces(world.reshape(-1, 1).view(float), np.full(len(sets), len(NORMALS)), sets)
