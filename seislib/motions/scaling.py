"""Amplitude scaling of a suite to a design spectrum, by the rule of ASCE 7-05 sections 16.1.3 and 17.3.2."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seislib._arguments import Floats, frozen, instance, number, period_array
from seislib.errors import InputError
from seislib.records import Record
from seislib.spectra import Spectrum, response_spectra

SRSS_RATIO = 0.9 * 1.3
_PERIODS = 200


@dataclass(frozen=True, eq=False, kw_only=True)
class SuiteScaling:
    """`factors` are by station. `spectra` [station, period] are unscaled, and `required` is what their mean,
    once scaled, must reach at `periods` (s); both in m/s².
    """

    factors: Floats
    periods: Floats
    spectra: Floats
    required: Floats

    def shortfall(self, factors: Floats | float) -> float:
        """The largest ratio of required to provided under these factors. The rule is met at 1 or less."""
        if np.size(factors) not in (1, len(self.spectra)):
            raise InputError(f"factors: give one, or one for each of the {len(self.spectra)} stations.")
        provided = np.mean(np.reshape(factors, (-1, 1)) * self.spectra, axis=0)
        return float(np.max(self.required / provided))


def checked_band(band: tuple[float, float]) -> tuple[float, float]:
    ends = period_array(band)
    if ends.size != 2 or not 0 < ends[0] < ends[1]:
        raise InputError("band: give two periods above 0, the shorter first.")
    return float(ends[0]), float(ends[1])


def scale_suite(
    stations: Sequence[Sequence[Record]],
    target: Spectrum,
    *,
    band: tuple[float, float],
    combine: bool = True,
    ratio: float | None = None,
) -> SuiteScaling:
    """One factor a station, so that the suite's mean just reaches `ratio` times the target across `band` (s).

    With `combine`, each station has two horizontals and stands for their SRSS, and `ratio` defaults to 1.17.
    Otherwise it stands for the mean of its records, and `ratio` defaults to 1. Each station is first fitted
    to the target on logarithmic axes, and then all are raised together.
    """
    ends = checked_band(band)
    sizes = (2,) if combine else (1, 2)
    is_listed = isinstance(stations, Sequence) and all(isinstance(station, Sequence) for station in stations)
    if not is_listed or not stations or any(len(station) not in sizes for station in stations):
        raise InputError(f"stations: give a list, each entry a list of {'two' if combine else 'one or two'} records.")
    periods = np.geomspace(ends[0], ends[1], _PERIODS)
    ratio = number("ratio", (SRSS_RATIO if combine else 1.0) if ratio is None else ratio, 0.1, 10)
    required = ratio * instance("target", target, Spectrum).psa_at(periods)
    rows = []
    for station in stations:
        psa = [spectrum.psa for (spectrum,) in response_spectra(station, periods=periods, dampings=[target.damping])]
        rows.append(np.linalg.norm(psa, axis=0) if combine else np.mean(psa, axis=0))
    spectra = np.array(rows)
    if not spectra.all() or not required.all():
        raise InputError("stations and target: a spectrum is zero in the band, so nothing can be scaled.")
    fitted = np.exp(np.log(required / spectra).mean(axis=1))
    lift = SuiteScaling(factors=fitted, periods=periods, spectra=spectra, required=required).shortfall(fitted)
    # Rounded up to three decimals, so that the printed factors meet the rule too.
    factors = np.array([math.ceil(1000 * lift * factor) / 1000 for factor in fitted])
    return SuiteScaling(
        factors=frozen(factors), periods=frozen(periods), spectra=frozen(spectra), required=frozen(required)
    )
