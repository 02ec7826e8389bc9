"""Measures of a record's intensity that come from its spectrum."""

import numpy as np

from seislib.records import Record
from seislib.spectra.response import response_spectrum


def housner_intensity(record: Record, *, damping: float = 0.05) -> float:
    """The integral of pseudo-velocity over periods from 0.1 to 2.5 s, in m."""
    spectrum = response_spectrum(record, periods=np.linspace(0.1, 2.5, 241), damping=damping)
    return float(np.trapezoid(spectrum.psv, spectrum.periods))
