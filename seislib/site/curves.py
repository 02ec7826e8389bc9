"""How a soil's shear modulus falls, and its damping grows, with strain. Both, and strain, are fractions."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from seislib._arguments import Floats, frozen, instance, number, series
from seislib._files import PathLike, read_text
from seislib._lazy import lazy
from seislib._sheets import MAX_BYTES, Column, parse_sheet
from seislib.errors import InputError
from seislib.site.strata import ATMOSPHERE

MAX_POINTS = 2000
_DENSE = frozen(np.geomspace(1e-8, 1, 321))
_COLUMNS = {
    "strain": Column(("shear strain", "cyclic shear strain", "cyclic strain", "gamma", "γ")),
    "G/Gmax": Column(("G/G0", "modulus", "modulus ratio", "modulus reduction")),
    "damping": Column(("damping ratio", "D", "xi", "ξ")),
}
_FACTORS = dict.fromkeys(("%", "pct", "percent"), 0.01) | dict.fromkeys(("fraction", "decimal", "m/m"), 1.0)
_TRANSITION = 1e-3  # the strain up to which laboratory curves are trusted over a strength


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Curves:
    """Tables that are linear in the logarithm of strain, and level beyond their ends.

    `damping_strains` are for a damping table that has strains of its own.
    """

    strains: Floats
    modulus_ratios: Floats
    damping_strains: Floats
    dampings: Floats
    name: str

    def __init__(
        self,
        strains: ArrayLike,
        modulus_ratios: ArrayLike,
        dampings: ArrayLike,
        *,
        damping_strains: ArrayLike | None = None,
        name: str = "",
    ) -> None:
        given = {"strains": strains, "modulus_ratios": modulus_ratios, "dampings": dampings}
        given["damping_strains"] = strains if damping_strains is None else damping_strains
        vars(self).update(
            {key: series(key, values, longest=MAX_POINTS) for key, values in given.items()}, name=str(name)
        )
        for key, at, values in (
            ("modulus_ratios", self.strains, self.modulus_ratios),
            ("dampings", self.damping_strains, self.dampings),
        ):
            if at.size != values.size or at.size < 2:
                raise InputError(f"{key}: has {values.size} values for {at.size} strains, and two or more are needed.")
            if at[0] <= 0 or (np.diff(at) <= 0).any() or at[-1] > 1:
                raise InputError(
                    "strains: must rise, from above 0 to at most 1. They are fractions, so 0.1 % is 0.001."
                )
        if not (self.modulus_ratios > 0).all() or self.modulus_ratios.max() > 1.001 or self.modulus_ratios[0] < 0.9:
            raise InputError("modulus_ratios: must start near 1, and stay above 0 and at most 1.")
        if (np.diff(self.modulus_ratios) > 0.02).any():
            raise InputError("modulus_ratios: must not rise with strain.")
        if not 0 <= self.dampings.min() <= self.dampings.max() < 0.5:
            raise InputError("dampings: must be from 0 to below 0.5. They are fractions, so 5 % is 0.05.")

    def modulus_ratio(self, strain: ArrayLike) -> Floats:
        """G/Gmax."""
        return np.interp(np.log(np.maximum(strain, 1e-300)), np.log(self.strains), self.modulus_ratios)

    def damping(self, strain: ArrayLike) -> Floats:
        return np.interp(np.log(np.maximum(strain, 1e-300)), np.log(self.damping_strains), self.dampings)

    @lazy
    def table(self) -> Floats:
        """Rows of ln strain, G/Gmax and damping, at every strain of either table."""
        strains = np.union1d(self.strains, self.damping_strains)
        return frozen(np.array([np.log(strains), self.modulus_ratio(strains), self.damping(strains)]))

    def __repr__(self) -> str:
        return f"Curves({self.name!r})"


class Darendeli(Curves):
    """Darendeli (2001). `plasticity_index` is in percent, the effective `mean_stress` in Pa, and `frequency` in Hz."""

    def __init__(
        self, *, plasticity_index: float, ocr: float = 1, mean_stress: float, frequency: float = 1, cycles: float = 10
    ) -> None:
        index, ocr = number("plasticity_index", plasticity_index, 0, 500), number("ocr", ocr, 1, 100)
        stress = number("mean_stress", mean_stress, 500, 1e8, "Pa") / ATMOSPHERE
        reference = (0.0352 + 0.0010 * index * ocr**0.3246) * stress**0.3483 / 100
        least = (0.8005 + 0.0129 * index * ocr**-0.1069) * stress**-0.2889
        least *= 1 + 0.2919 * math.log(number("frequency", frequency, 0.1, 100, "Hz"))
        x, a = _DENSE / reference, 0.9190
        ratio = 1 / (1 + x**a)
        # The Masing damping of a hyperbola in percent, by its series where the closed form cancels.
        masing = 100 / math.pi * np.where(x < 1e-3, 2 * x / 3 - x * x / 3, 4 * (x - np.log1p(x)) * (1 + x) / x**2 - 2)
        c1, c2, c3 = np.dot(
            [(-1.1143, 1.8618, 0.2523), (0.0805, -0.0710, -0.0095), (-0.0005, 0.0002, 0.0003)], (a * a, a, 1)
        )
        scaling = (0.6329 - 0.00566 * math.log(number("cycles", cycles, 1, 1000))) * ratio**0.1
        damping = np.maximum.accumulate(least + scaling * masing * (c1 + masing * (c2 + masing * c3)))
        super().__init__(_DENSE, ratio, damping / 100, name=f"Darendeli, PI {index:g}")


def read_curves(path: PathLike) -> Curves:
    """A table with the columns strain, G/Gmax and damping. A row may leave one of the last two empty.

    The headings of strain and damping must end in (%) or (fraction), since either is plausible.
    """
    sheet = parse_sheet(read_text(path, limit=MAX_BYTES), str(path), _COLUMNS, needed=tuple(_COLUMNS))
    tables: dict[str, list[tuple[float, float]]] = {"G/Gmax": [], "damping": []}
    for line, cells in sheet.rows:
        values = {}
        for name, cell in cells.items():
            value, _, unit = cell.partition(" ")
            if (factor := _FACTORS.get(unit.lower() or ("fraction" if name == "G/Gmax" else ""))) is None:
                raise InputError(f"{path}: head the column '{name} (%)' or '{name} (fraction)', to tell which it is.")
            values[name] = float(value) * factor
        if "strain" not in values:
            raise InputError(f"{path}, line {line}: has no strain.")
        for name, table in tables.items():
            table += [(values["strain"], values[name])] if name in values else []
    (strains, ratios), (at, dampings) = (np.reshape(table, (-1, 2)).T for table in tables.values())
    if ratios.size and dampings.size and ratios.min() < 0.5 and dampings.max() < 0.01:
        raise InputError(f"{path}: damping stays under 1 % while the modulus halves. Is it a fraction, and not in %?")
    try:
        return Curves(strains, ratios, dampings, damping_strains=at, name=Path(path).name)
    except InputError as error:
        raise InputError(f"{path}: {str(error).partition(' They are fractions')[0]}") from None


def with_strength(curves: Curves, strength_ratio: float) -> Curves:
    """Curves whose stress tends to a strength, given as a fraction of Gmax.

    They are kept up to 0.1 % strain, or to half the strength if that comes first, and go on along the hyperbola
    that has the same slope there. A flat slope would never get to the strength, so 0.2 secant is the least.
    """
    strength = number("strength_ratio", strength_ratio, 1e-6, 1)
    strains = np.union1d(_DENSE, instance("curves", curves, Curves).strains)
    stress = strains * curves.modulus_ratio(strains)
    last = int(np.argmax((strains > _TRANSITION * (1 + 1e-9)) | (stress > strength / 2))) - 1
    slope = (stress[last] - stress[last - 1]) / (strains[last] - strains[last - 1])
    rise = max(slope, stress[last] / strains[last] / 5) * (strains[last:] - strains[last])
    stress[last:] = stress[last] + rise / (1 + rise / (strength - stress[last]))
    return Curves(strains, stress / strains, curves.dampings, damping_strains=curves.damping_strains, name=curves.name)
