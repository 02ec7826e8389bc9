"""What every format's reader needs: the user's options, and their agreement with the file."""

import math
import re
from dataclasses import dataclass

from seislib._arguments import Floats
from seislib.errors import InputError
from seislib.records.record import Record
from seislib.units import acceleration_scale, known_acceleration, other_motion

_UNIT_STATEMENT = re.compile(
    r"\b(?:units?|unidad(?:es)?|unités?|einheit)\b\s*(?:of|are|is|in)?[\s:=,;\"'(\[]*"
    r"([^\s,;()\[\]\"']+(?: s\^?-2)?)"
    r"|\b(?:acc|acel)[^\W\d]*(?: time (?:series|history)| values| data)? (?:in|en) (?!unit|unidad)([^\s,;()\[\]\"']+)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Options:
    """What the user said about a file. `dt` is in s."""

    source: str
    units: str | None
    dt: float | None
    layout: str | None

    def record(self, values: Floats, *, name: str, file_units: str | None, file_dt: float | None) -> Record:
        """The record, taking unit and step from the file or the user, and refusing if they disagree."""
        units, dt = file_units or self.units, self.dt if file_dt is None else file_dt
        missing = [
            mend
            for value, mend in (
                (units, "its unit (give units, such as g, m/s2 or cm/s2)"),
                (dt, "its time step (give dt in s)"),
            )
            if value is None
        ]
        if units is None or dt is None:
            raise InputError(f"{self.source}: the file does not state {' or '.join(missing)}.")
        if self.units and not math.isclose(acceleration_scale(units), acceleration_scale(self.units)):
            raise InputError(f"{self.source}: the file is in {units}, but units is {self.units}. Leave units out.")
        if self.dt and not math.isclose(dt, self.dt, rel_tol=1e-3):
            raise InputError(f"{self.source}: the file's step is {dt:g} s, but dt is {self.dt:g} s. Leave dt out.")
        try:
            return Record(values, self.dt or dt, units=units, name=name)
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None


def not_acceleration(source: str, motion: str) -> InputError:
    return InputError(f"{source}: the file holds {motion}, and an acceleration record is needed.")


def stated_units(header: list[str], source: str) -> str | None:
    """The unit that a header states in words, such as 'in units of g'."""
    stated = [(a or b).rstrip(".") for line in header for a, b in _UNIT_STATEMENT.findall(line)]
    accelerations = {known_acceleration(unit): unit for unit in stated if known_acceleration(unit)}
    if len(accelerations) > 1:
        raise InputError(f"{source}: the header states several units: {', '.join(accelerations.values())}.")
    if accelerations:
        return next(iter(accelerations.values()))
    for unit in stated:
        if motion := other_motion(unit):
            raise not_acceleration(source, f"{motion} ({unit})")
    return None


def check_count(source: str, stated: int, found: int) -> None:
    if stated != found:
        raise InputError(
            f"{source}: the header promises {stated} samples, but the file holds {found}. "
            "It is cut short or was edited; get a whole copy."
        )
