"""The Markov-switched system with affine parameter-varying subsystems (DMSP)."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fsr_obstacles.base import checks
from fsr_obstacles.base.arrays import Floats, Ints
from fsr_obstacles.dynamics.noise import Noise
from fsr_obstacles.errors import InvalidValueError

Varying = ArrayLike | Callable[[Any], ArrayLike]
# A mode and a parameter. Many sequences share one, so the user's functions are called seldom.
Label = tuple[int, Any]

MAX_STEPS = 10_000


class System:
    """The dynamics of Section 3.1 of the paper. For t = 0, 1, ...:

        x(t+1) = A(λ(t)) x(t) + B(λ(t)) u(t) + F(λ(t)) w(t)
        q(t+1) is drawn from row q(t) of transition(t)
        λ(t+1) = update(q(t+1), t, λ(t))

    Args:
        A: (n, n), or a function of λ that gives it. Likewise `B` (n, m) and `F` (n, p).
        noise: p independent distributions, one for each column of F.
        inputs: The known u: an array (steps, m), or a function of t. Goes with `B`.
        parameter: λ(0): a number, a tuple or an array. Goes with `update`. Without them, λ is the
            mode q.
        transition: (modes, modes), row = from, applied when t is a positive multiple of
            `switch_every`. Or a function of t that gives such a matrix, applied at every t.
        initial_mode: q(0). Modes are numbered from 0.
    """

    def __init__(
        self,
        *,
        A: Varying,
        F: Varying,
        noise: Sequence[Noise],
        B: Varying | None = None,
        inputs: Varying | None = None,
        parameter: Any = None,
        update: Callable[[int, int, Any], Any] | None = None,
        transition: Varying | None = None,
        switch_every: int = 1,
        initial_mode: int = 0,
    ) -> None:
        if not isinstance(noise, Sequence) or not all(isinstance(w, Noise) for w in noise):
            raise InvalidValueError(
                "noise", "must be a list of distributions, one for each column of F"
            )
        if (B is None) != (inputs is None):
            raise InvalidValueError("B" if B is None else "inputs", "B and inputs go together")
        if (parameter is None) != (update is None):
            missing = "update" if update is None else "parameter"
            raise InvalidValueError(missing, "parameter and update go together")
        self.noise = tuple(noise)
        self._A, self._B, self._F, self._update = A, B, F, update
        if inputs is not None and not callable(inputs):
            inputs = checks.array("inputs", inputs, None, None)
        self._inputs = inputs

        self._switch_every = checks.whole("switch_every", switch_every, 1)
        if callable(transition) and self._switch_every != 1:
            raise InvalidValueError("switch_every", "does not apply when transition is a function")
        given = [[1.0]] if transition is None else transition
        self.modes = len(checks.array("transition", _at(given, 0), None, None))
        first = checks.probabilities("transition", _at(given, 0), self.modes, self.modes)
        self._transition = given if callable(given) else first
        self.initial_mode = checks.whole("initial_mode", initial_mode, 0, self.modes - 1)
        self.initial_parameter = self.initial_mode if update is None else parameter

        self.dimension = len(checks.array("A", _at(A, self.initial_parameter), None, None))
        self.subsystems(0, [(self.initial_mode, self.initial_parameter)], np.zeros(1, int))

    def transition(self, t: int) -> Floats:
        """The chance of each q(t+1), by column, given q(t), by row."""
        if callable(self._transition):
            matrix = self._transition(t)
            return checks.probabilities(f"transition({t})", matrix, self.modes, self.modes)
        return self._transition if t > 0 and t % self._switch_every == 0 else np.eye(self.modes)

    def switching(self, steps: int, sequence: Sequence[int] | None) -> Callable[[int], Floats]:
        """`transition`, or in its place the rule that makes the modes `sequence` certain."""
        if sequence is None:
            return self.transition
        given = checks.array("sequence", sequence, None)
        if len(given) < steps:
            raise InvalidValueError("sequence", f"needs a mode for each of {steps} steps")
        modes = [checks.whole("sequence", mode, 0, self.modes - 1) for mode in given]
        if modes[0] != self.initial_mode:
            raise InvalidValueError("sequence", f"must start with initial_mode {self.initial_mode}")
        return lambda t: np.eye(self.modes)[[modes[t + 1]] * self.modes]

    def next_labels(
        self, t: int, labels: list[Label], label: Ints, modes: Ints
    ) -> tuple[Ints, list[Label]]:
        """Take branches that have `labels[label]` at t into `modes` at t + 1, and label them."""
        wanted = label * self.modes + modes
        table = np.zeros(len(labels) * self.modes, int)
        table[wanted] = 1
        found: dict[Hashable, tuple[int, Label]] = {}
        for entry in np.flatnonzero(table).tolist():
            old, mode = divmod(entry, self.modes)
            parameter = labels[old][1]
            if isinstance(parameter, np.ndarray | list):  # An update may work in place.
                parameter = parameter.copy()
            parameter = mode if self._update is None else self._update(mode, t, parameter)
            key = mode, _key(parameter)
            table[entry] = found.setdefault(key, (len(found), (mode, parameter)))[0]
        return table[wanted], [pair for _, pair in found.values()]

    def subsystems(self, t: int, labels: list[Label], label: Ints) -> tuple[Floats, Floats, Floats]:
        """A, B u and F at step t, stacked, for branches that have `labels[label]`."""
        n = self.dimension
        drift: Floats = np.zeros((len(labels), n))
        if self._B is not None:
            u = self._input(t)
            drift = _stack("B", self._B, labels, n, len(u)) @ u
        A, F = _stack("A", self._A, labels, n, n), _stack("F", self._F, labels, n, len(self.noise))
        return A[label], drift[label], F[label]

    def _input(self, t: int) -> Floats:
        if callable(self._inputs):
            return checks.array(f"inputs({t})", self._inputs(t), None)
        rows = np.asarray(self._inputs)
        if t >= len(rows):
            raise InvalidValueError("inputs", f"has {len(rows)} rows, too few for step {t + 1}")
        return rows[t]


def _key(parameter: Any) -> Hashable:
    """Equal for equal parameters, so that branches which meet can share their work."""
    try:
        hash(parameter)
    except TypeError:
        if isinstance(parameter, tuple | list):
            return tuple(map(_key, parameter))
        return checks.array("parameter", parameter).tobytes()
    return parameter


def _at(value: Varying, argument: Any) -> ArrayLike:
    return value(argument) if callable(value) else value


def _stack(field: str, value: Varying, labels: list[Label], *shape: int) -> Floats:
    matrices = [_at(value, parameter) for _, parameter in labels]
    try:
        return checks.array(field, matrices, len(labels), *shape)
    except InvalidValueError:
        # One at a time is slower, but then the error gives the size of the one that is wrong.
        return np.array([checks.array(field, matrix, *shape) for matrix in matrices])
