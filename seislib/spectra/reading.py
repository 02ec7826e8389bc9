"""A tabulated spectrum from a text file."""

import math
import re

import numpy as np

from seislib._arguments import damping_ratio
from seislib._files import PathLike, read_text
from seislib._tables import Table, heading_units, parse_table
from seislib.errors import InputError, excerpt
from seislib.spectra.spectrum import Spectrum
from seislib.units import acceleration_scale, known_acceleration, other_motion

_MAX_BYTES = 50_000_000
_FREQUENCY = re.compile(r"\bfreq|\bfrec|(?<![a-z])hz\b", re.IGNORECASE)
_NOT_PERIOD = re.compile(r"\b(?:time(?! period)|tiempo|ms|rad)\b", re.IGNORECASE)
_PERIOD = re.compile(r"(?:per[ií]od[oe]?s?|tn?)(?![^\W\d_])", re.IGNORECASE)
_NOT_ACCELERATION = re.compile(r"(?:sd|p?sv|disp\w*|vel\w*)(?![^\W\d_])", re.IGNORECASE)
_DAMPING = re.compile(r"(\d*[.,]?\d+)\s*%[\s_-]*damp|damp\w*\W{0,5}?(\d*[.,]?\d+)\s*%", re.IGNORECASE)


def read_spectrum(
    path: PathLike, *, units: str | None = None, damping: float | None = None, column: int | str | None = None
) -> Spectrum:
    """A table of periods (s), or frequencies if its heading says so, and pseudo-accelerations.

    `units` (g, m/s2, ...) is needed unless the heading gives it. `damping` (a fraction) is read from a
    heading such as 'PSA at 2 % damping (g)', and is 0.05 if neither gives it. Where there are several
    columns of ordinates, `column` is a heading or a number from 1, not counting the periods.
    """
    source = str(path)
    table = parse_table(read_text(path, limit=_MAX_BYTES), source)
    names, columns = table.names(), table.columns()
    if len(columns) < 2 or columns.shape[1] < 2:
        raise InputError(f"{source}: a spectrum needs two rows or more, each with a period and an ordinate.")
    axis = next((index for index, name in enumerate(names) if _PERIOD.match(name) or _FREQUENCY.search(name)), 0)
    if _NOT_PERIOD.search(names[axis]):
        raise InputError(f"{source}: the column {names[axis]!r} must be period in s or frequency in Hz.")
    chosen = _choose_column(source, names, axis, column)
    name, abscissae, ordinates = names[chosen], columns[axis], columns[chosen]

    if (negative := np.flatnonzero((abscissae < 0) | (ordinates < 0))).size:
        raise InputError(f"{source}, line {table.lines[negative[0]]}: a spectrum has no negative values.")
    if _FREQUENCY.search(names[axis]):
        if abscissae.min() == 0:
            raise InputError(f"{source}, line {table.lines[abscissae.argmin()]}: a frequency cannot be 0.")
        abscissae = 1 / abscissae
    periods, first, place = np.unique(abscissae, return_index=True, return_inverse=True)
    if (clash := np.flatnonzero(ordinates[first][place] != ordinates)).size:
        raise InputError(f"{source}, line {table.lines[clash[0]]}: this period already has another ordinate.")
    psa = ordinates[first] * _scale(source, name, units)
    ratio = _damping(table, name, damping)
    try:
        return Spectrum(periods, psa, damping=ratio)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _choose_column(source: str, names: list[str], axis: int, column: int | str | None) -> int:
    others = [index for index in range(len(names)) if index != axis]
    matches = [
        index
        for number, index in enumerate(others, 1)
        if str(column).strip().casefold() in (str(number), names[index].casefold())
    ]
    if column is None:
        matches = [index for index in others if _is_acceleration(names[index])]
        if not matches:
            matches = others[:1]
    if len(matches) != 1:
        listing = ", ".join(f"{number} ({names[index] or 'no heading'})" for number, index in enumerate(others, 1))
        cause = "has several columns of ordinates" if column is None else f"has no one column {excerpt(column)}"
        raise InputError(f"{source}: {cause}; choose with column: {listing}.")
    if not _is_acceleration(names[matches[0]]):
        raise InputError(f"{source}: the column {names[matches[0]]!r} is not an acceleration.")
    return matches[0]


def _is_acceleration(heading: str) -> bool:
    if any(map(known_acceleration, heading_units(heading))):
        return True
    return not _NOT_ACCELERATION.match(heading) and not any(map(other_motion, heading_units(heading)))


def _scale(source: str, heading: str, units: str | None) -> float:
    stated = next(filter(None, map(known_acceleration, heading_units(heading))), None)
    if units is None:
        if stated is None:
            raise InputError(f"{source}: the file does not state its unit (give units, such as g or m/s2).")
        return stated
    if stated and not math.isclose(stated, acceleration_scale(units)):
        raise InputError(f"{source}: the heading is {heading!r}, but units is {units}. Leave units out.")
    return acceleration_scale(units)


def _damping(table: Table, heading: str, damping: float | None) -> float:
    # The column's own heading, or else a title above the headings.
    match = _DAMPING.search(heading) or _DAMPING.search("\n".join(table.header[:-1]))
    stated = float((match[1] or match[2]).replace(",", ".")) / 100 if match else None
    if damping is None:
        return 0.05 if stated is None else stated
    if stated is not None and not math.isclose(stated, damping_ratio(damping), rel_tol=1e-3):
        raise InputError(f"{table.source}: the table is for {100 * stated:g} % damping, not {100 * damping:g} %.")
    return damping
