"""Checks that public functions apply to their arguments before any arithmetic."""

import math
from collections.abc import Collection
from numbers import Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seislib.errors import InputError, excerpt, suggest

Floats = NDArray[np.float64]
T = TypeVar("T")

MAX_PERIODS = 100_000
LONGEST_PERIOD = 1e4  # s


def number(name: str, value: Any, low: float = -math.inf, high: float = math.inf, unit: str = "") -> float:
    """A finite number from `low` to `high`."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name}: {excerpt(value)} is not a finite number.")
    if not low <= float(value) <= high:
        span = f"{low:g} or more" if high == math.inf else f"from {low:g} to {high:g} {unit}".strip()
        raise InputError(f"{name}: {float(value):g} is out of range; it must be {span}.")
    return float(value)


def damping_ratio(value: Any, name: str = "damping") -> float:
    """A fraction of critical damping, from 0 to below 1."""
    ratio = number(name, value, low=0)
    if ratio >= 1:
        raise InputError(
            f"{name}: {ratio:g} means {100 * ratio:g} % of critical, and it must be below 1. "
            f"For {ratio:g} % write {ratio / 100:g}."
        )
    return ratio


def series(name: str, values: ArrayLike, *, longest: int) -> Floats:
    """A read-only copy of a one-dimensional, finite, real array. A scalar becomes one element."""
    if hasattr(values, "units") and hasattr(values, "magnitude"):
        raise InputError(f"{name}: give plain numbers; the unit of a quantity would be dropped.")
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise InputError(f"{name}: index {np.argmax(np.ma.getmaskarray(values))} is masked; fill the gap.")
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "iufO":
            raise TypeError
        array = np.array(given, dtype=np.float64, ndmin=1)
    except (TypeError, ValueError):
        raise InputError(f"{name}: expected a list of real numbers, got {excerpt(values)}.") from None
    if array.ndim != 1:
        raise InputError(f"{name}: expected one dimension, got an array of shape {array.shape}.")
    if not 0 < array.size <= longest:
        raise InputError(f"{name}: has {array.size:,} values; give from 1 to {longest:,}.")
    finite = np.isfinite(array)
    if not finite.all():
        index = int(np.argmin(finite))
        raise InputError(f"{name}: the value at index {index} is {array[index]}; all must be finite.")
    return frozen(array)


def period_array(values: ArrayLike, *, longest: float = LONGEST_PERIOD) -> Floats:
    """Periods in s, from 0 to `longest`, in the order given."""
    periods = series("periods", values, longest=MAX_PERIODS)
    for extreme in (periods.min(), periods.max()):
        if not 0 <= extreme <= longest:
            raise InputError(f"periods: {extreme:g} s is out of range; they must be from 0 to {longest:g} s.")
    return periods


def choice(name: str, value: Any, valid: Collection[T]) -> T:
    """The member of `valid` that equals `value`."""
    if isinstance(value, str | Real) and not isinstance(value, bool):
        for candidate in valid:
            if candidate == value:
                return candidate
    raise InputError(f"{name}: {excerpt(value)} is not known. {suggest(value, valid)}")


def flag(name: str, value: Any) -> bool:
    """True or False, and nothing that is merely truthy."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name}: expected True or False, got {excerpt(value)}.")
    return bool(value)


def instance(name: str, value: Any, kind: type[T]) -> T:
    """An object of the given class."""
    if not isinstance(value, kind):
        raise InputError(f"{name}: expected a {kind.__name__}, got a {type(value).__name__}.")
    return value


def frozen(array: Floats) -> Floats:
    """The same array, no longer writable."""
    array.flags.writeable = False
    return array
