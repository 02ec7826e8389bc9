"""Smoothing that never lowers a design spectrum."""

import numpy as np

from seislib._arguments import instance
from seislib.errors import InputError
from seislib.spectra.spectrum import Spectrum

_RIPPLE = 0.01


def fill_troughs(spectrum: Spectrum) -> Spectrum:
    """With neighbouring peaks joined, again and again, until one peak is left.

    The lines are straight on logarithmic axes. On linear ones they would stand far above a falling spectrum.
    """
    periods, psa = instance("spectrum", spectrum, Spectrum).periods, spectrum.psa.copy()
    if (np.diff(periods) <= 0).any():
        raise InputError("spectrum: its periods must rise.")
    # A mere ripple is levelled, and so makes no peak.
    level = np.minimum(np.maximum.accumulate(psa), np.maximum.accumulate(psa[::-1])[::-1])
    for start, end in np.flatnonzero(np.diff(np.r_[False, level > psa, False])).reshape(-1, 2):
        if start > 1 and psa[start:end].min() > (1 - _RIPPLE) * level[start]:
            psa[start:end] = level[start]
    # The end points are not peaks: a spectrum may dip just after its PGA.
    while True:
        slopes = np.sign(np.diff(psa))
        turning = np.flatnonzero(slopes)
        tops = np.flatnonzero(np.diff(slopes[turning]) < 0)
        if tops.size < 2:
            return Spectrum(periods, psa, damping=spectrum.damping)
        for left, right in zip(turning[tops[:-1] + 1], turning[tops[1:]] + 1, strict=True):
            share = np.log(periods[left:right] / periods[left]) / np.log(periods[right] / periods[left])
            line = np.clip(psa[left] * (psa[right] / psa[left]) ** share, *sorted(psa[[left, right]]))
            psa[left:right] = np.maximum(psa[left:right], line)


def not_overtaken(own: tuple[Spectrum, Spectrum], other: tuple[Spectrum, Spectrum]) -> Spectrum:
    """A smoothed spectrum, kept above another wherever it was before. Each pair is before and after smoothing."""
    (raw, smooth), (other_raw, other_smooth) = own, other
    psa = np.where(raw.psa >= other_raw.psa, np.maximum(smooth.psa, other_smooth.psa), smooth.psa)
    return Spectrum(smooth.periods, psa, damping=smooth.damping)
