"""Positions on a spherical Earth, by the USGS's conventions. Angles are in degrees, and lengths in m."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seislib._arguments import Floats, frozen, number
from seislib.errors import InputError, excerpt

EARTH_RADIUS = 6_371_007.2
DEGREE = EARTH_RADIUS * np.pi / 180
MAX_VERTICES = 100_000


def coordinates(lon: Any, lat: Any, where: str = "") -> tuple[float, float]:
    """A longitude and a latitude that can be such. `where` starts a message."""
    lon, lat = number(f"{where}longitude", lon), number(f"{where}latitude", lat)
    if abs(lon) <= 90 < abs(lat) <= 180:
        raise InputError(f"{where}latitude: {lat:g} is beyond 90 degrees. The coordinates look swapped.")
    if abs(lat) > 90 or abs(lon) > 180:
        raise InputError(
            f"{where}longitude {lon:g}, latitude {lat:g}: give decimal degrees, within ±180 and ±90, west negative."
        )
    return lon, lat


def vertices(name: str, points: ArrayLike, *, fewest: int, columns: int = 2) -> Floats:
    """Rows that start with a longitude and a latitude, less any that repeats the place before it."""
    try:
        rows = np.array(points, dtype=np.float64)
    except (TypeError, ValueError):
        rows = np.empty(0)
    if rows.ndim != 2 or rows.shape[1] != columns or not 0 < len(rows) <= MAX_VERTICES:
        shape = "longitude, latitude" + ", depth" * (columns == 3)
        raise InputError(f"{name}: expected up to {MAX_VERTICES:,} rows of {shape}, got {excerpt(points)}.")
    sound = np.isfinite(rows).all(axis=1) & (np.abs(rows[:, :2]) <= (180, 90)).all(axis=1)
    if not sound.all():
        bad = int(np.argmin(sound))
        coordinates(rows[bad, 0], rows[bad, 1], f"{name}, point {bad + 1}: ")
        raise InputError(f"{name}, point {bad + 1}: the depth is not a finite number.")
    rows = rows[np.concatenate(([True], (rows[1:, :2] != rows[:-1, :2]).any(axis=1)))]
    if len(rows) < fewest:
        raise InputError(f"{name}: needs at least {fewest} different points.")
    if np.ptp(rows[:, 0]) > 180:
        raise InputError(f"{name}: spans more than 180 degrees of longitude. Is a minus sign missing?")
    return frozen(rows)


def offsets(lon: Any, lat: Any, origin_lon: Any, origin_lat: Any) -> tuple[Floats, Floats]:
    """East and north of the origin, in a plane where the distance from it is the USGS's."""
    return DEGREE * (lon - origin_lon) * np.cos(np.radians(lat + origin_lat) / 2), DEGREE * (lat - origin_lat)


def distance(lon: Any, lat: Any, other_lon: Any, other_lat: Any) -> Floats:
    east, north = offsets(lon, lat, other_lon, other_lat)
    return np.sqrt(east * east + north * north)


def arc_and_azimuth(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """The great circle from each start to its end, as rows of longitude and latitude."""
    lon1, lat1, lon2, lat2 = np.radians([start[..., 0], start[..., 1], end[..., 0], end[..., 1]])
    east = np.cos(lat2) * np.sin(lon2 - lon1)
    north = np.cos(lat1) * np.sin(lat2) - np.sin(lat1) * np.cos(lat2) * np.cos(lon2 - lon1)
    up = np.sin(lat1) * np.sin(lat2) + np.cos(lat1) * np.cos(lat2) * np.cos(lon2 - lon1)
    return EARTH_RADIUS * np.arctan2(np.hypot(east, north), up), np.degrees(np.arctan2(east, north))


def moved(lon: Any, lat: Any, azimuth: Any, length: Any) -> tuple[Floats, Floats]:
    """Where a great circle of this length and starting azimuth ends."""
    start, heading, angle = np.radians(lat), np.radians(azimuth), length / EARTH_RADIUS
    rise = np.sin(start) * np.cos(angle) + np.cos(start) * np.sin(angle) * np.cos(heading)
    turn = np.arctan2(np.sin(heading) * np.sin(angle) * np.cos(start), np.cos(angle) - np.sin(start) * rise)
    return lon + np.degrees(turn), np.degrees(np.arcsin(rise))


def chainage(line: Floats) -> Floats:
    """How far along a line each of its vertices is."""
    return np.concatenate(([0], np.cumsum(arc_and_azimuth(line[:-1], line[1:])[0])))


def along(line: Floats, lengths: Floats) -> tuple[Floats, Floats]:
    """The longitudes and latitudes at these lengths from the start of a line."""
    arcs, azimuths = arc_and_azimuth(line[:-1], line[1:])
    starts = np.cumsum(arcs) - arcs
    leg = np.maximum(np.searchsorted(starts, lengths, side="right") - 1, 0)
    return moved(line[leg, 0], line[leg, 1], azimuths[leg], lengths - starts[leg])
