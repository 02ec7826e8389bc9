"""Operations on records. Each is exact for acceleration that is linear between samples, and returns new records."""

import math

import numpy as np

from seislib._arguments import Floats, frozen, instance, number
from seislib.errors import InputError
from seislib.records._padding import padded
from seislib.records.record import MAX_SAMPLES, Record


def like(record: Record, acceleration: Floats, dt: float | None = None) -> Record:
    """Other samples, in m/s², under a record's name."""
    return Record(acceleration, dt or record.dt, units="m/s2", name=record.name)


def _integrals(a: Floats, dt: float) -> tuple[Floats, Floats]:
    velocity = np.concatenate(([0], np.cumsum(a[1:] + a[:-1]) * (dt / 2)))
    steps = velocity[:-1] * dt + (2 * a[:-1] + a[1:]) * (dt * dt / 6)
    return velocity, np.concatenate(([0], np.cumsum(steps)))


def integrate(record: Record) -> tuple[Floats, Floats]:
    """The ground's velocity in m/s and displacement in m at each sample, from rest."""
    velocity, displacement = _integrals(instance("record", record, Record).acceleration, record.dt)
    return frozen(velocity), frozen(displacement)


def residual_motion(record: Record) -> tuple[float, float]:
    """The final velocity and displacement, each as a fraction of its peak."""
    velocity, displacement = (abs(series[-1]) / (np.abs(series).max() or 1) for series in integrate(record))
    return float(velocity), float(displacement)


def correct_baseline(record: Record) -> Record:
    """Less the straight line in acceleration that brings the final velocity and displacement to zero.

    A permanent displacement, such as fling leaves, goes with it.
    """
    a = instance("record", record, Record).acceleration
    shapes = np.ones(a.size), np.linspace(-1, 1, a.size)
    ends = np.array([[series[-1] for series in _integrals(values, record.dt)] for values in (*shapes, a)])
    offset, slope = np.linalg.solve(ends[:2].T, ends[2])
    return like(record, a - offset - slope * shapes[1])


def subdivide(record: Record, *, longest_step: float) -> Record:
    """The same motion, with each step cut into equal parts of no more than `longest_step` s."""
    parts = math.ceil(instance("record", record, Record).dt / number("longest_step", longest_step, 1e-6) - 1e-9)
    if (count := (record.acceleration.size - 1) * parts + 1) > MAX_SAMPLES:
        raise InputError(f"longest_step: {longest_step:g} s would exceed the limit of {MAX_SAMPLES:,} samples.")
    steps = np.arange(record.acceleration.size)
    return like(record, np.interp(np.arange(count) / parts, steps, record.acceleration), record.dt / parts)


def rotate(h1: Record, h2: Record, *, angle: float) -> tuple[Record, Record]:
    """Two horizontals at right angles, on axes turned by `angle` degrees from the first toward the second.

    The shorter is extended with zeros.
    """
    x, y = padded({"h1": h1, "h2": h2})
    turn = math.radians(number("angle", angle))
    cos, sin = math.cos(turn), math.sin(turn)
    return like(h1, x * cos + y * sin), like(h2, y * cos - x * sin)


def correlation(h1: Record, h2: Record) -> float:
    """The coefficient of correlation of two accelerations, from −1 to 1. The shorter is extended with zeros."""
    x, y = (values - values.mean() for values in padded({"h1": h1, "h2": h2}))
    if not (x.any() and y.any()):
        raise InputError("h1 and h2: a record that never changes has no correlation.")
    return float((x * y).sum() / math.sqrt((x * x).sum() * (y * y).sum()))
