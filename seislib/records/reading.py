"""The one path from a file to records. The format is recognised by content."""

import re
from numbers import Integral

from seislib._arguments import choice, number
from seislib._files import PathLike, read_text
from seislib.errors import InputError, excerpt, suggest
from seislib.records.formats import columns, peer_at2
from seislib.records.formats.common import Options
from seislib.records.record import LONGEST_STEP, SHORTEST_STEP, Record
from seislib.units import acceleration_scale

# These have numeric headers or scale factors, so reading them as columns would give wrong samples.
_AGENCY_FORMATS = {
    "K-NET": re.compile(r"^Scale Factor +\d+\(gal\)/", re.MULTILINE),
    "COSMOS": re.compile(r"\(Format v01\.\d+ with", re.IGNORECASE),
    "CSMIP, RENADIC or GeoNet": re.compile(r"\A\s*(?:un)?corrected accelerogram", re.IGNORECASE),
    "USGS SMC": re.compile(r"\A\d (?:UN)?CORRECTED ACCELEROGRAM"),
    "BHRC": re.compile(r"\A\* VOL1DS"),
}


def read_records(
    path: PathLike, *, units: str | None = None, dt: float | None = None, layout: str | None = None
) -> list[Record]:
    """Every acceleration channel in a PEER AT2 file or a file of plain columns.

    `units` (g, m/s2, cm/s2, ...) and `dt` (s) are needed where the file does not state them, and must agree
    with it where it does. `layout` settles what several values a row mean where there is no time column:
    "columns" for one channel a column, "rows" for a single series.
    """
    if units is not None:
        acceleration_scale(units)
    if dt is not None:
        dt = number("dt", dt, SHORTEST_STEP, LONGEST_STEP, "s")
    if layout is not None:
        choice("layout", layout, ("columns", "rows"))
    return parse_records(read_text(path), Options(str(path), units, dt, layout))


def parse_records(text: str, options: Options) -> list[Record]:
    for agency, signature in _AGENCY_FORMATS.items():
        if signature.search(text[:5000]):
            raise InputError(f"{options.source}: this is a {agency} file; only PEER AT2 and plain columns can be read.")
    return peer_at2.read(text, options) or columns.read(text, options)


def read_record(
    path: PathLike,
    *,
    units: str | None = None,
    dt: float | None = None,
    channel: int | str | None = None,
    layout: str | None = None,
) -> Record:
    """One channel of a file; see `read_records`.

    `channel` is a column's heading, or its number from 1 among the acceleration channels. It may be left out
    if the file has only one.
    """
    records = read_records(path, units=units, dt=dt, layout=layout)
    listing = ", ".join(f"{index} ({record.name})" for index, record in enumerate(records[:12], 1))
    if channel is None:
        if len(records) > 1:
            raise InputError(f"{path}: has {len(records)} channels; choose one with channel: {listing}.")
        return records[0]
    if isinstance(channel, str):
        wanted = channel.strip().casefold()
        for names_of in (lambda name: name, lambda name: re.split(r"\s*[(\[]", name)[0]):
            named = [record for record in records if names_of(record.name).casefold() == wanted]
            if len(named) > 1:
                raise InputError(f"{path}: several channels are called {channel!r}; give a number: {listing}.")
            if named:
                return named[0]
        if not re.fullmatch(r"[0-9]{1,6}", wanted):
            raise InputError(
                f"{path}: has no channel {excerpt(channel)}. {suggest(channel, (r.name for r in records))}"
            )
        channel = int(wanted)
    if isinstance(channel, bool) or not isinstance(channel, Integral) or not 1 <= channel <= len(records):
        raise InputError(f"{path}: has no channel {excerpt(channel)}. Channels count from 1: {listing}.")
    return records[channel - 1]
