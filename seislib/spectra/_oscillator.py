"""The library's one oscillator: ü + 2ζωu̇ + ω²u = -a(t), solved exactly for a(t) linear between samples.

The state (u, v) at any instant of a step is a linear combination of four numbers: u and v at the start of
the step, and the ground acceleration at its two ends. So peaks between samples need no recurrence of their
own. Kernels advance WIDTH periods at a time through the whole record and keep only peaks. They leap a block
of steps at once, and look inside it only if a bound on the motion there is above a peak so far.

All kernels that call each other stay in this file, because numba's cache notices edits file by file.
"""

import cmath
import math
from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from seislib._arguments import Floats
from seislib._jit import inlined, kernel
from seislib.spectra._lanes import (
    WIDTH,
    above,
    fill,
    least,
    load,
    minimum,
    multiply,
    multiply_add,
    raise_peak,
    size_of,
    store,
)

Counts = NDArray[np.int64]
Lanes = Any

# A point's weights fill 8 rows of WIDTH lanes: four for displacement, then four for velocity.
_ROWS = 8
_VELOCITY = 4
_BLOCK = 8  # steps in a leap
_INPUTS = _BLOCK + 3  # of a block: u and v at its start, and its samples
_SURVEY_STRIDE = 3  # the first pass over an orbit looks at one step in this many blocks
_FLATTEST = 0.999  # keeps an ellipse from collapsing into a line
ANGLES = 180  # one degree apart


@kernel
def _transition(omega: float, damping: float, dt: float, fraction: float, weights: Floats) -> None:
    """Fill the 8 weights of (u, v, a0, a1) that give u and v after `fraction` of a step."""
    elapsed = fraction * dt
    damped = omega * math.sqrt((1 - damping) * (1 + damping))
    root = complex(-damping * omega, damped)
    x = root * elapsed
    growth = cmath.exp(x)
    # The responses to a step and a ramp are (e^x - 1)/x and (e^x - 1 - x)/x².
    if omega * elapsed < 0.5:  # the closed forms cancel at long periods, so sum their series
        ramp = complex(1.0, 0.0)
        for order in range(16, 2, -1):
            ramp = 1 + ramp * x * (1 / order)
        ramp *= 0.5
        step = 1 + x * ramp
    else:
        step = (growth - 1) / x
        ramp = (step - 1) / x
    from_end = -elapsed * fraction * ramp
    from_start = -elapsed * step - from_end
    weights[1] = growth.imag / damped
    weights[0] = growth.real + damping * omega * weights[1]
    weights[2] = from_start.imag / damped
    weights[3] = from_end.imag / damped
    weights[4] = -omega * omega * weights[1]
    weights[5] = growth.real - damping * omega * weights[1]
    weights[6] = (root * from_start).imag / damped
    weights[7] = (root * from_end).imag / damped


@kernel
def _tile_weights(omegas: Floats, divisions: Counts, damping: float, dt: float) -> Floats:
    """Weights [point, 8, lane]. Point 0 is the whole step; a lane's unused points stay zero."""
    weights = np.zeros((divisions.max(), _ROWS, WIDTH))
    for lane in range(omegas.size):
        for point in range(divisions[lane]):
            fraction = point / divisions[lane] if point else 1.0
            _transition(omegas[lane], damping, dt, fraction, weights[point, :, lane])
    return weights


@kernel
def _row(weights: Floats, row: int) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    return load(weights, row), load(weights, row + 1), load(weights, row + 2), load(weights, row + 3)


@kernel
def _combine(row: tuple[Lanes, Lanes, Lanes, Lanes], u: Lanes, v: Lanes, a0: float, a1: float) -> Lanes:
    # The ground's terms come first: they need not wait for the previous step.
    ground = multiply_add(row[2], a0, multiply(row[3], a1))
    return multiply_add(row[0], u, multiply_add(row[1], v, ground))


@kernel
def _block_weights(weights: Floats) -> tuple[Floats, Floats]:
    """For u and then v: its weights at a block's end, by input, and the three of its bound inside the block.

    Those multiply |u| and |v| at the block's start, and the largest |a| in it.
    """
    points = weights.shape[0]
    leap, reach = np.empty((2 * _INPUTS, WIDTH)), np.zeros((6, WIDTH))
    sums = np.zeros((2 * _BLOCK * points, WIDTH))
    for source in range(_INPUTS):
        u, v = fill(1.0 * (source == 0)), fill(1.0 * (source == 1))
        for step in range(_BLOCK):
            a0, a1 = 1.0 * (source == step + 2), 1.0 * (source == step + 3)
            for point in range(points):
                for part in range(2):
                    size = size_of(_combine(_row(weights, _ROWS * point + _VELOCITY * part), u, v, a0, a1))
                    if source >= 2:
                        at = 2 * (step * points + point) + part
                        size = multiply_add(size, 1.0, load(sums, at))
                        store(sums, at, size)
                    at = 3 * part + min(source, 2)
                    store(reach, at, raise_peak(load(reach, at), multiply(size, 1 + 1e-12)))  # against rounding
            u, v = _combine(_row(weights, 0), u, v, a0, a1), _combine(_row(weights, _VELOCITY), u, v, a0, a1)
        store(leap, source, u)
        store(leap, _INPUTS + source, v)
    return leap, reach


@kernel
def _block_peaks(ground: Floats) -> Floats:
    """The largest |a| in each block. The last is short, and is always stepped through."""
    peaks = np.zeros((ground.size - 1) // _BLOCK + 1)
    for block in range(peaks.size - 1):
        peak = 0.0
        for sample in range(_BLOCK + 1):
            peak = max(peak, abs(ground[np.uintp(block * _BLOCK + sample)]))
        peaks[block] = peak
    return peaks


@kernel
def _leap(leap: Floats, u: Lanes, v: Lanes, ground: Floats, start: int) -> tuple[Lanes, Lanes]:
    new_u = new_v = fill(0.0)
    for sample in range(_BLOCK + 1):
        a = ground[np.uintp(start + sample)]
        new_u = multiply_add(load(leap, 2 + sample), a, new_u)
        new_v = multiply_add(load(leap, _INPUTS + 2 + sample), a, new_v)
    return (
        multiply_add(load(leap, 0), u, multiply_add(load(leap, 1), v, new_u)),
        multiply_add(load(leap, _INPUTS), u, multiply_add(load(leap, _INPUTS + 1), v, new_v)),
    )


@kernel
def _bound(reach: Floats, part: int, u: Lanes, v: Lanes, shaking: float) -> Lanes:
    """On |u| in a block, or with `part` 1 on |v|."""
    bound = multiply(load(reach, 3 * part + 2), shaking)
    return multiply_add(load(reach, 3 * part), size_of(u), multiply_add(load(reach, 3 * part + 1), size_of(v), bound))


@kernel
def _stiff_bound(
    per_omega: Lanes, damping: float, dt: float, u: Lanes, v: Lanes, ground: Floats, start: int, shaking: float
) -> Lanes:
    """Another on |u| in a block, which is tight for stiff oscillators.

    They follow the ground, as -a/ω², and ring about that. Only the ground's kinks, and its slope by way of the
    damper, can add to the ringing's amplitude.
    """
    first = last = ground[start + 1] - ground[start]
    slopes, kinks = abs(first), 0.0
    for sample in range(start + 1, start + _BLOCK):
        rise = ground[np.uintp(sample + 1)] - ground[np.uintp(sample)]
        slopes, kinks, last = slopes + abs(rise), kinks + abs(rise - last), rise
    static = multiply(per_omega, per_omega)
    ringing = multiply_add(
        size_of(multiply_add(static, first / dt, v)), per_omega, size_of(multiply_add(static, ground[start], u))
    )
    forced = multiply_add(per_omega, kinks / dt, shaking + 2 * damping * slopes)
    return multiply(multiply_add(static, forced, ringing), 1 + 1e-12)


@kernel
def peak_response(
    ground: Floats, dt: float, omegas: Floats, divisions: Counts, damping: float, true_peaks: bool
) -> Floats:
    """Rows by oscillator: peak |u|, peak |v|, peak total acceleration, final u, final v.

    Peaks are sampled `divisions` times a step. Rows 1 and 2 stay zero without `true_peaks`.
    """
    result = np.empty((5, omegas.size))
    tile = np.zeros((5, WIDTH))
    restoring, shaking = np.zeros((3, WIDTH)), _block_peaks(ground)
    for first in range(0, omegas.size, WIDTH):
        last = min(first + WIDTH, omegas.size)
        weights = _tile_weights(omegas[first:last], divisions[first:last], damping, dt)
        for lane in range(last - first):
            restoring[0, lane] = omegas[first + lane] ** 2
            restoring[1, lane] = 2 * damping * omegas[first + lane]
            restoring[2, lane] = 1 / omegas[first + lane]
        spring, dashpot, per_omega = load(restoring, 0), load(restoring, 1), load(restoring, 2)
        to_u, to_v = _row(weights, 0), _row(weights, _VELOCITY)
        u = v = peak_u = peak_v = peak_a = fill(0.0)
        leap, reach = _block_weights(weights)
        for block in range(shaking.size):
            start, is_last = block * _BLOCK, block == shaking.size - 1
            most_u = _bound(reach, 0, u, v, shaking[block])
            may_rise = above(most_u, peak_u)
            if may_rise and weights.shape[0] > 1 and not (true_peaks or is_last):
                may_rise &= above(_stiff_bound(per_omega, damping, dt, u, v, ground, start, shaking[block]), peak_u)
            if true_peaks:
                most_v = _bound(reach, 1, u, v, shaking[block])
                may_rise |= above(most_v, peak_v)
                may_rise |= above(multiply_add(spring, most_u, multiply(dashpot, most_v)), peak_a)
            # Always by the leap, so that no result depends on the other periods of its tile.
            next_u, next_v = (u, v) if is_last else _leap(leap, u, v, ground, start)
            if may_rise or is_last:
                for step in range(start, min(start + _BLOCK, ground.size - 1)):
                    a0, a1 = ground[np.uintp(step)], ground[np.uintp(step + 1)]
                    for point in range(1, weights.shape[0]):
                        inner_u = _combine(_row(weights, _ROWS * point), u, v, a0, a1)
                        peak_u = raise_peak(peak_u, inner_u)
                        if true_peaks:
                            inner_v = _combine(_row(weights, _ROWS * point + _VELOCITY), u, v, a0, a1)
                            peak_v = raise_peak(peak_v, inner_v)
                            peak_a = raise_peak(peak_a, multiply_add(spring, inner_u, multiply(dashpot, inner_v)))
                    u, v = _combine(to_u, u, v, a0, a1), _combine(to_v, u, v, a0, a1)
                    peak_u = raise_peak(peak_u, u)
                    if true_peaks:
                        peak_v = raise_peak(peak_v, v)
                        peak_a = raise_peak(peak_a, multiply_add(spring, u, multiply(dashpot, v)))
            if not is_last:
                u, v = next_u, next_v
        for row, lanes in enumerate((peak_u, peak_v, peak_a, u, v)):
            store(tile, row, lanes)
            for lane in range(last - first):
                result[row, first + lane] = tile[row, lane]
    return result


@kernel
def step_weights(omega: float, damping: float, dt: float) -> Floats:
    """The weights of (u, v, a0, a1) that give u after a whole step, then those that give v."""
    weights = np.empty(_ROWS)
    _transition(omega, damping, dt, 1.0, weights)
    return weights


@kernel
def state_history(ground: Floats, dt: float, omega: float, damping: float) -> Floats:
    """Rows u and v at every sample, from rest."""
    w = step_weights(omega, damping, dt)
    history = np.zeros((2, ground.size))
    u = v = 0.0
    for step in range(ground.size - 1):
        a0, a1 = ground[step], ground[step + 1]
        u, v = w[0] * u + w[1] * v + (w[2] * a0 + w[3] * a1), w[4] * u + w[5] * v + (w[6] * a0 + w[7] * a1)
        history[0, step + 1] = u
        history[1, step + 1] = v
    return history


@kernel
def crests(ground: Floats, dt: float, omegas: Floats, divisions: Counts, damping: float, floors: Floats) -> Floats:
    """Rows of oscillator, time and displacement, for the extreme of each half cycle that rises above its floor.

    They are sampled as `peak_response` samples its peaks, so an oscillator's largest is the peak found there.
    """
    found, count = np.empty((1024, 3)), 0
    tile = np.zeros((2, WIDTH))
    for first in range(0, omegas.size, WIDTH):
        last = min(first + WIDTH, omegas.size)
        weights = _tile_weights(omegas[first:last], divisions[first:last], damping, dt)
        latest = np.full(WIDTH, -1)  # each lane's last row
        for lane in range(WIDTH):
            tile[0, lane] = floors[first + lane] if first + lane < last else np.inf
        floor, to_u, to_v = load(tile, 0), _row(weights, 0), _row(weights, _VELOCITY)
        u = v = fill(0.0)
        for step in range(ground.size - 1):
            a0, a1 = ground[step], ground[step + 1]
            for point in range(weights.shape[0]):
                here = _combine(_row(weights, _ROWS * point), u, v, a0, a1)
                high = above(size_of(here), floor)
                if high:
                    store(tile, 1, here)
                while high:
                    lane = trailing_zeros(high)
                    high &= high - 1
                    value, row = tile[1, lane], latest[lane]
                    time = dt * (step + (point / divisions[first + lane] if point else 1.0))
                    if row < 0 or value * found[row, 2] < 0 or (time - found[row, 1]) * omegas[first + lane] > math.pi:
                        if count == len(found):
                            found = np.concatenate((found, found))
                        row = latest[lane] = count
                        found[row, 0], found[row, 2] = first + lane, 0.0
                        count += 1
                    if abs(value) > abs(found[row, 2]):
                        found[row, 1], found[row, 2] = time, value
            u, v = _combine(to_u, u, v, a0, a1), _combine(to_v, u, v, a0, a1)
    return found[:count]


@inlined
def _project(x: float, y: float, directions: Floats, peaks: Floats, per_reach: Floats, lane: int) -> float:
    """Raise one oscillator's peak along each direction to the point (x, y).

    Returns how far its ellipse can be scaled before it reaches past one of the peaks.
    """
    rows = directions.shape[1] // WIDTH
    scale = fill(np.inf)
    for row in range(rows):
        along = multiply_add(load(directions, row), x, multiply(load(directions, rows + row), y))
        raised = raise_peak(load(peaks, lane * rows + row), along)
        store(peaks, lane * rows + row, raised)
        scale = minimum(scale, multiply(raised, load(per_reach, lane * rows + row)))
    return least(scale)


@inlined
def _clearance(x: float, y: float, directions: Floats, peaks: Floats, lane: int) -> float:
    """How far (x, y) can move before it raises one of an oscillator's peaks. Negative if it does already."""
    rows = directions.shape[1] // WIDTH
    room = fill(np.inf)
    for row in range(rows):
        along = multiply_add(load(directions, row), x, multiply(load(directions, rows + row), y))
        room = minimum(room, multiply_add(size_of(along), -1.0, load(peaks, lane * rows + row)))
    return least(room)


@kernel
def _fit_ellipses(peaks: Floats, directions: Floats) -> tuple[Floats, Floats]:
    """For each lane, an ellipse shaped like its peaks so far. A poor fit costs time, never accuracy.

    Returns the rows (a, b, c) of a x² + b xy + c y² = 1, and 1 over its reach by [lane, direction].
    """
    forms, per_reach = np.empty((3, WIDTH)), np.empty_like(peaks)
    cosines, sines = directions[0] ** 2 - directions[1] ** 2, 2 * directions[0] * directions[1]  # of twice the angle
    for lane in range(WIDTH):
        # The square of an ellipse's reach is proportional to 1 + p cos 2θ + q sin 2θ.
        total = p = q = 0.0
        for angle in range(ANGLES):
            square = peaks[lane, angle] ** 2
            total, p, q = total + square, p + 2 * square * cosines[angle], q + 2 * square * sines[angle]
        total = max(total, math.hypot(p, q) / _FLATTEST, 1e-300)
        p, q = p / total, q / total
        determinant = 1 - p * p - q * q
        forms[0, lane], forms[1, lane], forms[2, lane] = (
            (1 - p) / determinant,
            -2 * q / determinant,
            (1 + p) / determinant,
        )
        for angle in range(peaks.shape[1]):
            per_reach[lane, angle] = 1 / math.sqrt(1 + p * cosines[angle] + q * sines[angle])
    return forms, per_reach


@kernel
def _trace_orbits(
    ground: tuple[Floats, Floats, Floats, Floats],
    tile: tuple[Floats, Floats, Floats],
    directions: Floats,
    is_survey: bool,
    peaks: Floats,
    final: Floats,
) -> None:
    """Raise peaks[lane, direction] over a tile's orbits, or in a survey over a few of their steps.

    A point inside an ellipse that reaches past none of the peaks can raise none, so skipping it is exact. The same
    holds for a disc round the last point that was found to be clear, which serves the slow orbits.
    """
    (east, north, east_peaks, north_peaks), (weights, leap, reach) = ground, tile
    forms, per_reach = _fit_ellipses(peaks, directions)
    xx, xy, yy = load(forms, 0), load(forms, 1), load(forms, 2)
    point_xy, bounds = np.empty((2, WIDTH)), np.empty(WIDTH)
    discs = np.zeros((3, WIDTH))  # rows of x, y and the square of the radius
    for lane in range(WIDTH):
        bounds[lane] = _project(0.0, 0.0, directions, peaks, per_reach, lane) ** 2
    to_u, to_v = _row(weights, 0), _row(weights, _VELOCITY)
    x = vx = y = vy = fill(0.0)
    for block in range(east_peaks.size):
        start, is_last = block * _BLOCK, block == east_peaks.size - 1
        steps = min(1 if is_survey else _BLOCK, east.size - 1 - start)
        if is_survey and block % _SURVEY_STRIDE:
            steps = 0
        elif not is_last:
            px, py = _bound(reach, 0, x, vx, east_peaks[block]), _bound(reach, 0, y, vy, north_peaks[block])
            size = multiply_add(multiply_add(xx, px, multiply(size_of(xy), py)), px, multiply(multiply(yy, py), py))
            if not above(size, load(bounds, 0)):
                steps = 0
        next_x, next_vx = (x, vx) if is_last else _leap(leap, x, vx, east, start)
        next_y, next_vy = (y, vy) if is_last else _leap(leap, y, vy, north, start)
        for step in range(start, start + steps):
            e0, e1, n0, n1 = east[step], east[step + 1], north[step], north[step + 1]
            for point in range(weights.shape[0]):
                row = _row(weights, _ROWS * point)
                px, py = _combine(row, x, vx, e0, e1), _combine(row, y, vy, n0, n1)
                size = multiply_add(multiply_add(xx, px, multiply(xy, py)), px, multiply(multiply(yy, py), py))
                outside = above(size, load(bounds, 0))
                if outside:
                    dx, dy = multiply_add(load(discs, 0), -1.0, px), multiply_add(load(discs, 1), -1.0, py)
                    outside &= above(multiply_add(dx, dx, multiply(dy, dy)), load(discs, 2))
                    store(point_xy, 0, px)
                    store(point_xy, 1, py)
                while outside:
                    lane = trailing_zeros(outside)
                    outside &= outside - 1
                    at_x, at_y = point_xy[0, lane], point_xy[1, lane]
                    room = -1.0 if is_survey else _clearance(at_x, at_y, directions, peaks, lane)
                    if room < 0:
                        bounds[lane] = _project(at_x, at_y, directions, peaks, per_reach, lane) ** 2
                    else:
                        discs[0, lane], discs[1, lane], discs[2, lane] = at_x, at_y, room * room
            x, vx = _combine(to_u, x, vx, e0, e1), _combine(to_v, x, vx, e0, e1)
            y, vy = _combine(to_u, y, vy, n0, n1), _combine(to_v, y, vy, n0, n1)
        if not is_last:
            x, vx, y, vy = next_x, next_vx, next_y, next_vy
    for index, lanes in enumerate((x, y, vx, vy)):
        store(final, index, lanes)


@kernel
def directional_peaks(
    east: Floats, north: Floats, dt: float, omegas: Floats, divisions: Counts, damping: float, directions: Floats
) -> tuple[Floats, Floats]:
    """Peak |u| by [oscillator, direction], and the final (x, y, vx, vy) by [4, oscillator].

    `directions` has a row of cosines and a row of sines, their length a multiple of WIDTH.
    """
    tiles = -(-omegas.size // WIDTH)
    peaks = np.zeros((tiles * WIDTH, directions.shape[1]))
    final = np.empty((4, omegas.size))
    tile_final, ground = np.empty((4, WIDTH)), (east, north, _block_peaks(east), _block_peaks(north))
    for first in range(0, omegas.size, WIDTH):
        last = min(first + WIDTH, omegas.size)
        weights = _tile_weights(omegas[first:last], divisions[first:last], damping, dt)
        # A coarse survey draws nearly the final ellipse, so that the full pass skips nearly everything.
        leap, reach = _block_weights(weights)
        for is_survey in (True, False):
            _trace_orbits(
                ground, (weights, leap, reach), directions, is_survey, peaks[first : first + WIDTH], tile_final
            )
        for row in range(4):
            for lane in range(last - first):
                final[row, first + lane] = tile_final[row, lane]
    return peaks[: omegas.size], final


@kernel
def ground_directional_peaks(east: Floats, north: Floats, directions: Floats) -> Floats:
    """Peak ground acceleration along each direction."""
    peaks, unused = np.zeros((1, directions.shape[1])), np.ones((1, directions.shape[1]))
    for sample in range(east.size):
        _project(east[sample], north[sample], directions, peaks, unused, 0)
    return peaks[0]


def free_vibration_peak(value: Floats, rate: Floats, omega: Floats, damping: float) -> Floats:
    """The largest size reached by any response quantity that vibrates freely from (value, rate)."""
    damped = omega * math.sqrt((1 - damping) * (1 + damping))
    # Later extremes are smaller than the first, where the rate next passes through zero.
    phase = np.arctan2(rate * damped, omega**2 * value + damping * omega * rate) % np.pi
    swing = value * np.cos(phase) + (rate + damping * omega * value) / damped * np.sin(phase)
    return np.maximum(np.abs(value), np.abs(swing) * np.exp(-damping * omega * phase / damped))
