"""Newmark's average-acceleration method for modes that stand on a nonlinear base.

With x the base's displacement and A its total acceleration,

    mode j:  q̈ + 2ζωq̇ + ω²q = -drive[j] A          base:  mass A + Σ coupling[j] q̈ + f(x, ẋ) = 0

The modes are linear in A, so a step condenses to one equation for the base. `coupling` equal to `drive` gives
the coupled building, and zero gives AMA-BI. Motion in two directions is complex: first + i second.

All kernels that call each other stay in this file, because numba's cache notices edits file by file.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import overload

from seislib._arguments import Floats
from seislib._jit import inlined, kernel

Motion = Any  # a float or a complex, or an array of them

FIXED, PLASTIC, BOUC_WEN = 0, 1, 2
_MOST_ITERATIONS = 200
_TOLERANCE = 1e-6  # of the strength


class Law(NamedTuple):
    """f = stiffness x + viscosity ẋ + Q z, with |z| ≤ 1, and Q rising from slow_strength to strength with speed."""

    kind: int
    stiffness: float  # N/m
    viscosity: float = 0.0  # N s/m
    strength: float = 0.0  # N
    slow_strength: float = 0.0  # N
    rate: float = 0.0  # s/m
    yield_displacement: float = 1.0  # m


class Modes(NamedTuple):
    """The terms of the equations above. `shapes` is [floor, mode], and `masses` (kg) has the base first."""

    mass: float
    omegas: Floats
    dampings: Floats
    drive: Floats
    coupling: Floats
    shapes: Floats
    masses: Floats


def _pair(first: float, second: float, like: Motion) -> Motion:
    """A motion of the same kind as `like`."""
    return complex(first, second) if isinstance(like, complex) else first


@overload(_pair)
def _compiled_pair(first, second, like):  # type: ignore[no-untyped-def]  # numba compares the signatures
    if isinstance(like, types.Complex):
        return lambda first, second, like: complex(first, second)
    return lambda first, second, like: first


def _dot(a: Motion, b: Motion) -> float:
    return a.real * b.real + a.imag * b.imag


@overload(_dot)
def _compiled_dot(a, b):  # type: ignore[no-untyped-def]
    if isinstance(a, types.Complex):
        return lambda a, b: a.real * b.real + a.imag * b.imag
    return lambda a, b: a * b


@inlined
def _times(factor: float, a: Motion) -> Motion:
    # numba would make the factor complex, and double the work.
    return _pair(factor * a.real, factor * a.imag, a)


@inlined
def _raise(squares: Floats, row: int, level: int, value: Motion) -> None:
    squares[row, level] = max(squares[row, level], _dot(value, value))


@kernel
def _plastic(z: Motion, push: Motion, stiffness: float, strength: float, yield_displacement: float) -> Motion:
    """z after a step that solves stiffness Δ + strength z = push. Exact, for a circular yield surface."""
    spring = stiffness * yield_displacement
    trial = _times(1 / (spring + strength), _times(spring, z) + push)
    size = _dot(trial, trial)
    return trial if size <= 1 else _times(1 / math.sqrt(size), trial)


@kernel
def _friction(
    z: Motion, push: Motion, stiffness: float, velocity: Motion, step: float, strength: float, law: Law
) -> tuple[Motion, float]:
    """z and the strength, which depends on the speed reached, after a step that began at `strength`."""
    low, high, span = law.slow_strength, law.strength, law.strength - law.slow_strength
    per_force = 2 / (step * stiffness)
    for iteration in range(_MOST_ITERATIONS):
        new = _plastic(z, push, stiffness, strength, law.yield_displacement)
        moving = _times(per_force, push - _times(strength, new)) - velocity
        speed = math.sqrt(_dot(moving, moving))
        lacking = span * math.exp(-law.rate * speed)
        excess = law.strength - lacking - strength
        low, high = (strength, high) if excess > 0 else (low, strength)
        if min(abs(excess), high - low) <= _TOLERANCE * law.strength:
            break
        # Newton's step, or bisection when that leaves the bracket or dawdles, so it cannot fail.
        guess = strength + excess * speed / (speed + law.rate * lacking * per_force * _dot(moving, new))
        strength = guess if low < guess < high and iteration < 20 else (low + high) / 2
    return new, strength


@kernel
def _wen_flow(z: Motion, move: Motion) -> Motion:
    """z after a straight move, in yield displacements, if neither component of z changes sign on the way.

    The law of Park, Wen and Ang with n = 2 and β = γ is then dz = d - z (w·z), a Riccati equation, where w is
    the move d without its unloading components.
    """
    loading = _pair(move.real * (move.real * z.real >= 0), move.imag * (move.imag * z.imag >= 0), z)
    square, along = _dot(loading, loading), _dot(loading, z)
    if square < 1e-4:
        tanh_over, one_less_sech_over = 1 - square * (1 / 3 - square * 2 / 15), 0.5 - square * 5 / 24
    else:
        decay = math.exp(-math.sqrt(square))
        tanh_over = (1 - decay * decay) / ((1 + decay * decay) * math.sqrt(square))
        one_less_sech_over = (1 - decay) ** 2 / ((1 + decay * decay) * square)
    new = _times(1 - square * one_less_sech_over, z) + _times(tanh_over + along * one_less_sech_over, move)
    return _times(1 / (1 + along * tanh_over), new)


@kernel
def _bouc_wen(z: Motion, push: Motion, stiffness: float, law: Law) -> Motion:
    """z after a step that solves stiffness Δ + strength z = push, or NaN if the iteration does not settle."""
    per_force = 1 / (stiffness * law.yield_displacement)
    relaxation = 1 / (1 + 0.5 * law.strength * per_force)
    move = _times(per_force, push - _times(law.strength, z))
    pieces = int(min(8 + 20 * math.sqrt(_dot(move, move)), 2000))
    for _ in range(_MOST_ITERATIONS):
        new = _wen_flow(z, move)
        if z.real * new.real < 0 or z.imag * new.imag < 0:
            new = z
            for _ in range(pieces):
                new = _wen_flow(new, _times(1 / pieces, move))
        miss = _times(per_force, push - _times(law.strength, new)) - move
        # The miss is in yield displacements, and z changes by no more than that.
        if _dot(miss, miss) <= _TOLERANCE**2:
            return new
        move += _times(relaxation, miss)
    return _times(math.nan, z)


@kernel
def integrate(
    ground: Motion, dt: float, divisions: int, modes: Modes, law: Law, floors: bool, states: Motion, energies: Floats
) -> Floats:
    """Step through `ground`, `divisions` times a sample, from rest. Returns peak sizes as [quantity, level].

    The rows are displacement, drift, relative and total acceleration, and storey shear; level 0 of the last
    row is the isolator's force. Without `floors`, only that and the base's displacement are found. If
    `states` has rows, they are filled at even intervals with (x, f, A, q..., q̈...), and those of `energies`
    with input, kinetic, strain, damping and isolator energy. A peak of NaN means that a step failed.
    """
    step, count = dt / divisions, modes.omegas.size
    springs, dashpots = modes.omegas**2, 2 * modes.dampings * modes.omegas
    per_inertia = 1 / (1 + dashpots * step / 2 + springs * step**2 / 4)
    response = modes.drive * per_inertia
    mass = modes.mass - np.sum(modes.coupling * response)
    stiffness = 4 * mass / step**2 + law.stiffness + 2 * law.viscosity / step
    is_coupled = 1.0 if np.any(modes.coupling) else 0.0
    coupling, shapes, masses = modes.coupling, modes.shapes, modes.masses
    keep_every = (ground.size - 1) * divisions // (len(states) - 1) if len(states) else 0

    zero = _times(0.0, ground[0])
    q, rate, change = np.zeros(count, ground.dtype), np.zeros(count, ground.dtype), np.zeros(count, ground.dtype)
    x = velocity = z = force = total = zero
    if law.kind == FIXED:
        total = ground[0]
        for mode in range(count):
            change[mode] = _times(-modes.drive[mode], total)
            force -= _times(coupling[mode], change[mode])
        force -= _times(modes.mass, total)
    acceleration = total - ground[0]
    if keep_every:
        states[0], energies[0] = zero, 0.0
        states[0, 1], states[0, 2] = force, total
        for mode in range(count):
            states[0, 3 + count + mode] = change[mode]
    squares = np.zeros((5, count + 1))
    peak_x = peak_force = 0.0
    supplied = damped = isolated = supply = damping = 0.0
    strength = law.slow_strength
    kept, wait = 0, keep_every

    for sample in range(ground.size - 1):
        slope = _times(1 / divisions, ground[sample + 1] - ground[sample])
        for division in range(1, divisions + 1):
            shaking = ground[sample] + _times(division, slope)
            carried = zero
            for mode in range(count):  # predict each mode as if the base stood still
                q[mode] += _times(step, rate[mode]) + _times(step * step / 4, change[mode])
                rate[mode] += _times(step / 2, change[mode])
                resisting = _times(dashpots[mode], rate[mode]) + _times(springs[mode], q[mode])
                change[mode] = _times(-per_inertia[mode], resisting)
                carried += _times(coupling[mode], change[mode])

            last_force, move = force, zero
            if law.kind == FIXED:
                total = shaking
                force = -_times(mass, total) - carried
            else:
                coasting = _times(4 / step, velocity) + acceleration
                push = _times(mass, coasting - shaking) - carried - _times(law.stiffness, x)
                push += _times(law.viscosity, velocity)
                if law.kind == BOUC_WEN:
                    z = _bouc_wen(z, push, stiffness, law)
                elif law.slow_strength < law.strength:
                    z, strength = _friction(z, push, stiffness, velocity, step, strength, law)
                else:
                    z = _plastic(z, push, stiffness, strength, law.yield_displacement)
                move = _times(1 / stiffness, push - _times(strength, z))
                x += move
                velocity = _times(2 / step, move) - velocity
                acceleration = _times(4 / step**2, move) - coasting
                total = shaking + acceleration
                force = _times(law.stiffness, x) + _times(law.viscosity, velocity) + _times(strength, z)
            for mode in range(count):
                change[mode] -= _times(response[mode], total)
                rate[mode] += _times(step / 2, change[mode])
                q[mode] += _times(step * step / 4, change[mode])
            peak_x, peak_force = max(peak_x, _dot(x, x)), max(peak_force, _dot(force, force))

            if floors:
                shear = above = zero
                for level in range(count, 0, -1):
                    sway = swing = zero
                    for mode in range(count):
                        sway += _times(shapes[level - 1, mode], q[mode])
                        swing += _times(shapes[level - 1, mode], change[mode])
                    shear += _times(masses[level], total + swing)
                    _raise(squares, 0, level, x + sway)
                    _raise(squares, 2, level, acceleration + swing)
                    _raise(squares, 3, level, total + swing)
                    _raise(squares, 4, level, shear)
                    if level < count:
                        _raise(squares, 1, level + 1, above - sway)
                    above = sway
                _raise(squares, 1, 1, above)
                _raise(squares, 2, 0, acceleration)
                _raise(squares, 3, 0, total)

            if keep_every:
                # Power is integrated on its own. The work of mean forces would balance at any step, proving nothing.
                momentum, last_supply, last_damping, damping = zero, supply, damping, 0.0
                for mode in range(count):
                    momentum += _times(coupling[mode], rate[mode])
                    damping += dashpots[mode] * _dot(rate[mode], rate[mode])
                supply = -_dot(_times(modes.mass, velocity) + momentum, shaking)
                supplied += step / 2 * (supply + last_supply)
                damped += step / 2 * (damping + last_damping)
                isolated += _dot(force + last_force, move) / 2
                wait -= 1
                if wait == 0:
                    kept, wait = kept + 1, keep_every
                    states[kept, 0], states[kept, 1], states[kept, 2] = x, force, total
                    kinetic = strain = 0.0
                    for mode in range(count):
                        states[kept, 3 + mode], states[kept, 3 + count + mode] = q[mode], change[mode]
                        kinetic += is_coupled * _dot(rate[mode], rate[mode]) / 2
                        strain += is_coupled * springs[mode] * _dot(q[mode], q[mode]) / 2
                    kinetic += modes.mass * _dot(velocity, velocity) / 2 + _dot(velocity, momentum)
                    for column, energy in enumerate((supplied, kinetic, strain, is_coupled * damped, isolated)):
                        energies[kept, column] = energy

    squares[0, 0], squares[4, 0] = peak_x + 0 * _dot(x, x), peak_force  # max() would drop a NaN
    return np.sqrt(squares)
