"""Seismicity on nodes: the USGS's background, zones and slabs, and areas of the user's own."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seislib._arguments import Floats, choice, flag, instance, number
from seislib.errors import InputError
from seislib.hazard import _geodesy as geodesy
from seislib.hazard._ruptures import MECHANISMS, Ruptures
from seislib.hazard.recurrence import Recurrence
from seislib.hazard.scaling import surface_length

# Below each magnitude, the depths in m of the top edge and their weights.
Depths = tuple[tuple[float, tuple[tuple[float, float], ...]], ...]

USGS_DEPTHS: Depths = ((6.5, ((5000.0, 1.0),)), (10.0, ((1000.0, 1.0),)))
MAX_AREA_VALUES = 20_000_000  # nodes times magnitudes
_DIPS = {"strike_slip": 90.0, "reverse": 50.0, "normal": 50.0}
_FARTHEST = 1000  # km


class Style(NamedTuple):
    """How a grid's earthquakes break. A strike of None is unknown, and then nodes are pooled in rings, in m."""

    depths: Depths
    deepest: float
    strike: float | None = None
    ring: float = 100.0
    finite: bool = True


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Grid:
    """`rates` are [node, magnitude], in events a year. `mechanisms` maps each to its share."""

    name: str
    group: str
    origin: str = ""
    regime: str = "crustal"
    lon: Floats
    lat: Floats
    magnitudes: Floats
    rates: Floats
    mechanisms: Mapping[str, float]
    style: Style

    def __repr__(self) -> str:
        return f"Grid({self.name!r}, {self.lon.size} nodes)"


def area_source(
    name: str,
    border: ArrayLike,
    recurrence: Recurrence,
    *,
    mechanisms: Mapping[str, float] | None = None,
    depths: Sequence[float] | None = None,
    finite: bool = True,
    spacing: float | None = None,
) -> Grid:
    """Earthquakes spread evenly inside a border, given as rows of longitude and latitude.

    `mechanisms` maps strike_slip, reverse and normal to their shares, and by default all are strike-slip.
    `depths`, in m, are equally likely for a rupture's top; by default they are the USGS's, 5 km below magnitude
    6.5 and 1 km above. Ruptures have any strike, or are points if not `finite`. Nodes are `spacing` degrees apart.
    """
    corners = geodesy.vertices("border", border, fewest=3)
    if not isinstance(given := {"strike_slip": 1} if mechanisms is None else mechanisms, Mapping):
        raise InputError("mechanisms: expected a mapping of mechanisms to shares.")
    shares = {choice("mechanisms", kind, MECHANISMS): number(kind, given[kind], 0, 1) for kind in given}
    if not math.isclose(sum(shares.values()), 1, abs_tol=1e-3):
        raise InputError(f"mechanisms: the shares sum to {sum(shares.values()):g}, and must sum to 1.")
    tops = [] if depths is None else [number("depths", depth, 0, 40_000, "m") for depth in np.ravel(depths)]
    low, size = corners.min(axis=0), np.ptp(corners, axis=0)
    if size.min() == 0:
        raise InputError("border: encloses no area.")
    if spacing is None:  # about a kilometre, but some 50 nodes a side at least, and 300 at most
        spacing = min(max(0.01, math.sqrt(size.prod()) / 300), math.sqrt(size.prod()) / 50)
    counts = np.ceil(size / number("spacing", spacing, 1e-6, 1, "degrees")).astype(int)
    if counts.prod() * instance("recurrence", recurrence, Recurrence).rates.size > MAX_AREA_VALUES:
        raise InputError(f"spacing: gives more than {MAX_AREA_VALUES:,} nodes times magnitudes; widen it.")
    east, north = (
        start + (np.arange(count) + 0.5) * side / count for start, side, count in zip(low, size, counts, strict=True)
    )
    inside = np.zeros((north.size, east.size), bool)
    for (x0, y0), (x1, y1) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        crossed = (y0 > north) != (y1 > north)
        inside[crossed] ^= east < (x0 + (north[crossed] - y0) * (x1 - x0) / (y1 - y0))[:, np.newaxis]
    rows, columns = np.nonzero(inside)
    if not rows.size:
        raise InputError("border: encloses no area.")
    areas = np.cos(np.radians(north[rows]))
    by_magnitude = ((10.0, tuple((top, 1 / len(tops)) for top in tops)),) if tops else USGS_DEPTHS
    return Grid(
        name=instance("name", name, str),
        group=name,
        lon=east[columns],
        lat=north[rows],
        magnitudes=recurrence.magnitudes,
        rates=np.outer(areas / areas.sum(), recurrence.rates),
        mechanisms=shares,
        style=Style(by_magnitude, max([14_000, *(top + 8000 for top in tops)]), finite=flag("finite", finite)),
    )


def grid_ruptures(grids: Sequence[Grid], lon: float, lat: float, *, reach: float, source: int) -> Ruptures:
    """The ruptures of nodes within `reach` m. Grids that break alike share their rings."""
    parts: list[Ruptures] = []
    ringed: dict[tuple[Style, str], list[tuple[Floats, Floats]]] = defaultdict(list)
    for grid in grids:
        near = np.flatnonzero(np.abs(grid.lat - lat) * geodesy.DEGREE <= reach)
        distance = geodesy.distance(grid.lon[near], grid.lat[near], lon, lat)
        order = np.flatnonzero(distance <= reach)
        order = order[np.argsort(distance[order], kind="stable")]
        near, distance = near[order], distance[order]
        if not near.size:
            continue
        shares = {mechanism: share for mechanism, share in grid.mechanisms.items() if share}
        if grid.style.strike is not None:
            size, node = np.nonzero(grid.rates[near].T)
            place = geodesy.offsets(grid.lon[near][node], grid.lat[near][node], lon, lat)
            for mechanism, share in shares.items():
                rates = share * grid.rates[near[node], size]
                parts += _struck(grid.style, mechanism, grid.magnitudes[size], rates, *place)
            continue
        rings, starts = np.unique(distance // grid.style.ring, return_index=True)
        rates = np.add.reduceat(grid.rates[near], starts).T
        size, ring = np.nonzero(rates)
        keys = grid.magnitudes[size].round(6) + 1j * rings[ring]  # sorts by magnitude, then by ring
        for mechanism, share in shares.items():
            ringed[grid.style, mechanism].append((keys, share * rates[size, ring]))
    for (style, mechanism), entries in ringed.items():
        keys, each = np.unique(np.concatenate([keys for keys, _ in entries]), return_inverse=True)
        summed = np.bincount(each, np.concatenate([rates for _, rates in entries])).astype(float)
        parts += _unstruck(style, mechanism, keys.real, summed, (keys.imag + 0.5) * style.ring)
    found = Ruptures.joined(parts)
    found.source[:] = source
    return found


def _planes(style: Style, mechanism: str, magnitude: Floats, rate: Floats) -> Iterator[tuple[Any, int, Ruptures]]:
    """For each depth and side of dip: which earthquakes, the side as ±1, and their ruptures without distances."""
    dip, below = _DIPS[mechanism], -math.inf
    sides = (-1, 1) if dip < 90 and style.finite else (-1,)
    for limit, tops in style.depths:
        which, below = (below <= magnitude) & (magnitude < limit), limit
        length = surface_length(magnitude[which]) * style.finite
        for top, weight in tops:
            width = np.minimum(length / 1.5, (style.deepest - top) / math.sin(math.radians(dip)))
            shared = {"magnitude": magnitude[which], "rate": rate[which] * weight / len(sides), "ztor": top}
            for side in sides:
                shape = {"length": length, "width": width, "dip": dip, "mechanism": MECHANISMS[mechanism]}
                yield which, side, Ruptures.of(int(which.sum()), **shared, **shape)


def _bottom_edge(found: Ruptures) -> tuple[Floats, Floats, Floats]:
    """The dip in radians, and how far out and how deep the bottom edge lies."""
    dip = np.radians(found.dip)
    return dip, found.width * np.cos(dip), found.ztor + found.width * np.sin(dip)


def _unstruck(style: Style, mechanism: str, magnitude: Floats, rate: Floats, distance: Floats) -> Iterator[Ruptures]:
    rjb = distance.copy()
    for size in np.unique(magnitude[magnitude >= 6]) if style.finite else ():
        same = magnitude == size
        rjb[same] = mean_rjb(min(int((size - 6) * 10 + 1e-6), 25))[(distance[same] // 1000).astype(int)]
    for which, side, found in _planes(style, mechanism, magnitude, rate):
        found.rjb[:], found.rx[:], found.rrup[:] = rjb[which], -rjb[which], np.hypot(rjb[which], found.ztor)
        if side > 0:  # the site is over the hanging wall
            dip, out, bottom = _bottom_edge(found)
            turn, above = bottom * np.tan(dip), np.minimum(np.hypot(out, found.ztor), bottom * np.cos(dip))
            nearer = above + (bottom / np.cos(dip) - above) * found.rjb / turn
            found.rx[:], found.rrup[:] = (
                found.rjb + out,
                np.where(found.rjb > turn, np.hypot(found.rjb, bottom), nearer),
            )
        yield found


def _struck(
    style: Style, mechanism: str, magnitude: Floats, rate: Floats, east: Floats, north: Floats
) -> Iterator[Ruptures]:
    strike = math.radians(style.strike or 0)
    ahead, right = (
        east * math.sin(strike) + north * math.cos(strike),
        east * math.cos(strike) - north * math.sin(strike),
    )
    for which, side, found in _planes(style, mechanism, magnitude, rate):
        rx, past = side * right[which], np.maximum(np.abs(ahead[which]) - found.length / 2, 0)
        dip, out, _ = _bottom_edge(found)
        down = np.clip(rx * np.cos(dip) - found.ztor * np.sin(dip), 0, found.width)  # to the nearest point
        section = np.hypot(rx - down * np.cos(dip), found.ztor + down * np.sin(dip))
        found.rx[:], found.rjb[:], found.rrup[:] = rx, np.hypot(rx - np.clip(rx, 0, out), past), np.hypot(section, past)
        yield found


@cache
def mean_rjb(step: int) -> Floats:
    """The mean distance in m to a rupture of magnitude 6.05 + step/10 and any strike, by whole km from its centre."""
    angles = (np.arange(360) + 0.5) * np.pi / 720
    distance = 1000.0 * np.arange(_FARTHEST + 1)[:, np.newaxis]
    past = np.maximum(distance * np.cos(angles) - surface_length(6.05 + step / 10) / 2, 0)
    return np.sqrt(past**2 + (distance * np.sin(angles)) ** 2).mean(axis=1)
