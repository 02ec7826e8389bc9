"""Records brought to one length, for analyses that take several at once or run on after the shaking."""

import math

import numpy as np

from seislib._arguments import Floats, frozen, instance, number
from seislib.errors import InputError
from seislib.records.record import MAX_SAMPLES, Record


def share_a_step(first: Record, second: Record) -> bool:
    return math.isclose(first.dt, second.dt, rel_tol=1e-7)


def padded(records: dict[str, Record], extra_time: float = 0.0) -> Floats:
    """Accelerations as [record, sample], with zeros up to the longest and then for `extra_time` (s).

    `records` are by the name of their argument, for the error if their steps differ.
    """
    first, *others = listed = [instance(name, record, Record) for name, record in records.items()]
    if not all(share_a_step(first, other) for other in others):
        steps = " and ".join(f"{record.dt:g}" for record in listed)
        raise InputError(f"{' and '.join(records)}: their steps differ ({steps} s), and one step is needed.")
    longest = max(record.acceleration.size for record in listed)
    extra_steps = number("extra_time", extra_time, low=0) / first.dt * (1 - 1e-12)
    if longest + extra_steps > MAX_SAMPLES:
        raise InputError(f"extra_time: {extra_time:g} s would exceed the limit of {MAX_SAMPLES:,} samples.")
    samples = np.zeros((len(listed), longest + math.ceil(extra_steps)))
    for row, record in zip(samples, listed, strict=True):
        row[: record.acceleration.size] = record.acceleration
    return frozen(samples)
