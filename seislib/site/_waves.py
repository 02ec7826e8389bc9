"""Shear waves in linear layers, frequency by frequency.

In each layer u = A exp(ikz) + B exp(−ikz), with A going up. The growth that damping gives A with depth is kept out of
both, as a complex travel time, so that nothing overflows however deep the profile.
"""

import cmath
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seislib._arguments import Floats
from seislib._jit import inlined, kernel
from seislib.site.profile import Profile

Complexes = NDArray[np.complex128]
Counts = NDArray[np.int64]

KINDS = {"within": 1.0, "outcrop": 0.0}  # the share of B that is in the motion
MODULI = ("viscous", "shake91")
_BLOCK = 256  # frequencies that are worked on together
_NEGLIGIBLE = -50.0  # ln of a factor; smaller ones are made zero, since subnormal numbers are slow


class Medium(NamedTuple):
    """Thicknesses, and the complex slowness and impedance of each layer and then of the half-space."""

    thickness: Floats
    slowness: Complexes
    impedance: Complexes

    @classmethod
    def of(cls, thickness: Floats, density: Floats, modulus: Floats, damping: Floats, form: str) -> "Medium":
        turn = 1 + 2j * damping if form == "viscous" else (np.sqrt(1 - damping**2) + 1j * damping) ** 2
        velocity = np.sqrt(modulus * turn / density).astype(np.complex128)
        return cls(thickness, 1 / velocity, density * velocity)

    def travel_time(self, layers: Counts, below: Floats) -> Complexes:
        """From the surface to places `below` the tops of layers."""
        to_tops = np.concatenate(([0], np.cumsum(self.thickness * self.slowness[:-1])))
        return to_tops[layers] + below * self.slowness[layers]


class Places(NamedTuple):
    """Layers in rising order, depths below their tops, and the share of B: 1 within, 0 on an outcrop, −1 for strain."""

    layers: Counts
    below: Floats
    share: Floats

    @classmethod
    def at(cls, profile: Profile, depths: list[float], kind: str) -> "Places":
        layers, below = zip(*map(profile.locate, depths), strict=True)
        return cls(np.array(layers, np.int64), np.array(below, float), np.full(len(depths), KINDS[kind]))


@inlined
def _powers(rates: Complexes) -> tuple[Floats, Floats]:
    """exp(rate × n) across a block, as real and imaginary parts, which vectorise where complex numbers do not."""
    real, imaginary = np.empty((rates.size, _BLOCK)), np.empty((rates.size, _BLOCK))
    for row in range(rates.size):
        value, step = 1 + 0j, cmath.exp(rates[row])
        for n in range(_BLOCK):
            real[row, n], imaginary[row, n] = value.real, value.imag
            value *= step
    return real, imaginary


@inlined
def _factor(rate: complex, first: int) -> complex:
    return cmath.exp(rate * first) if rate.real * first > _NEGLIGIBLE else 0j


@kernel
def _sweep(
    crossing: Complexes,
    contrast: Complexes,
    layers: Counts,
    bounce: Complexes,
    share: Floats,
    delay: Complexes,
    scale: Complexes,
    common: Complexes,
    into: Floats,
) -> None:
    """Fill `into`, [place, frequency] with real and imaginary parts in turn, with scale × common × (A + share × B).

    `crossing`, `bounce` and `delay` are exponents for one step of frequency: of the way through a layer and back, of
    the way to a place and back, and of the travel time to the place.
    """
    (cross_re, cross_im), (bounce_re, bounce_im), (delay_re, delay_im) = (
        _powers(crossing),
        _powers(bounce),
        _powers(delay),
    )
    a_re, a_im, b_re, b_im = np.empty(_BLOCK), np.empty(_BLOCK), np.empty(_BLOCK), np.empty(_BLOCK)
    c_re, c_im = np.empty(_BLOCK), np.empty(_BLOCK)
    for first in range(0, common.size, _BLOCK):
        count = min(_BLOCK, common.size - first)
        for n in range(count):
            a_re[n], a_im[n], b_re[n], b_im[n] = 1.0, 0.0, 1.0, 0.0
            c_re[n], c_im[n] = common[first + n].real, common[first + n].imag
        place = 0
        for layer in range(layers[-1] + 1):
            while place < layers.size and layers[place] == layer:
                back, size = share[place] * _factor(bounce[place], first), scale[place] * _factor(delay[place], first)
                row = into[place, 2 * first : 2 * (first + count)]
                for n in range(count):
                    down = complex(b_re[n], b_im[n]) * complex(bounce_re[place, n], bounce_im[place, n]) * back
                    carried = complex(delay_re[place, n], delay_im[place, n]) * complex(c_re[n], c_im[n]) * size
                    value = (complex(a_re[n], a_im[n]) + down) * carried
                    row[2 * n], row[2 * n + 1] = value.real, value.imag
                place += 1
            if layer < layers[-1]:
                back, half = _factor(crossing[layer], first), contrast[layer] / 2
                for n in range(count):
                    up, down = (
                        complex(a_re[n], a_im[n]),
                        complex(b_re[n], b_im[n]) * complex(cross_re[layer, n], cross_im[layer, n]) * back,
                    )
                    gap = (up - down) * half
                    mean_re, mean_im = (up.real + down.real) * 0.5, (up.imag + down.imag) * 0.5
                    a_re[n], a_im[n], b_re[n], b_im[n] = (
                        mean_re + gap.real,
                        mean_im + gap.imag,
                        mean_re - gap.real,
                        mean_im - gap.imag,
                    )


def amplitudes(
    medium: Medium, places: Places, step: float, common: Complexes, *, origin: complex, scale: Complexes | None = None
) -> Complexes:
    """[place, frequency] at multiples of `step` rad/s, for A = 1 at the surface, times `common` and `scale`.

    They are less the travel time `origin`.
    """
    turn, slowness = -2j * step, medium.slowness
    into = np.empty((places.layers.size, common.size), np.complex128)
    _sweep(
        turn * medium.thickness * slowness[:-1],
        medium.impedance[:-1] / medium.impedance[1:],
        places.layers,
        turn * places.below * slowness[places.layers],
        places.share,
        1j * step * (medium.travel_time(places.layers, places.below) - origin),
        np.where(places.share == 0, 2 + 0j, 1) if scale is None else scale,
        common,
        into.view(np.float64),
    )
    return into
