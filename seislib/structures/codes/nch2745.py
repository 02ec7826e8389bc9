"""NCh2745.Of2003: isolator displacements."""

from functools import partial

import numpy as np

from seislib._arguments import number
from seislib.spectra.codes import nch2745
from seislib.structures.equivalent_linear import EquivalentLinear, bound_laws, solve
from seislib.structures.isolators import Isolator

__all__ = ["displacements"]


def displacements(
    lower: Isolator, upper: Isolator | None = None, *, mass: float, zone: int, soil: str
) -> tuple[EquivalentLinear, EquivalentLinear]:
    """DD = CD/BD and DM = CM/BM, with the damping iterated, for the bounds of an isolator under `mass` (kg).

    CD is the spectrum's constant displacement, so they are on the high side at periods below its corner Td.
    """
    mass, reach = number("mass", mass, low=1e-6), nch2745.shape(zone=zone, soil=soil).displacement
    design, maximum = (
        solve(
            *bound_laws(lower, upper or lower, mass),
            mass,
            spectral_displacement=partial(np.full_like, fill_value=factor * reach),
            coefficients=nch2745.B_BY_DAMPING,
        )
        for factor in (1, nch2745.MAXIMUM_FACTOR)
    )
    return design, maximum
