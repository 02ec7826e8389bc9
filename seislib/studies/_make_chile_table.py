"""Compute the table of Chilean spectra: python -m seislib.studies._make_chile_table FOLDER

FOLDER holds the files named below. The table records where each can be had, and its SHA-256.
"""

import hashlib
import json
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np

from seislib.errors import InputError
from seislib.records import RecordSet, read_records
from seislib.studies.chile import ROCK, TABLE
from seislib.studies.stations import DAMPINGS, PERIODS, station_spectra

_ROCK_NAMES = {
    "rapel": "Rapel",
    "roble": "El Roble",
    "santa-lucia": "Santa Lucía",
    "valparaiso-utfsm": "Valparaíso UTFSM",
}
_SOURCES: list[dict[str, Any]] = [
    *(
        {
            "name": name,
            "group": ROCK,
            "magnitude": 8.8,
            "files": [f"maule2010_rock/{stem}-{component}.txt" for component in ("ew", "ns", "z")],
            "units": "g",
            "synchronous": False,  # the components were cut to different lengths
            "origin": "github.com/ppizarror/tarea-CI7411, commit 8eb07398b9971be871237f96186af52fc4399089",
        }
        for stem, name in _ROCK_NAMES.items()
    ),
    {
        "name": "Constitución",
        "group": "Maule 2010 at Constitución",
        "magnitude": 8.8,
        "files": ["maule2010_other/Constitucion_2010_cm_s2.txt"],
        "units": "cm/s2",
        "dt": 0.005,
        "synchronous": True,
        "origin": "github.com/vhcalderon1/earthquake_eng, commit 4bef7c25177780849ed27f62305c320480e900ee",
    },
    {
        "name": "GO04",
        "group": "Illapel 2015 at GO04",
        "magnitude": 8.3,
        "files": [f"illapel2015/GO04_Coquimbo2015_{component}.txt" for component in "XYZ"],
        "units": "m/s2",
        "synchronous": True,
        "origin": "github.com/ppalacios92/EarthquakeSignal, commit ca5bfc5d81136ce4501f89a6a79f86adfdd6370b",
    },
]


def _rounded(values: Any) -> Any:
    return np.vectorize(lambda value: float(f"{value:.5g}"))(values).tolist()


def compute_table(folder: Path) -> dict[str, Any]:
    stations = []
    for source in _SOURCES:
        paths = [folder / name for name in source["files"]]
        h1, h2, vertical = (
            record for path in paths for record in read_records(path, units=source["units"], dt=source.get("dt"))
        )
        records = RecordSet(name=source["name"], h1=h1, h2=h2, vertical=vertical, synchronous=source["synchronous"])
        station = station_spectra(records, group=source["group"], dampings=DAMPINGS)
        computed = {
            "sha256": [hashlib.sha256(path.read_bytes()).hexdigest() for path in paths],
            "durations": _rounded(station.durations),
            "horizontals": _rounded(station.horizontals),
            "vertical": station.vertical and _rounded(station.vertical.psa),
            "vector": station.vector and _rounded(station.vector.psa),
        }
        stations.append(source | computed)
    return {
        "about": "Pseudo-acceleration in m/s2, with seislib's default interpolation. horizontals is [component, "
        "damping, period]; vertical and vector (RotD100) are at 5 %. durations are 5-95 % significant, in s. "
        "units is that of the source files. Recorded by the Universidad de Chile networks (RENADIC, CSN).",
        "command": "python -m seislib.studies._make_chile_table FOLDER",
        "periods": _rounded(PERIODS),
        "dampings": list(DAMPINGS),
        "stations": stations,
    }


def main(arguments: list[str]) -> None:
    if len(arguments) != 1:
        sys.exit(__doc__)
    try:
        text = json.dumps(compute_table(Path(arguments[0])), indent=1, ensure_ascii=False)
    except InputError as error:
        sys.exit(str(error))
    one_spectrum_a_line = re.sub(r"\[[-+\d.e,\s]+\]", lambda row: "".join(row[0].split()), text)
    TABLE.write_text(one_spectrum_a_line + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
