"""Measures of a record's intensity and length."""

import numpy as np

from seislib._arguments import instance, number
from seislib.errors import InputError
from seislib.records.record import Record
from seislib.units import G

# Outside these, in m/s², strong motion was more likely read in the wrong unit.
_PLAUSIBLE_PEAK = (0.005 * G, 3 * G)


def doubts_about(record: Record, label: str) -> list[str]:
    """Signs of a wrong unit or of missing processing, as sentences about `label`."""
    doubts = []
    if not _PLAUSIBLE_PEAK[0] <= record.pga <= _PLAUSIBLE_PEAK[1]:
        doubts.append(f"{label} peaks at {record.pga / G:.3g} g. Confirm its unit.")
    if abs(offset := record.acceleration.mean()) > 0.02 * record.pga:
        doubts.append(
            f"{label} has a mean of {offset / G:.2g} g, which was not removed. Confirm that it was processed."
        )
    return doubts


def significant_duration(record: Record, *, start: float = 0.05, end: float = 0.95) -> float:
    """The time, s, in which the integral of squared acceleration grows from one fraction to another."""
    start, end = number("start", start, 0, 1), number("end", end, 0, 1)
    if start >= end:
        raise InputError(f"start: {start:g} must be below end, {end:g}.")
    if instance("record", record, Record).pga == 0:
        raise InputError(f"record {record.name!r}: every sample is zero, so it has no duration of shaking.")
    squared = (record.acceleration / record.pga) ** 2
    energy = np.concatenate([[0.0], np.cumsum(squared[1:] + squared[:-1])])
    energy /= energy[-1]

    def crossing(fraction: float, after: int) -> float:
        return after - (energy[after] - fraction) / (energy[after] - energy[after - 1])

    # Silence counts at neither end.
    first = crossing(start, int(np.searchsorted(energy, start, side="right")))
    last = crossing(end, int(np.searchsorted(energy, end, side="left")))
    return float((last - first) * record.dt)
