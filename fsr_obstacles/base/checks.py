"""Argument checks. Each returns a clean value, or raises an error that names the field."""

from numbers import Real
from typing import Any

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import InvalidValueError

# Squares and products of values up to this size stay far from overflow.
LARGEST = 1e50


def number(field: str, value: Any, low: float = -LARGEST, high: float = LARGEST) -> float:
    """A finite number from `low` to `high`, both included."""
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(float(value)) <= LARGEST:
        raise InvalidValueError(field, f"must be a finite number, not {value!r}")
    result = float(value)
    if not low <= result <= high:
        wanted = f"at least {low:g}" if high == LARGEST else f"from {low:g} to {high:g}"
        raise InvalidValueError(field, f"must be {wanted}, not {result:g}")
    return result


def positive(field: str, value: Any, why: str = "") -> float:
    """A finite number above zero."""
    result = number(field, value)
    if result < 1 / LARGEST:
        raise InvalidValueError(field, f"must be above 0, not {result:g}{why}")
    return result


def whole(field: str, value: Any, low: int, high: float = LARGEST) -> int:
    """A whole number from `low` to `high`, both included."""
    result = number(field, value, low, high)
    if not result.is_integer():
        raise InvalidValueError(field, f"must be a whole number, not {result:g}")
    return int(result)


def step(value: Any, steps: int) -> int:
    """A step within a horizon of `steps`."""
    if value not in range(1, steps + 1):
        raise InvalidValueError("step", f"must be from 1 to {steps}, not {value!r}")
    return int(value)


def array(field: str, value: Any, *shape: int | None) -> Floats:
    """A finite, read-only copy. If a shape is given it must match; `None` matches any length."""
    try:
        result = np.array(value, float)
    except (TypeError, ValueError, OverflowError):
        raise InvalidValueError(field, "must be numbers, in rows of equal length") from None
    fits = result.ndim == len(shape) and all(
        wanted in (None, got) for wanted, got in zip(shape, result.shape, strict=True)
    )
    if shape and not fits:
        wanted = " x ".join("any" if n is None else str(n) for n in shape)
        got = " x ".join(map(str, result.shape)) or "a single value"
        raise InvalidValueError(field, f"must have size {wanted}, not {got}")
    if not (np.abs(result) <= LARGEST).all():
        raise InvalidValueError(field, f"must be finite and no larger than {LARGEST:g}")
    result.flags.writeable = False
    return result


def points(field: str, value: Any, dimension: int) -> Floats:
    """One point or any batch of them, (..., dimension)."""
    result = array(field, value)
    if result.shape[-1:] != (dimension,):
        raise InvalidValueError(field, f"must have shape (..., {dimension}), not {result.shape}")
    return result


def covariance(field: str, value: Any, *shape: int) -> Floats:
    """Symmetric positive semidefinite matrices, give or take rounding, which is repaired."""
    given = array(field, value, *shape)
    slack = 1e-6 * np.abs(given).max(axis=(-1, -2), keepdims=True, initial=0)
    if (np.abs(given - given.swapaxes(-1, -2)) > slack).any():
        raise InvalidValueError(field, "must be symmetric")
    result = (given + given.swapaxes(-1, -2)) / 2
    values, vectors = np.linalg.eigh(result)
    if (values < -slack[..., 0]).any():
        raise InvalidValueError(
            field, f"must be positive semidefinite, but has the eigenvalue {values.min():g}"
        )
    result -= (vectors * np.minimum(values, 0)[..., None, :]) @ vectors.swapaxes(-1, -2)
    result.flags.writeable = False
    return result


def probabilities(field: str, value: Any, *shape: int | None) -> Floats:
    """Rows of chances that sum to one, give or take rounding, which is repaired."""
    given = array(field, value, *shape)
    if (given < 0).any():
        raise InvalidValueError(field, f"must not be negative, but holds {given.min():g}")
    sums = given.sum(axis=-1, keepdims=True)
    for row in np.flatnonzero(np.abs(sums - 1) > 1e-5):
        which = f"row {row} " if given.ndim > 1 else ""
        raise InvalidValueError(field, f"{which}must sum to 1, not {sums.flat[row]:g}")
    result = given / sums
    result.flags.writeable = False
    return result
