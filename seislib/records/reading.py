"""The one path from a file to records. The format is recognised by content."""

import re
from collections.abc import Iterator
from numbers import Integral
from pathlib import Path

from seislib._archives import files_under
from seislib._arguments import choice, number
from seislib._files import PathLike, decoded, read_content
from seislib.errors import InputError, NotARecord, excerpt, suggest
from seislib.records.formats import bhrc, columns, cosmos, csmip, esm, geonet, knet, peer_at2, smc, traces
from seislib.records.formats.common import Options
from seislib.records.record import LONGEST_STEP, SHORTEST_STEP, Record
from seislib.units import acceleration_scale

LAYOUTS, TIMES = ("columns", "rows"), ("interpolate", "ignore")
_MAX_RESPONSE_BYTES = 100_000_000
# GeoNet's opening words are also CSMIP's, so it goes first.
_FORMATS = (smc, geonet, csmip, cosmos, knet, esm, bhrc, peer_at2)


def read_records(
    path: PathLike,
    *,
    units: str | None = None,
    dt: float | None = None,
    layout: str | None = None,
    times: str | None = None,
    response: PathLike | None = None,
) -> list[Record]:
    """Every acceleration channel in a file. A path may go on into an archive, or to a sheet: book.xlsx/Sheet2.

    `units` (g, m/s2, cm/s2, ...) and `dt` (s) are needed where the file does not state them, and must agree
    with it where it does. `layout` settles what several values a row mean where there is no time column:
    "columns" for one channel a column, "rows" for a single series. With `dt`, `times` is "interpolate" for a time
    column that is uneven, or "ignore" for one that is too coarsely rounded. `response` is the StationXML of SAC or
    miniSEED counts, if it is not beside them.
    """
    options = checked_options(path, units=units, dt=dt, layout=layout, times=times)
    return parse_content(read_content(path), options, response)


def checked_options(
    path: PathLike, *, units: str | None, dt: float | None, layout: str | None, times: str | None
) -> Options:
    if units is not None:
        acceleration_scale(units)
    if dt is not None:
        dt = number("dt", dt, SHORTEST_STEP, LONGEST_STEP, "s")
    if layout is not None:
        choice("layout", layout, LAYOUTS)
    if times is not None and choice("times", times, TIMES) and dt is None:
        raise InputError(f"{path}: times is {times}, so give dt too.")
    return Options(str(path), units, dt, layout, times)


def _responses(path: Path, named: PathLike | None) -> Iterator[tuple[str, bytes]]:
    """The one that is named, or those beside the file; or in ../stations, where ObsPy's downloads put them."""
    if named is not None:
        yield str(named), read_content(named, limit=_MAX_RESPONSE_BYTES)
        return
    for folder in (path.parent, path.parent.parent / "stations"):
        for file in files_under(folder, deep=False) or ():
            if file.suffix.lower() == ".xml" and traces.is_station_xml(
                content := read_content(file, limit=_MAX_RESPONSE_BYTES)
            ):
                yield str(file), content


def parse_content(content: bytes, options: Options, response: PathLike | None = None) -> list[Record]:
    if kind := traces.binary_format(content):
        return traces.read(content, kind, options, _responses(Path(options.source), response))
    if response is not None:
        raise InputError(f"{options.source}: response applies only to SAC and miniSEED.")
    text = decoded(content, options.source).replace("\xa0", " ")
    del content  # a long record is large enough once
    if re.match(r"\s*(?:<[?!a-z]|%!PS|\{\s*\")", text[:200], re.IGNORECASE):
        raise NotARecord(f"{options.source}: this is XML, a web page or the like, and not a record.")
    return parse_records(text, options)


def parse_records(text: str, options: Options) -> list[Record]:
    return next(filter(None, (form.read(text, options) for form in _FORMATS)), None) or columns.read(text, options)


def read_record(
    path: PathLike,
    *,
    units: str | None = None,
    dt: float | None = None,
    channel: int | str | None = None,
    layout: str | None = None,
    times: str | None = None,
    response: PathLike | None = None,
) -> Record:
    """One channel of a file; see `read_records`.

    `channel` is its name or heading, or its number from 1 among the acceleration channels. It may be left out
    if the file has only one.
    """
    return chosen_channel(
        read_records(path, units=units, dt=dt, layout=layout, times=times, response=response), channel, path
    )


def chosen_channel(records: list[Record], channel: int | str | None, path: PathLike) -> Record:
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
