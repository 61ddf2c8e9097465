"""Common systems, each a special case of `System`."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.dynamics.noise import Noise
from fsr_obstacles.dynamics.system import System, Varying
from fsr_obstacles.errors import InvalidValueError, suggestion


class _Mode(NamedTuple):
    """One mode of a switched linear system: x = A x + drift + F w."""

    A: Floats
    drift: Floats
    F: Floats


def unicycle(
    *,
    dt: float,
    heading: float,
    speed: Noise,
    turn_rates: ArrayLike = (0.0,),
    transition: Varying | None = None,
    switch_every: int = 1,
    initial_mode: int = 0,
) -> System:
    """The paper's unicycle, whose state is (x, y).

    In mode m a step moves `dt * speed` along the heading, with the speed drawn anew, and then
    turns by `dt * turn_rates[m]`. Units are seconds, metres and radians.
    """
    dt, heading = checks.positive("dt", dt), checks.number("heading", heading)
    rates = checks.array("turn_rates", turn_rates, None).tolist()
    if not isinstance(speed, Noise):
        raise InvalidValueError(
            "speed", f"must be a distribution such as Gaussian(1, 0.1), not {speed!r}"
        )
    _check_mode_count("turn_rates", len(rates), transition)
    mode = checks.whole("initial_mode", initial_mode, 0, len(rates) - 1)
    return System(
        A=np.eye(2),
        F=lambda now: [[dt * math.cos(now[0])], [dt * math.sin(now[0])]],
        noise=[speed],
        parameter=(heading, rates[mode]),
        update=lambda mode, _, now: (now[0] + dt * now[1], rates[mode]),
        transition=transition,
        switch_every=switch_every,
        initial_mode=mode,
    )


def switched_linear(
    *,
    modes: Sequence[Mapping[str, ArrayLike]],
    noise: Sequence[Noise],
    transition: Varying | None = None,
    switch_every: int = 1,
    initial_mode: int = 0,
) -> System:
    """A Markov jump affine system: in each mode, x becomes A x + drift + F w.

    Each of `modes` holds "A", "F" and optionally "drift". One mode gives a time-invariant system.
    """
    if not isinstance(modes, Sequence) or not all(isinstance(mode, Mapping) for mode in modes):
        raise InvalidValueError("modes", "must be a list of mappings, each with A and F")
    _check_mode_count("modes", len(modes), transition)
    parts: list[_Mode] = []
    for index, mode in enumerate(modes):
        name = f"modes[{index}]"
        for key in mode:
            if key not in _Mode._fields:
                hint = suggestion(key, _Mode._fields)
                raise InvalidValueError(f"{name}.{key}", f"is unknown; {hint}")
        for key in "AF":
            if key not in mode:
                raise InvalidValueError(f"{name}.{key}", "is missing")
        n = len(parts[0].A if parts else checks.array(f"{name}.A", mode["A"], None, None))
        A = checks.array(f"{name}.A", mode["A"], n, n)
        drift = checks.array(f"{name}.drift", mode.get("drift", np.zeros(n)), n)
        F = checks.array(f"{name}.F", mode["F"], n, None)
        if isinstance(noise, Sequence) and F.shape[1] != len(noise):
            reason = f"needs one column for each noise distribution: {len(noise)}, not {F.shape[1]}"
            raise InvalidValueError(f"{name}.F", reason)
        parts.append(_Mode(A, drift, F))
    return System(
        A=lambda mode: parts[mode].A,
        B=lambda mode: parts[mode].drift[:, None],
        F=lambda mode: parts[mode].F,
        inputs=lambda _: [1.0],
        noise=noise,
        transition=transition,
        switch_every=switch_every,
        initial_mode=initial_mode,
    )


def time_varying(
    *,
    A: Varying,
    F: Varying,
    noise: Sequence[Noise],
    B: Varying | None = None,
    inputs: Varying | None = None,
) -> System:
    """A system without switching, whose matrices are constants or functions of the step t."""
    return System(
        A=A, B=B, F=F, noise=noise, inputs=inputs, parameter=0, update=lambda _, t, __: t + 1
    )


def _check_mode_count(field: str, count: int, transition: Varying | None) -> None:
    if count == 0:
        raise InvalidValueError(field, "must not be empty")
    if transition is not None:
        first = transition(0) if callable(transition) else transition
        checks.array("transition", first, count, count)
    elif count > 1:
        raise InvalidValueError("transition", f"is needed, because {field} has {count} entries")
