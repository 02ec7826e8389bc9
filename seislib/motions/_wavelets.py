"""The tapered cosine wavelet of Al Atik and Abrahamson (2010), and how oscillators respond to it."""

import cmath
import math

import numpy as np

from seislib._arguments import Floats
from seislib._jit import kernel

REACH = 3.6  # widths, each way from its centre; beyond, a wavelet is under 3e-6 of its peak
_TERMS = 14


def width(period: Floats) -> Floats:
    """In s."""
    return 1.178 * period**0.93


def centre(period: Floats, damping: float, time: Floats) -> Floats:
    """Where to put a wavelet so that the oscillator of its own period responds most at `time`."""
    root = math.sqrt(1 - damping**2)
    return time - math.atan2(root, damping) * period / (2 * math.pi * root)


def _faddeeva_series() -> tuple[float, Floats]:
    """The scale and coefficients of Weideman's (1994) rational series, highest power first."""
    scale, angles = math.sqrt(_TERMS / math.sqrt(2)), np.pi * np.arange(1 - 2 * _TERMS, 2 * _TERMS) / (2 * _TERMS)
    t = scale * np.tan(angles / 2)
    values = np.exp(-t * t) * (scale**2 + t * t)
    return scale, np.array([(values * np.cos(n * angles)).sum() / (4 * _TERMS) for n in range(_TERMS, 0, -1)])


_SCALE, _SERIES = _faddeeva_series()


@kernel
def _scaled_erfc(z: complex) -> complex:
    """exp(z²) erfc(z) for Re z ≥ 0, to about 1e-6. SciPy's cannot be called from a cached kernel."""
    inverse = (_SCALE + z).conjugate() * (1 / ((_SCALE + z.real) ** 2 + z.imag**2))
    ratio, total = (_SCALE - z) * inverse, 0j
    for coefficient in _SERIES:
        total = total * ratio + coefficient
    return (2 * total * inverse + 1 / math.sqrt(math.pi)) * inverse


@kernel
def influence(
    omegas: Floats, times: Floats, damping: float, carriers: Floats, centres: Floats, widths: Floats
) -> Floats:
    """The pseudo-acceleration ω²u of each oscillator at its time, as [oscillator, wavelet], in closed form."""
    root = math.sqrt(1 - damping**2)
    found = np.zeros((omegas.size, carriers.size))
    for i in range(omegas.size):
        pole = omegas[i] * complex(-damping, root)
        for j in range(carriers.size):
            gamma = widths[j]
            x = (times[i] - centres[j]) / gamma
            if x < -REACH:
                continue
            total = 0j
            passing = cmath.exp(complex(-x * x, carriers[j] * gamma * x)) / 2 if x < REACH else 0j
            for sign in (1, -1):
                half = (complex(0, sign * carriers[j]) - pole) * (gamma / 2)
                z, turned = half - x, passing if sign > 0 else passing.conjugate()
                ringing = pole * (gamma * x) + half * half
                if z.real < 0 and ringing.real > -12:
                    total += cmath.exp(ringing)
                if x < REACH:
                    total += turned * _scaled_erfc(z) if z.real >= 0 else -turned * _scaled_erfc(-z)
            found[i, j] = -omegas[i] / root * gamma * math.sqrt(math.pi) / 2 * total.imag
    return found


@kernel
def add_wavelets(samples: Floats, dt: float, sizes: Floats, carriers: Floats, centres: Floats, widths: Floats) -> None:
    for j in range(sizes.size):
        first = max(math.ceil((centres[j] - REACH * widths[j]) / dt), 0)
        last = min(math.floor((centres[j] + REACH * widths[j]) / dt), samples.size - 1)
        s, step = (first * dt - centres[j]) / widths[j], dt / widths[j]
        # The exponent is a quadratic in time, so two products advance it by a step.
        value = sizes[j] * cmath.exp(complex(-s * s, carriers[j] * widths[j] * s))
        growth, slowing = cmath.exp(complex(-(2 * s + step) * step, carriers[j] * dt)), math.exp(-2 * step * step)
        for k in range(first, last + 1):
            samples[k] += value.real
            value *= growth
            growth *= slowing
