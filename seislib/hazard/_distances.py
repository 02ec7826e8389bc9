"""Distances from a site to every position of windows that slide along a fault's mesh.

The site is the origin of a plane, with x east and y north. Everything is in m.
"""

import math

import numpy as np
from numpy.typing import NDArray

from seislib._arguments import Floats
from seislib._jit import inlined, kernel
from seislib.hazard._geodesy import DEGREE
from seislib.hazard._ruptures import GEOMETRY

Integers = NDArray[np.int64]
_COLUMNS = len(GEOMETRY)


@kernel
def _sliding_argmin(values: Floats, size: int, found: Integers, queue: Integers) -> None:
    """Where the least of each `size` values in a row is. The queue holds those that may yet be the least."""
    head = tail = 0
    for i in range(values.size):
        while tail > head and values[queue[tail - 1]] > values[i]:
            tail -= 1
        queue[tail] = i
        tail += 1
        if queue[head] <= i - size:
            head += 1
        if i >= size - 1:
            found[i - size + 1] = queue[head]


@inlined
def _crosses(x: Floats, y: Floats, row: int, column: int, next_row: int, next_column: int) -> bool:
    """Whether a side crosses the ray that runs east from the site."""
    x0, y0, x1, y1 = x[row, column], y[row, column], x[next_row, next_column], y[next_row, next_column]
    return (y0 > 0) != (y1 > 0) and x0 - y0 * (x1 - x0) / (y1 - y0) > 0


@kernel
def _is_inside(x: Floats, y: Floats, top: int, bottom: int, first: int, last: int) -> bool:
    inside = False
    for row in (top, bottom):
        for column in range(first, last):
            inside ^= _crosses(x, y, row, column, row, column + 1)
    for column in (first, last):
        for row in range(top, bottom):
            inside ^= _crosses(x, y, row, column, row + 1, column)
    return inside


@inlined
def _beside(x0: float, y0: float, x1: float, y1: float) -> tuple[float, float, float]:
    """The site's place along a segment and to the right of it, and the segment's length."""
    length = math.sqrt((x1 - x0) ** 2 + (y1 - y0) ** 2)
    east, north = (x1 - x0) / length, (y1 - y0) / length
    return -x0 * east - y0 * north, y0 * east - x0 * north, length


@kernel
def window_geometry(
    lon: Floats,
    lat: Floats,
    depth: Floats,
    along_step: float,
    down_step: float,
    dip: float,
    windows: Integers,
    site_lon: float,
    site_lat: float,
    reach: float,
) -> Floats:
    """The GEOMETRY columns, window after window. Empty if no node is within `reach` in plan."""
    rows, columns = lon.shape
    x, y, plan = np.empty((rows, columns)), np.empty((rows, columns)), np.empty((rows, columns))
    nearest = np.inf
    for row in range(rows):
        for column in range(columns):
            middle = math.radians(lat[row, column] + site_lat) / 2
            x[row, column] = DEGREE * (lon[row, column] - site_lon) * math.cos(middle)
            y[row, column] = DEGREE * (lat[row, column] - site_lat)
            plan[row, column] = x[row, column] ** 2 + y[row, column] ** 2
            nearest = min(nearest, plan[row, column])
    total = 0
    for window in range(len(windows) if nearest <= reach**2 else 0):
        total += columns - windows[window, 2] + 1
    geometry = np.empty((_COLUMNS, total))

    slant, flat = np.empty(columns), np.empty(columns)  # the least squared distances down each column
    gap, side, past = np.empty(columns - 1), np.empty(columns - 1), np.empty(columns - 1)  # by segment of the top edge
    by_slant, by_flat, by_gap = np.empty(columns, np.int64), np.empty(columns, np.int64), np.empty(columns, np.int64)
    queue = np.empty(columns, np.int64)
    at = 0
    for window in range(len(windows) if total else 0):
        top, tall, long = windows[window, 0], windows[window, 1], windows[window, 2]
        for column in range(columns):
            slant[column] = flat[column] = np.inf
        for row in range(top, top + (1 if dip > 89 else tall)):
            for column in range(columns):
                slant[column] = min(slant[column], plan[row, column] + depth[row, column] ** 2)
                flat[column] = min(flat[column], plan[row, column])
        for k in range(columns - 1):
            ahead, side[k], length = _beside(x[top, k], y[top, k], x[top, k + 1], y[top, k + 1])
            past[k] = min(max(ahead, 0.0), length)
            gap[k] = math.sqrt((ahead - past[k]) ** 2 + side[k] ** 2)
        _sliding_argmin(slant, long, by_slant, queue)
        _sliding_argmin(flat, long, by_flat, queue)
        _sliding_argmin(gap, long - 1, by_gap, queue)

        depths = 0.0
        for column in range(long - 1):
            depths += depth[top, column]
        for first in range(columns - long + 1):
            last, k = first + long - 1, by_gap[first]
            depths += depth[top, last]
            rjb = math.sqrt(flat[by_flat[first]])
            if dip <= 89 and rjb < (along_step + down_step) / 2 and _is_inside(x, y, top, top + tall - 1, first, last):
                rjb = 0.0
            rx, along, length = (
                math.copysign(gap[k], side[k]),
                (k - first) * along_step + past[k],
                (long - 1) * along_step,
            )
            ahead, right, chord = _beside(x[top, first], y[top, first], x[top, last], y[top, last])
            if not 0 <= ahead <= chord and abs(right) <= gap[k]:  # nearer to the edge's straight continuation
                rx, along = right, ahead if ahead < 0 else length + ahead - chord
            found = (
                math.sqrt(slant[by_slant[first]]),
                rjb,
                rx,
                max(depths / long, 0.0),
                along,
                length,
                (tall - 1) * down_step,
            )
            for column in range(_COLUMNS):
                geometry[column, at] = found[column]
            depths -= depth[top, first]
            at += 1
    return geometry
