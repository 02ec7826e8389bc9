"""Modes of a chain of masses and springs, and the springs that given modes imply."""

import numpy as np
from numpy.typing import ArrayLike

from seislib._arguments import Floats, frozen, series
from seislib.errors import InputError

MAX_STOREYS = 200
_FIT_TOLERANCE = 0.02  # on frequency; ten times what rounding to four digits does
_LEAST_LIKENESS = 0.98  # modal assurance criterion


def positive_series(name: str, values: ArrayLike, unit: str, *, longest: int = MAX_STOREYS) -> Floats:
    array = series(name, values, longest=longest)
    if (bad := np.flatnonzero((array < 1e-6) | (array > 1e18))).size:
        raise InputError(f"{name}: entry {bad[0] + 1} is {array[bad[0]]:g} {unit}; it must be from 1e-6 to 1e18.")
    return array


def chain_modes(masses: Floats, springs: Floats) -> tuple[Floats, Floats]:
    """Circular frequencies, rising, and mass-normalised shapes as [mode, mass]. Spring i is below mass i."""
    # K = BᵀB for a bidiagonal B, whose singular values stay accurate when one spring is far softer than the rest.
    stretch = np.eye(masses.size) - np.eye(masses.size, k=-1)
    _, omegas, vectors = np.linalg.svd(np.sqrt(springs)[:, np.newaxis] * stretch / np.sqrt(masses))
    shapes = vectors[::-1] / np.sqrt(masses)
    return frozen(omegas[::-1].copy()), frozen(shapes * np.where(shapes[:, -1:] < 0, -1, 1))


def storey_stiffnesses_from_modes(masses: Floats, periods: ArrayLike, shapes: ArrayLike, base_spring: float) -> Floats:
    """The storey springs that best give these modes. `masses` has the base first, on `base_spring` (N/m)."""
    omegas = 2 * np.pi / positive_series("periods", periods, "s", longest=masses.size)
    try:
        given = np.array(shapes, dtype=float, ndmin=2)
    except (TypeError, ValueError):
        raise InputError("shapes: expected one list of numbers a mode, all of one length.") from None
    if given.shape not in ((omegas.size, masses.size), (omegas.size, masses.size - 1)):
        raise InputError(
            f"shapes: expected {omegas.size} (one a period), each with {masses.size} values if isolated or "
            f"{masses.size - 1} if on a fixed base; got {given.shape}."
        )
    if not np.isfinite(given).all() or not given.any(axis=1).all():
        raise InputError("shapes: every value must be finite, and no shape all zero.")
    is_isolated = given.shape[1] == masses.size
    whole = given if is_isolated else np.pad(given, ((0, 0), (1, 0)))
    whole = whole / np.sqrt(whole**2 @ masses)[:, np.newaxis]

    # A storey's shear is the inertia above it. Drifts carry the rounding, so fit the flexibility.
    shears = np.cumsum((omegas[:, np.newaxis] ** 2 * masses * whole)[:, :0:-1], axis=1)[:, ::-1]
    work = (shears * np.diff(whole)).sum(axis=0)
    mend = "List each shape from the lowest level up, with enough digits, for a building that deforms in shear."
    if (work <= 0).any():
        raise InputError(f"shapes: they give storey {np.argmax(work <= 0) + 1} no positive stiffness. {mend}")
    stiffnesses = (shears**2).sum(axis=0) / work

    first = 0 if is_isolated else 1
    found, found_shapes = chain_modes(masses[first:], np.r_[base_spring, stiffnesses][first:])
    likeness = (whole[:, first:] * masses[first:] @ found_shapes.T) ** 2
    for mode, (omega, row) in enumerate(zip(omegas, likeness, strict=True), 1):
        if row.max() < _LEAST_LIKENESS or abs(found[row.argmax()] / omega - 1) > _FIT_TOLERANCE:
            raise InputError(
                f"shapes: no shear building on this isolator has mode {mode}. The nearest has a period of "
                f"{2 * np.pi / found[row.argmax()]:.4g} s and is {100 * row.max():.0f} % alike. {mend}"
            )
    return stiffnesses
