"""The fit of a motion model to recorded tracks, by maximum likelihood with a weak prior.

The tracks pass through the same filter as live ones. From each state the model predicts the
reports at several look-aheads, and the fit maximises the likelihood of what was then seen.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fsr_obstacles.errors import InvalidValueError, warn
from fsr_obstacles.prediction.fitting.likelihood import Likelihood, maximise
from fsr_obstacles.prediction.fitting.parameters import PACE, SPEEDS, Parameters
from fsr_obstacles.prediction.fitting.samples import MOST_REPORTS, Samples, samples, thinned
from fsr_obstacles.prediction.model import Mode, MotionModel
from fsr_obstacles.prediction.modes import speed_shares
from fsr_obstacles.tracking.classes import FAMILIES, PEOPLE, Categories
from fsr_obstacles.tracking.track import Track
from fsr_obstacles.tracking.velocity import Tuning, has_velocity

_SAMPLES, _ITERATIONS = 40_000, 25
_SURVEYED = 21_000  # reports from which the pace is found
_FILTER_NOISE, _SPEED_STD = 0.25, 0.8  # m/s, for walkers
_STANDING_TIME = 0.5  # s
_UNKNOWN_TURN_RATE = (0.05, 0.1, 0.4, 0.6, 0.6, 0.6)  # rad/s; a cart or a cluster, not a person
_WHEELED_TURN_RATE = (0.05, 0.3, 0.3, 0.2, 0.2, 0.2)  # rad/s, where no box shows it
_LEAST_BOXES = 30


def fit(
    recordings: Sequence[Iterable[Track]],
    *,
    name: str = "fitted",
    kind: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> MotionModel:
    """Fit one model to the tracks of all recordings.

    Args:
        kind: Use only tracks of this class. "pedestrian", "cyclist" and "vehicle" stand for all
            the classes that get that preset.
        progress: Is called with the work done and the total.
    """
    if any(isinstance(recording, Track) for recording in recordings):
        raise InvalidValueError("recordings", "must be a list of recordings; try fit([tracks])")
    tracks = [thinned(each, MOST_REPORTS // len(recordings), kind) for each in recordings]
    if kind and not any(tracks):
        raise InvalidValueError("kind", f"no track has the class '{kind}'")
    done = 0

    def tick() -> None:
        nonlocal done
        done += 1
        if progress:
            progress(done, _ITERATIONS + 1)

    base = _base(tracks, name)
    found = samples(tracks, base.tuning(), _SAMPLES)
    known = Samples(*(field[has_velocity(found.states)] for field in found))
    parameters, likelihood = Parameters(base), Likelihood(known, base.speeds[-1] / SPEEDS[-1])
    model = parameters.model(maximise(likelihood, parameters, _ITERATIONS, tick))
    model = _with_bodies(model, known, likelihood)
    done = _ITERATIONS
    tick()
    source = f"Fitted to {sum(map(len, tracks))} reports from {len(tracks)} recording(s)."
    return _rounded(replace(model, source=source))


def _base(recordings: Sequence[Sequence[Track]], name: str) -> MotionModel:
    """All that the filter and the choice of speeds need, from a first look at the tracks."""
    some = [thinned(each, max(_SURVEYED // len(recordings), 3000), None) for each in recordings]
    states = samples(some, Tuning(_FILTER_NOISE**2, 3 * _SPEED_STD, False), _SAMPLES).states
    pace = float(np.quantile(np.abs(states["velocity"]), 0.9))
    stretch = min(max(round(pace / PACE), 1.0), 40.0)
    families = np.bincount(Categories().families[states["category"]], minlength=len(FAMILIES))
    if np.sort(families)[-2] > 0.05 * families.sum():
        mixed = " and ".join(FAMILIES[index] for index in np.flatnonzero(families))
        warn(f"{mixed} tracks are fitted as one; choose a class with --class or kind=")
    wheeled = bool(families.argmax() != PEOPLE)
    still = Mode(
        name="", weight=[1] * len(SPEEDS), along=[0] * len(SPEEDS), across=[0] * len(SPEEDS)
    )
    return MotionModel(
        name=name,
        speeds=(SPEEDS * stretch).tolist(),
        modes=[still],
        turn_rate=_WHEELED_TURN_RATE if wheeled else [np.pi] * len(SPEEDS),
        unknown_turn_rate=() if wheeled else _UNKNOWN_TURN_RATE,
        velocity_std=0.1 * stretch**0.3,
        speed_std=_SPEED_STD * stretch**0.85,
        filter_noise=_FILTER_NOISE * stretch**0.5,
        standing_time=_STANDING_TIME,
        wheeled=wheeled,
    )


def _with_bodies(model: MotionModel, found: Samples, likelihood: Likelihood) -> MotionModel:
    """For wheeled things: a radius that nine tenths of the tracks stay within, and turn rates."""
    if not model.wheeled:
        return model
    report = found.states["report"]
    radii = np.fmax(np.hypot(*report["size"].T) / 2, report["radius"])
    radius = float(np.nanquantile(radii, 0.9)) if not np.isnan(radii).all() else 0.0
    likeliest = likelihood.posterior(model)[1].argmax(axis=0)
    turned = likelihood.components(model)[1][likeliest, np.arange(len(likeliest))]
    rates = (
        np.abs(np.angle(np.exp(2j * (found.later["yaw"] - report["yaw"] - turned))) / 2)
        / found.ahead
    )
    nearest = speed_shares(np.array(model.speeds), likelihood.start(model).speed).argmax(axis=0)
    turn_rate = list(model.turn_rate)
    for index in range(len(turn_rate)):
        if len(own := rates[(nearest == index) & ~np.isnan(rates)]) >= _LEAST_BOXES:
            turn_rate[index] = float(np.quantile(own, 0.7))
    return replace(model, radius=min(radius, 50.0), turn_rate=turn_rate)


def _rounded(model: MotionModel) -> MotionModel:
    """Three figures are all that the data supports, and they keep the file readable."""

    def short(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: short(item) for key, item in value.items()}
        if isinstance(value, list):
            return [short(item) for item in value]
        return float(f"{round(value, 4):.3g}") + 0.0 if isinstance(value, float) else value

    content, largest = model.to_dict(), max(max(mode.weight) for mode in model.modes)
    for mode in content["modes"]:
        mode["weight"] = [max(weight / largest, 1e-4) for weight in mode["weight"]]
    return MotionModel.from_dict(short(content))
