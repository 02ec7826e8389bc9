import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import noise

from seislib import Record, Spectrum, response_spectrum
from seislib.motions import scale_suite

TARGET = Spectrum([0.1, 10], [10, 0.1])


def test_the_scaled_pairs_just_meet_the_rule():
    pairs = [(noise(seed, 900), noise(seed + 10, 900)) for seed in range(3)]
    found = scale_suite(pairs, TARGET, band=(1, 3))
    periods = np.linspace(1, 3, 333)
    srss = [
        np.hypot(
            *(response_spectrum(Record(factor * h.acceleration, h.dt, units="m/s2"), periods=periods).psa for h in pair)
        )
        for factor, pair in zip(found.factors, pairs, strict=True)
    ]
    assert np.min(np.mean(srss, axis=0) * periods) == pytest.approx(1.17, rel=0.003)
    assert 0.999 < found.shortfall(found.factors) <= 1


def test_a_records_own_spectrum_needs_only_its_factor():
    record = noise(1)
    own = response_spectrum(record, periods=np.geomspace(0.5, 2, 200))
    assert_allclose(
        scale_suite([[record]], Spectrum(own.periods, 2 * own.psa), band=(0.5, 2), combine=False).factors,
        2,
        atol=0.0011,
    )
