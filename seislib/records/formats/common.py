"""What every format's reader needs: the user's options, and their agreement with the file."""

import math
from dataclasses import dataclass

from seislib._arguments import Floats
from seislib.errors import InputError
from seislib.records.record import Record
from seislib.units import acceleration_scale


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


def check_count(source: str, stated: int, found: int) -> None:
    if stated != found:
        raise InputError(
            f"{source}: the header promises {stated} samples, but the file holds {found}. "
            "If it was cut short, get a whole copy; if it was edited, mend the count."
        )
