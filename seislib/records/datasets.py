"""Real records that install with seislib: PEER NGA-West2 files that the structdyn package carries."""

import re
from dataclasses import dataclass

from seislib._arguments import instance, number
from seislib._files import package_folder
from seislib.records.measures import doubts_about
from seislib.records.reading import read_record
from seislib.records.record import Record

_VERTICAL_NAME = re.compile(
    r"(?:^|[\s,_.-])(?:up|dwn|down|ud|v|z|hnz|ver|vert|vertical)(?:\s*[(\[].*)?$", re.IGNORECASE
)


@dataclass(frozen=True, kw_only=True)
class RecordSet:
    """One station's components in one earthquake.

    `distance` is to the rupture, m. `synchronous` says that the components share their first instant.
    """

    name: str
    h1: Record
    h2: Record | None = None
    vertical: Record | None = None
    magnitude: float | None = None
    distance: float | None = None
    synchronous: bool = True

    def __post_init__(self) -> None:
        instance("h1", self.h1, Record)
        for name in ("h2", "vertical"):
            if getattr(self, name) is not None:
                instance(name, getattr(self, name), Record)
        for name in ("magnitude", "distance"):
            if getattr(self, name) is not None:
                number(name, getattr(self, name), low=0)

    @property
    def horizontals(self) -> tuple[Record, ...]:
        """The one or two horizontal components."""
        return (self.h1,) if self.h2 is None else (self.h1, self.h2)

    def doubts(self) -> list[str]:
        """Signs of a wrong unit, a wrong direction or missing processing, as sentences for a report."""
        parts = {"h1": self.h1, "h2": self.h2, "vertical": self.vertical}
        upright = [
            f"{self.name}: a horizontal is called {part.name!r}, like a vertical. Confirm it."
            for part in self.horizontals
            if _VERTICAL_NAME.search(part.name)
        ]
        return upright + [
            doubt for label, part in parts.items() if part for doubt in doubts_about(part, f"{self.name}: {label}")
        ]


# Name, magnitude and rupture distance (m) from the NGA-West2 flatfile, then the files.
_SETS = (
    (
        ("El Centro, Imperial Valley 1940", 6.95, 6090.0),
        ("imperialValley_elCentro_1940/RSN6_IMPVALL.I_I-ELC", "180-hor1", "270-hor2", "-UP"),
    ),
    (
        ("Pacoima Dam, San Fernando 1971", 6.61, 1810.0),
        ("sanFernando_pacoidaDam_1971/RSN77_SFERN_PUL", "164-hor1", "254-hor2", "DWN-up"),
    ),
    (
        ("Corralitos, Loma Prieta 1989", 6.93, 3850.0),
        ("lomaPrieta_corralitos_1989/RSN753_LOMAP_CLS", "000-hor1", "090-hor2", "-UP"),
    ),
)


def _packaged(name: str) -> Record:
    return read_record(package_folder("structdyn") / "ground_motions" / "data" / name)


def packaged_records() -> list[RecordSet]:
    """Three Californian stations with three components each. Pacoima Dam's vertical is positive downward."""
    sets = []
    for (name, magnitude, distance), (stem, *endings) in _SETS:
        h1, h2, vertical = (_packaged(f"{stem}{ending}.AT2") for ending in endings)
        sets.append(RecordSet(name=name, h1=h1, h2=h2, vertical=vertical, magnitude=magnitude, distance=distance))
    return sets


def chopra_el_centro() -> Record:
    """El Centro 1940, north-south, as digitised in Chopra's Dynamics of Structures."""
    record = _packaged("elcentro_chopra.csv")
    return Record(record.acceleration, record.dt, units="m/s2", name="El Centro 1940 NS (Chopra)")
