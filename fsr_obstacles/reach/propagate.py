"""The propagation of an obstacle's distribution along every mode sequence that can occur."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Bools, Floats, Ints
from fsr_obstacles.dynamics.noise import Gaussian
from fsr_obstacles.dynamics.obstacle import Obstacle
from fsr_obstacles.dynamics.system import MAX_STEPS, Label, System
from fsr_obstacles.errors import InvalidValueError, TooLargeError
from fsr_obstacles.reach.mixture import Mixture

MAX_SEQUENCES = 100_000
# Numbers held for one step, over all sequences: 240 MB.
_MAX_ENTRIES = 30_000_000


def positions(
    obstacle: Obstacle, steps: int, *, sequence: Sequence[int] | None = None
) -> Iterator[Mixture]:
    """The distribution of the position at steps 1 to `steps`. For `sequence`, see `distribution`.

    Raises:
        TooLargeError: At the call, if there are more than `MAX_SEQUENCES` mode sequences.
    """
    steps = checks.whole("steps", steps, 1, MAX_STEPS)
    if sequence is None:
        _check_size(obstacle, steps)
    axes = list(range(obstacle.body.dimension))
    return (_marginal(tree.states, tree.weights, axes) for tree in _walk(obstacle, steps, sequence))


def distribution(
    obstacle: Obstacle,
    step: int,
    *,
    sequence: Sequence[int] | None = None,
    coordinates: Sequence[int] | None = None,
) -> Mixture:
    """The distribution of the position at one step (Theorems 1 and 3).

    Args:
        sequence: The modes q(0), q(1), ..., at least `step` of them, if they are known. The
            switching rule is then ignored and the result has one component.
        coordinates: Indices of the state entries wanted in place of the position.
    """
    axes = _axes(obstacle, coordinates)
    tree = _last(obstacle, step, sequence)
    return _marginal(tree.states, tree.weights, axes)


def distribution_by_mode(
    obstacle: Obstacle, step: int, *, coordinates: Sequence[int] | None = None
) -> dict[int, tuple[float, Mixture]]:
    """The hybrid state of Theorems 3 and 4.

    For each mode q(step) that can occur: its chance, and the distribution given that mode.
    """
    axes = _axes(obstacle, coordinates)
    tree = _last(obstacle, step, None)
    chances = obstacle.system.transition(int(step) - 1)[[mode for mode, _ in tree.labels]]
    joint = tree.weights[:, None] * chances[tree.label]
    return {
        mode: (float(weights.sum()), _marginal(tree.states, weights / weights.sum(), axes))
        for mode, weights in enumerate(joint.T)
        if weights.any()
    }


def count_sequences(system: System, steps: int) -> float:
    """How many sequences q(0) to q(steps - 1) can occur. Counting stops at about 1e18."""
    counts = np.eye(system.modes)[system.initial_mode]
    for t in range(steps - 1):
        counts = counts @ (system.transition(t) > 0)
        if counts.sum() > 1e18:
            break
    return float(counts.sum())


@dataclass(frozen=True)
class _Tree:
    """The leaves of the tree of sequences after a step.

    Leaf k has the state `states.component(k)`, and took that step with the mode and parameter
    `labels[label[k]]`.
    """

    states: Mixture
    label: Ints
    labels: list[Label]

    @property
    def weights(self) -> Floats:
        return self.states.weights


def _last(obstacle: Obstacle, step: int, sequence: Sequence[int] | None) -> _Tree:
    step = checks.whole("step", step, 1, MAX_STEPS)
    if sequence is None:
        _check_size(obstacle, step)
    return deque(_walk(obstacle, step, sequence), maxlen=1)[0]


def _walk(obstacle: Obstacle, steps: int, sequence: Sequence[int] | None) -> Iterator[_Tree]:
    system = obstacle.system
    transition = system.switching(steps, sequence)
    no_gains = np.zeros((1, system.dimension, 0))
    start = Mixture(np.ones(1), obstacle.state[None], obstacle.covariance[None], no_gains)
    tree = _Tree(start, np.zeros(1, int), [(system.initial_mode, system.initial_parameter)])
    for t in range(steps):
        if t > 0:
            tree = _branch(tree, system, t - 1, transition(t - 1))
        tree = _advance(tree, system, t)
        yield tree


def _branch(tree: _Tree, system: System, t: int, transition: Floats) -> _Tree:
    chances = tree.weights[:, None] * transition[[mode for mode, _ in tree.labels]][tree.label]
    leaf, mode = np.nonzero(chances)
    label, labels = system.next_labels(t, tree.labels, tree.label[leaf], mode)
    x = tree.states
    states = Mixture(
        chances[leaf, mode], x.offsets[leaf], x.covariances[leaf], x.gains[leaf], x.laws
    )
    return _Tree(states, label, labels)


def _advance(tree: _Tree, system: System, t: int) -> _Tree:
    A, drift, F = system.subsystems(t, tree.labels, tree.label)
    normal = _is_normal(system)
    mean = np.array([noise.mean for noise in system.noise]) * normal
    variance = np.array([noise.variance for noise in system.noise]) * normal
    x = tree.states
    states = Mixture(
        x.weights,
        (A @ x.offsets[..., None])[..., 0] + drift + F @ mean,
        A @ x.covariances @ A.swapaxes(1, 2) + (F * variance) @ F.swapaxes(1, 2),
        np.concatenate([A @ x.gains, F[..., ~normal]], axis=2),
        x.laws + tuple(system.noise[j] for j in np.flatnonzero(~normal)),
    )
    parts = (states.offsets, states.covariances, states.gains)
    if max(np.abs(part).max(initial=0) for part in parts) > checks.LARGEST:
        raise InvalidValueError("A", f"makes the state overflow by step {t + 1}")
    return _Tree(states, tree.label, tree.labels)


def _is_normal(system: System) -> Bools:
    """Which noise distributions are Gaussian. A constant counts as one."""
    return np.array([isinstance(w, Gaussian) or w.variance == 0 for w in system.noise], bool)


def _marginal(states: Mixture, weights: Floats, axes: list[int]) -> Mixture:
    """The distribution of some entries. Components that agree on them to rounding become one."""
    (live,) = np.nonzero(weights)
    offsets = states.offsets[live][:, axes]
    covariances = states.covariances[live][:, axes][:, :, axes]
    covariances = (covariances + covariances.swapaxes(1, 2)) / 2
    gains = states.gains[live][:, axes]
    acts = gains.any(axis=(0, 1))
    gains = gains[..., acts]
    keys = np.hstack([_rounded(part) for part in (offsets, covariances, gains)])
    rows = np.ascontiguousarray(keys).view(f"V{keys.shape[1] * keys.itemsize}").ravel()
    _, first, group = np.unique(rows, return_index=True, return_inverse=True)
    order = first.argsort()
    first = first[order]
    noises = tuple(states.laws[j] for j in np.flatnonzero(acts))
    merged = np.bincount(group, weights[live])[order].astype(float)
    return Mixture(merged, offsets[first], covariances[first], gains[first], noises)


def _rounded(part: Floats) -> Floats:
    """Each component's entries in a row, to 44 bits of the largest of them."""
    flat = part.reshape(len(part), -1)
    exponent = np.frexp(np.abs(flat).max(axis=1, keepdims=True, initial=0))[1] - 44
    return np.ldexp(np.round(np.ldexp(flat, -exponent)), exponent) + 0.0


def _axes(obstacle: Obstacle, coordinates: Sequence[int] | None) -> list[int]:
    if coordinates is None:
        return list(range(obstacle.body.dimension))
    given = checks.array("coordinates", coordinates, None)
    if not len(given):
        raise InvalidValueError("coordinates", "must not be empty")
    return [checks.whole("coordinates", i, 0, obstacle.system.dimension - 1) for i in given]


def _check_size(obstacle: Obstacle, steps: int) -> None:
    system = obstacle.system
    count = count_sequences(system, steps)
    n = system.dimension
    each = n * (1 + n + steps * int((~_is_normal(system)).sum()))
    limit = min(MAX_SEQUENCES, max(_MAX_ENTRIES // each, 1))
    if count > limit:
        many = f"{count:,.0f}" if count < 1e18 else "over 1e18"
        why = "" if limit == MAX_SEQUENCES else " for a state and noise of this size"
        raise TooLargeError(
            f"there are {many} mode sequences in {steps} steps, and the limit "
            f"is {limit:,}{why}. Raise switch_every, lower steps, use fewer modes, or set rare "
            "transitions to 0"
        )
