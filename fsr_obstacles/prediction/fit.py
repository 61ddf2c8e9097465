"""Learn a motion model from recorded tracks, by maximum likelihood.

The tracks pass through the same filter as live ones. From each state the model predicts the
reports at several look-aheads, and the fit maximises the likelihood of what was then seen.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fsr_obstacles.base.arrays import Complexes, Floats, Records
from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.prediction.calibration import BLUR
from fsr_obstacles.prediction.history import History
from fsr_obstacles.prediction.model import Mode, MotionModel
from fsr_obstacles.prediction.outlook import Outlook, unrest
from fsr_obstacles.tracking.track import Track

LOOK_AHEADS = (0.4, 0.8, 2.0, 3.2)  # s
LEAST_SAMPLES = 200

# Samples and iterations. The filter's gain depends on the model, so a rough fit comes first.
_PASSES = ((4_000, 25), (20_000, 25))
_NAMES = ("steady", "adjusting", "manoeuvring")
_SPEEDS = np.array([0.0, 0.15, 0.5, 1.0, 1.5])  # m/s for walkers; stretched for faster tracks
_PULL = 2.0  # of the starting model, in samples: it decides where the data is silent
# The free parameters, in the order that `_model` takes them: (starting values, bounds).
_GROUPS = (
    ([0.0] * 15, (-4, 4)),  # log odds of each mode at each speed
    ([0.0] * 5, (-0.5, 1.5)),  # log wander at each speed
    ([-3.0, -2.0, -1.0], (-3, 1)),  # log wander of each mode; nobody keeps perfectly still
    ([0.0] * 4, (-1, 1)),  # log of along over across, at each speed but zero
    ([0.0] * 3, (-1, 1)),  # unrest_weight
    ([0.0] * 3, (0, 0.5)),  # unrest_spread
)
_START = np.concatenate([values for values, _ in _GROUPS])
_BOUNDS = [bounds for values, bounds in _GROUPS for _ in values]


def fit(
    recordings: Sequence[Iterable[Track]],
    *,
    name: str = "fitted",
    progress: Callable[[int, int], None] | None = None,
) -> MotionModel:
    """Fit one model to all tracks of all recordings, whatever their class.

    A recording counts by the square root of its length, so that a long one does not drown the
    others. `progress` is called with the work done and the total.
    """
    from scipy.optimize import minimize

    if any(isinstance(recording, Track) for recording in recordings):
        raise InvalidValueError("recordings", "must be a list of recordings; try fit([tracks])")
    tracks = [list(recording) for recording in recordings]
    done = 0

    def advance(_: object = None) -> None:
        nonlocal done
        done += 1
        if progress:
            progress(done, sum(iterations for _, iterations in _PASSES))

    free, stretch = _START, 0.0
    model = _model(free, name, 1.0)
    for samples, iterations in _PASSES:
        states, ahead, truth = _samples([History(each, [model] * 3) for each in tracks], samples)
        pace = float(np.quantile(np.abs(states["velocity"]), 0.9))
        stretch = stretch or min(max(round(pace / _SPEEDS[-1]), 1.0), 40.0)
        build = partial(_model, name=name, stretch=stretch)
        cost = _cost(states, ahead, truth, build)
        options, finish = {"maxiter": iterations}, done + iterations
        free = minimize(cost, free, bounds=_BOUNDS, options=options, callback=advance).x
        model, done = build(free), finish - 1
        advance()
    source = f"Fitted to {sum(map(len, tracks))} reports from {len(tracks)} recording(s)."
    return _rounded(replace(model, source=source))


def _model(free: Floats, name: str, stretch: float) -> MotionModel:
    """The model for a vector of free parameters, nearly all of them logarithms."""
    odds, by_speed, by_mode, oblong, unrest_weight, unrest_spread = np.split(
        free, np.cumsum([len(values) for values, _ in _GROUPS[:-1]])
    )
    weight = np.exp(odds.reshape(3, -1))
    wander = np.exp(by_speed + by_mode[:, None]) * np.sqrt(stretch)
    shape = np.exp(np.r_[0.0, oblong] / 2)
    modes = [
        Mode(
            name=_NAMES[place],
            weight=(weight[m] / weight.sum(axis=0)).tolist(),
            along=np.minimum(wander[m] * shape, 100).tolist(),
            across=np.minimum(wander[m] / shape, 100).tolist(),
            unrest_weight=unrest_weight[m],
            unrest_spread=unrest_spread[m],
        )
        for place, m in enumerate(np.argsort(by_mode))
    ]
    return MotionModel(
        name=name,
        speeds=(_SPEEDS * stretch).tolist(),
        modes=modes,
        turn_rate=[np.pi] * len(_SPEEDS),
        speed_std=0.8 * stretch,
    )


def _samples(histories: list[History], most: int) -> tuple[Records, Floats, Complexes]:
    """Filter states, look-aheads, and the positions that were then reported."""
    found = []
    for history in histories:
        rows = history.usable
        stamps = history.states["report"]["stamp"]
        pairs = [np.array([rows, history.nearest(rows, stamps[rows] + t)]) for t in LOOK_AHEADS]
        first, later = np.concatenate(pairs, axis=1)
        ahead = stamps[later] - stamps[first]
        usable = (ahead > 0.5 * LOOK_AHEADS[0]) & (ahead < 1.5 * LOOK_AHEADS[-1])
        usable &= np.abs(ahead - np.repeat(LOOK_AHEADS, len(rows))) <= history.period
        found.append((history.states, first[usable], later[usable]))
    counts = np.array([len(first) for _, first, _ in found])
    if counts.sum() < LEAST_SAMPLES:
        raise InvalidValueError(
            "tracks",
            f"too little data to fit: {counts.sum()} predictions can be checked and "
            f"{LEAST_SAMPLES} are needed; record more tracks that last several seconds",
        )
    shares = np.minimum(counts, np.ceil(most * np.sqrt(counts) / np.sqrt(counts).sum()))
    now, then = [], []
    for (states, first, later), share in zip(found, shares, strict=True):
        chosen = np.linspace(0, len(first) - 1, int(share)).astype(int)
        now.append(states[first[chosen]])
        then.append(states["report"][later[chosen]])
    states, reports = np.concatenate(now), np.concatenate(then)
    return states, reports["stamp"] - states["report"]["stamp"], reports["position"]


def _cost(
    states: Records, ahead: Floats, truth: Complexes, build: Callable[[Floats], MotionModel]
) -> Callable[[Floats], float]:
    """The mean negative log-likelihood, as a function of the free parameters."""
    outlook = Outlook(build(_START), states, ahead[:, None])
    error = (truth - outlook.centre[:, 0]) / outlook.heading
    squares = np.array([error.real, error.imag])[:, None] ** 2 + BLUR**2
    start = outlook.start_variances(np.arange(len(states)), 0)[:, None] + BLUR**2
    speed, restless = np.abs(states["velocity"]), unrest(states)
    order = np.argsort(speed)  # interpolation is quicker on sorted points
    squares, start, growth = squares[..., order], start[..., order], outlook.growth[order, 0]
    speed, restless = speed[order], restless[order]

    def cost(free: Floats) -> float:
        weights, intensities = build(free).modes_at(speed, restless)
        variances = intensities * growth + start
        density = np.exp(-0.5 * (squares / variances).sum(axis=0)) / np.sqrt(variances.prod(axis=0))
        misfit = -np.log((weights * density).sum(axis=0) + 1e-5).sum()
        return float(misfit + _PULL * np.square(free - _START).sum()) / len(speed)

    return cost


def _rounded(model: MotionModel) -> MotionModel:
    """Three figures are all that the data supports, and they keep the file readable."""

    def short(value: object) -> object:
        if isinstance(value, dict):
            return {key: short(item) for key, item in value.items()}
        if isinstance(value, list):
            return [short(item) for item in value]
        return float(f"{round(value, 4):.3g}") + 0.0 if isinstance(value, float) else value

    return MotionModel.from_dict(short(model.to_dict()))
