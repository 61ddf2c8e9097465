"""The likelihood of samples under a model, and its maximisation."""

from collections.abc import Callable

import numpy as np

from fsr_obstacles.base.arrays import Floats, Ints
from fsr_obstacles.prediction.fitting.parameters import Parameters
from fsr_obstacles.prediction.fitting.samples import Samples
from fsr_obstacles.prediction.model import MotionModel
from fsr_obstacles.prediction.modes import mode_parameters, mode_paths, start_keywords
from fsr_obstacles.prediction.start import Start, infer_start

# A set's edge lies where the density, smoothed by the body, is near alpha. Detail that is much
# finer than the body or much rarer than alpha does not move it, and must not take up the modes.
_BLUR = (0.04, 0.15)  # m, at rest and at a walk
_FLOOR = 1e-3  # 1/m², of the density; it also lets a swap of ids count for little
_REDUNDANCY = 8.0  # samples that are worth one independent one
_STEP = 2e-3  # of the differences


class Likelihood:
    """The likelihood of fixed samples, as a function of the model."""

    def __init__(self, samples: Samples, stretch: float) -> None:
        """`stretch` is the tracks' pace over that of walkers. Faster things are larger too."""
        self._samples, self._floor = samples, _FLOOR / stretch
        speeds = np.abs(samples.states["velocity"] - samples.states["swerve"]) / np.sqrt(stretch)
        self._blur = np.interp(speeds, (0.1, 0.5), np.multiply(_BLUR, (1, np.sqrt(stretch)))) ** 2
        self._starts: dict[tuple[float, ...], Start] = {}

    def weights(self, model: MotionModel) -> Floats:
        """(M, n) the relative weight of each component."""
        start = self.start(model)
        return mode_parameters(model.components, np.array(model.speeds), start)["weight"]

    def components(self, model: MotionModel) -> tuple[Floats, Floats]:
        """(M, n) each component's log density at the outcome, and its change of heading."""
        start, t = self.start(model), self._samples.ahead[:, None]
        parameters = mode_parameters(model.components, np.array(model.speeds), start)
        paths = mode_paths(parameters, start, t)
        offsets, turned, noise = paths.offsets[..., 0], paths.turned[..., 0], paths.noise[..., 0]
        truth = (self._samples.later["position"] - start.position) / start.heading
        error = (truth - offsets) * paths.axes[..., 0].conj()
        xx, xy, yy = start.covariance(t)[..., 0]
        lean = (((xx - yy) / 2 - 1j * xy) * start.heading**2).real
        variances = noise + ((xx + yy) / 2 + self._blur + np.array([lean, -lean]))[:, None]
        squares = np.square([error.real, error.imag]) + self._blur
        return -0.5 * ((squares / variances).sum(axis=0) + np.log(variances.prod(axis=0))), turned

    def posterior(self, model: MotionModel) -> tuple[Floats, Floats]:
        """(n,) log likelihoods, and (M, n) the probability of each component given the outcome."""
        weights = self.weights(model)
        joint = weights / weights.sum(axis=0) * np.exp(self.components(model)[0]) / (2 * np.pi)
        density = joint.sum(axis=0) + self._floor
        return np.log(density), joint / density

    def start(self, model: MotionModel) -> Start:
        keywords = start_keywords(model)
        if (key := tuple(keywords.values())) not in self._starts:
            self._starts = {key: infer_start(self._samples.states, **keywords)}
        return self._starts[key]


def maximise(
    likelihood: Likelihood, parameters: Parameters, iterations: int, tick: Callable[[], None]
) -> Floats:
    """The most probable parameters, by damped Newton steps.

    The Hessian is taken to be the sum of the samples' squared scores (Berndt, Hall, Hall and
    Hausman, 1974).
    """

    def cost(free: Floats) -> float:
        away, logs = free - parameters.start, likelihood.posterior(parameters.model(free))[0]
        return float(0.5 * away @ parameters.precision @ away - logs.sum() / _REDUNDANCY)

    free, damping = parameters.start, 30.0
    best = cost(free)
    for _ in range(iterations):
        scores = _scores(likelihood, parameters, free)
        slope = scores.sum(axis=1) / _REDUNDANCY - parameters.precision @ (free - parameters.start)
        held = np.where(slope > 0, free >= parameters.high, free <= parameters.low)
        curvature = scores @ scores.T / _REDUNDANCY + parameters.precision
        before, loose = best, np.ix_(~held, ~held)
        while best == before and damping < 1e6:
            step = np.zeros(len(free))
            step[~held] = np.linalg.solve(
                (curvature + damping * parameters.precision)[loose], slope[~held]
            )
            trial = np.clip(free + step, parameters.low, parameters.high)
            if (value := cost(trial)) < best:
                free, best, damping = trial, value, damping / 2.5
            else:
                damping = 4 * damping + 0.5
        tick()
        if before - best < 0.2:
            break
    return free


def _scores(likelihood: Likelihood, parameters: Parameters, free: Floats) -> Floats:
    """(parameters, n) the slope of each sample's log likelihood.

    A mode's parameters affect only its own components, so one difference serves all the modes.
    """
    model = parameters.model(free)
    logs, given = likelihood.posterior(model)
    weights, densities = likelihood.weights(model), likelihood.components(model)[0]
    surplus = given - given.sum(axis=0) * weights / weights.sum(axis=0)
    owners: Floats = np.eye(len(model.modes)).repeat(
        [1 + any(mode.turn) for mode in model.modes], axis=1
    )
    steps = np.where(free + _STEP <= parameters.high, _STEP, -_STEP)
    steps[parameters.low == parameters.high] = 0.0

    def moved(index: Ints) -> MotionModel:
        return parameters.model(free + steps * np.isin(np.arange(len(free)), index))

    changes: Floats = np.zeros((len(free), len(logs)))
    for key, index in parameters.columns:
        if key.startswith("weight"):
            changes[index] = owners @ (surplus * np.log(likelihood.weights(moved(index)) / weights))
        else:
            change = likelihood.components(moved(index))[0] - densities
            changes[index] = np.dot(owners, given * change)
    for index in parameters.shared[:, None]:
        changes[index] = likelihood.posterior(moved(index))[0] - logs
    return changes * (steps / _STEP**2)[:, None]
