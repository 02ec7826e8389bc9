"""Turning a station's horizontals to the axes that a design asks for."""

from dataclasses import replace

import numpy as np

from seislib._arguments import choice, instance, number
from seislib.errors import InputError
from seislib.records import Record, RecordSet
from seislib.records.processing import rotate
from seislib.spectra import response_history

ROTATIONS = ("none", "fault", "principal")


def principal_angle(h1: Record, h2: Record, *, period: float, damping: float = 0.05) -> float:
    """Degrees from h1 toward h2, from 0 to 180, of the largest spectral displacement at a period in s."""
    number("period", period, 0.01, 100, "s")
    x, y = (response_history(one, period=period, damping=damping).displacement for one in rotate(h1, h2, angle=0))
    farthest = np.argmax(x * x + y * y)
    return float(np.degrees(np.arctan2(y[farthest], x[farthest])) % 180)


def orient(station: RecordSet, *, rotation: str, period: float | None = None) -> tuple[RecordSet, float]:
    """The station with h1 normal to its fault, or on the major axis at `period` s, and the degrees turned.

    The minor axis is taken at right angles to the major.
    """
    h1, h2, azimuths = instance("station", station, RecordSet).h1, station.h2, station.azimuths
    if choice("rotation", rotation, ROTATIONS) == "none":
        return station, 0.0
    if h2 is None or not station.synchronous:
        raise InputError("lacks two simultaneous horizontals")
    # +1 if h2 lies clockwise from h1, as azimuths run.
    hand = 1 if azimuths is None or (azimuths[1] - azimuths[0]) % 360 < 180 else -1
    if rotation == "principal":
        angle = principal_angle(h1, h2, period=number("period", period))
    elif azimuths is None or station.strike is None:
        raise InputError("lacks its azimuths or its fault's strike")
    else:
        angle = hand * (station.strike + 90 - azimuths[0]) % 180
    first, second = rotate(h1, h2, angle=angle)
    turned = azimuths and ((azimuths[0] + hand * angle) % 360, (azimuths[1] + hand * angle) % 360)
    return replace(station, h1=first, h2=second, azimuths=turned), angle
