"""A simulator of the raw dynamics. It is for checking, and no keep-out method uses it."""

from collections.abc import Sequence

import numpy as np

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.dynamics.obstacle import Obstacle
from fsr_obstacles.dynamics.system import MAX_STEPS
from fsr_obstacles.errors import TooLargeError

_MAX_ENTRIES = 250_000_000


def simulate(
    obstacle: Obstacle,
    steps: int,
    samples: int,
    *,
    seed: int | np.random.Generator = 0,
    sequence: Sequence[int] | None = None,
) -> Floats:
    """States (steps + 1, samples, n), where index 0 is the start. The same seed gives the same.

    Args:
        sequence: The modes q(0), q(1), ..., in place of the switching rule.
    """
    system = obstacle.system
    steps, samples = checks.whole("steps", steps, 1, MAX_STEPS), checks.whole("samples", samples, 1)
    if (steps + 1) * samples * system.dimension > _MAX_ENTRIES:
        raise TooLargeError(f"{samples:,} samples of {steps} steps need over 2 GB; draw fewer")
    transition = system.switching(steps, sequence)
    rng = np.random.default_rng(seed)
    states = np.empty((steps + 1, samples, system.dimension))
    states[0] = rng.multivariate_normal(
        obstacle.state, obstacle.covariance, samples, check_valid="ignore"
    )
    label, labels = np.zeros(samples, int), [(system.initial_mode, system.initial_parameter)]
    for t in range(steps):
        if t > 0:
            limits = transition(t - 1).cumsum(axis=1)[[mode for mode, _ in labels], :-1]
            modes = (rng.random((samples, 1)) >= limits[label]).sum(axis=1)
            label, labels = system.next_labels(t - 1, labels, label, modes)
        w = (
            np.array([noise.sample(rng, samples) for noise in system.noise])
            .reshape(len(system.noise), samples)
            .T
        )
        A, drift, F = system.subsystems(t, labels, label)
        states[t + 1] = (
            np.einsum("sij,sj->si", A, states[t]) + drift + np.einsum("sij,sj->si", F, w)
        )
    return states
