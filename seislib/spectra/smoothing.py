"""Smoothing that never lowers a design spectrum."""

import numpy as np

from seislib._arguments import instance
from seislib.errors import InputError
from seislib.spectra.spectrum import Spectrum


def fill_troughs(spectrum: Spectrum) -> Spectrum:
    """With neighbouring peaks joined by straight lines in period, again and again, until one peak is left."""
    periods, psa = instance("spectrum", spectrum, Spectrum).periods, spectrum.psa.copy()
    if (np.diff(periods) <= 0).any():
        raise InputError("spectrum: its periods must rise.")
    # The end points are not peaks: a spectrum may dip just after its PGA.
    while True:
        slopes = np.sign(np.diff(psa))
        turning = np.flatnonzero(slopes)
        tops = np.flatnonzero(np.diff(slopes[turning]) < 0)
        if tops.size < 2:
            return Spectrum(periods, psa, damping=spectrum.damping)
        for left, right in zip(turning[tops[:-1] + 1], turning[tops[1:]] + 1, strict=True):
            line = np.interp(periods[left:right], periods[[left, right]], psa[[left, right]])
            psa[left:right] = np.maximum(psa[left:right], line)
