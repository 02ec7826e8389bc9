"""Plain columns: one or more of acceleration, with or without one of time, under any header."""

import re
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from seislib._arguments import Floats
from seislib._headings import BRACKETED, column_units, not_acceleration, other_motion_in, seconds_in
from seislib._tables import Table, parse_table
from seislib.errors import InputError, NotARecord
from seislib.records.formats._times import on_even_steps
from seislib.records.formats.common import Options, check_count
from seislib.records.record import Record
from seislib.records.source import Source

MAX_CHANNELS = 1_000

_TIME = re.compile(r"(?:t|time|tiempo|tempo|temps|zeit|sec|seconds?)(?![^\W\d_])", re.IGNORECASE)
_SPECTRUM = re.compile(r"(?:per[ií]od[oe]?s?|freq\w*)(?![^\W\d_])", re.IGNORECASE)
_ORDINATE = re.compile(r"p?sa(?![^\W\d_])|spectral", re.IGNORECASE)
_STEP = re.compile(
    r"\b(?:dt|delta(?:[ _]?t)?|time[ _](?:step|increment)|sampling[ _]interval(?:_s)?)\b\s*"
    r"(?:[(\[](m?s)(?:ec)?[)\]])?\s*[:= ]\s*(\d*[.,]?\d+(?:e[-+]?\d+)?)(?![\d.]|\s*(?:/|km|deg))\s*(ms|milli)?",
    re.IGNORECASE,
)
_STEP_ALONE = re.compile(r"(?i)\W*(?:dt|time[ _]step)\s*(?:[(\[]s(?:ec)?[)\]])?\W*")
_FILE_OF = {
    "velocity": re.compile(r"(?i)(?:^|[\W_])(?:vel(?:ocity)?|vt2)(?![^\W_])"),
    "displacement": re.compile(r"(?i)(?:^|[\W_])(?:disp?|displacement|dt2)(?![^\W_])"),
}
_RATE = re.compile(
    r"\b(?:sampl(?:e|ing)[ _](?:rate|freq\w*)|fs)\s*(?:[(\[]hz[)\]])?\s*[:=]\s*"
    r"([1-9]\d*(?:\.\d+)?)(?![\d.]|\s*(?:k|m?s\b))",
    re.IGNORECASE,
)
_COUNT = re.compile(r"\b(?:npts|ndata|number of (?:data|points|samples))\s*[:=]\s*(\d{1,12})\b(?![.,]\d)", re.I)
_CLOCK = re.compile(r'(?m)^ *"?(?:(\d{4}[-/]\d\d?[-/]\d\d?)[T ])?(\d\d?):(\d\d):(\d\d(?:\.\d+)?)(?:Z|\+00:?00)?"?')
_ROWS_MEND = "If the file is one series written several values a row, give layout: rows."


def read(text: str, options: Options) -> list[Record]:
    """Every acceleration column of the text."""
    source = options.source
    table, count, step = _take_count_and_step(parse_table(_clock_times_in_seconds(text, source), source), options)
    starts_with_time = table.widths.size > 8 and _is_rising(table.values[np.cumsum(table.widths) - table.widths])
    steps: tuple[str, ...] = ()
    if options.layout == "rows":
        if starts_with_time:
            raise InputError(f"{source}: the first column rises like time, so layout cannot be rows.")
        names, columns, timed = [""], table.values[np.newaxis], False
    else:
        names, columns = table.names(), table.columns("" if starts_with_time else _ROWS_MEND)
        width = len(names)
        names, columns, column_step, steps = _take_time(table, names, columns, options)
        timed = len(names) < width
        if step and column_step and not np.isclose(step, column_step, rtol=1e-3):
            raise InputError(f"{source}: the header's step is {step:g} s, but the times step by {column_step:g} s.")
        step = step or column_step
    if not timed:
        _refuse_gaps(table)
        if options.layout is None and len(columns) > 1 and not any(names) and _runs_along_rows(columns):
            raise InputError(
                f"{source}: the values run on from row to row, so the {len(columns)} columns do not look like "
                f"channels. {_ROWS_MEND} If they are channels, give layout: columns."
            )
    if count is not None and options.times != "interpolate":
        check_count(source, count, columns.shape[1])
    if len(columns) > MAX_CHANNELS:
        raise InputError(f"{source}: has {len(columns):,} columns; the limit is {MAX_CHANNELS:,}. {_ROWS_MEND}")

    motions = [other_motion_in(name) for name in names]
    if all(motions):
        raise not_acceleration(source, str(motions[0]))
    records = []
    for number, (name, values, motion) in enumerate(zip(names, columns, motions, strict=True), 1):
        if not motion:
            units = column_units(name, table.header, source)
            for kind, word in _FILE_OF.items():
                if (
                    units is None
                    and word.search(Path(source).name)
                    and not re.search("(?i)acc|acel", Path(source).name + name)
                ):
                    raise not_acceleration(source, f"{kind}, by its name")
            label = Path(source).stem if len(columns) == 1 else name or f"{Path(source).stem} {number}"
            by_heading, _ = Source(format="Columns").named(name)
            by_file, stem = Source(format="Columns").named(Path(source).stem)
            # A file of one column may be named for its direction, and one of several only for its station.
            origin = by_file if by_file.axis and not by_heading.axis and len(columns) == 1 else by_heading
            origin = replace(origin, station=stem if len(columns) == 1 else Path(source).stem)
            records.append(
                options.record(values, name=label, file_units=units, file_dt=step, source=origin, steps=steps)
            )
    return records


def _clock_times_in_seconds(text: str, source: str) -> str:
    """With dates or times of day that start the rows, as loggers write them, turned into seconds from the first."""
    lines = text[-2000:].strip().split("\n")[-4:-1]
    if not lines or not all(map(_CLOCK.match, lines)):
        return text
    first: list[tuple[int, float]] = []

    def seconds(stamp: re.Match[str]) -> str:
        try:
            day = date(*map(int, re.split("[-/]", stamp[1]))).toordinal() if stamp[1] else 0
        except ValueError:
            raise InputError(f"{source}: {stamp[1]} is not a date.") from None
        clock = 3600 * int(stamp[2]) + 60 * int(stamp[3]) + float(stamp[4])
        first.extend([] if first else [(day, clock)])
        return f"{86400 * (day - first[0][0]) + clock - first[0][1]:.6f}"

    return _CLOCK.sub(seconds, text)


def _take_count_and_step(table: Table, options: Options) -> tuple[Table, int | None, float | None]:
    """The count and step (s) that the header states, or that a first row such as '11342 0.01' does."""
    header = "\n".join(table.header)
    count = int(match[1]) if (match := _COUNT.search(header)) else None
    step = None
    stated = {
        float(found[2].replace(",", ".")) * (1e-3 if found[3] or (found[1] or "").lower() == "ms" else 1)
        for found in _STEP.finditer(header)
    }
    if len(stated) > 1 and options.dt not in stated:
        listed = " and ".join(f"{one:g}" for one in sorted(stated)[:5])
        raise InputError(f"{table.source}: the header states steps of {listed} s. Give dt, to say which holds.")
    if stated:
        step = min(stated) if len(stated) == 1 else options.dt
    elif table.header and _STEP_ALONE.fullmatch(table.header[-1].strip()) and table.widths[0] == 1 < table.widths.size:
        return table.without_first_row(), count, float(table.values[0])
    elif match := _RATE.search(header):
        step = 1 / float(match[1])
    # A lone first value that dwarfs the rest, or that counts them, is their count.
    first, rest_values = table.values[0], table.values[1:]
    is_lone = table.widths[0] == 1 and first.is_integer() and first > 8 and (rest_values % 1).any()
    if is_lone and (first in (rest_values.size, table.widths.size - 1) or first > 100 * np.abs(rest_values).max()):
        return table.without_first_row(), int(first), step
    if table.widths[0] == 2 and table.widths.size > 2:
        first, second = table.values[:2]
        if first.is_integer() and first > 1 and 0 < second < 1:
            rest = table.without_first_row()
            restarts = _is_rising(rest.values[::2]) and rest.values[0] < first
            if first == rest.widths.size or rest.widths[0] != 2 or restarts:
                return rest, int(first), float(second)
    return table, count, step


def _is_rising(column: Floats) -> bool:
    """Whether a column climbs as no motion does, allowing for rounding and a few faults."""
    steps = np.diff(column)
    return bool(steps.size and np.mean(steps > 0) >= 0.3 and np.sum(steps < 0) <= max(steps.size // 50, steps.size > 8))


def _take_time(
    table: Table, names: list[str], columns: Floats, options: Options
) -> tuple[list[str], Floats, float | None, tuple[str, ...]]:
    """Remove the columns of time and of row numbers. Also returns the step (s), and what was done to even it."""
    if len(columns) > 1 and (_SPECTRUM.match(names[0]) or _ORDINATE.match(names[1])):
        raise NotARecord(
            f"{table.source}: its headings are {names[0]!r} and {names[1]!r}, so this is a spectrum, not a record."
        )
    clock: tuple[Floats, float | None] | None = None
    keep: list[int] = []
    for index, (name, column) in enumerate(zip(names, columns, strict=True)):
        # A transverse component is also called T, so the name alone does not settle it.
        named = _TIME.match(name) is not None and ((index == 0 and name.lower() != "t") or _is_rising(column))
        leading = not keep and not (clock and clock[1]) and index < len(columns) - 1
        if column.size < 2 or not ((named and len(columns) > 1) or (leading and _is_rising(column))):
            keep.append(index)
            continue
        spacing = (column[-1] - column[0]) / (column.size - 1)
        # Unlabelled steps of 1 or more are row numbers or milliseconds: the user must say what dt is.
        seconds = seconds_in(name) or (1.0 if spacing < 0.999 and not BRACKETED.search(name) else None)
        if clock and options.times is None:  # each must be even, though only the last sets the step
            on_even_steps(clock[0], columns, table.lines, options)
        if clock and keep and not np.allclose(clock[0] * (clock[1] or 1), column * (seconds or 1), rtol=1e-3):
            raise InputError(
                f"{table.source}: has two columns of time that differ. Put each record in a file of its own."
            )
        clock = (column, seconds) if seconds or not clock else clock
    if not keep:
        raise InputError(f"{table.source}: every column is time; there is no acceleration.")
    if len(keep) == 1 and columns.shape[1] > 50 and (np.diff(columns[keep[0]]) > 0).all() and len(columns) == 1:
        raise InputError(f"{table.source}: the only column rises from start to end, like time and unlike a motion.")
    if clock is None:
        return names, columns, None, ()
    return [names[index] for index in keep], *on_even_steps(
        clock[0], columns[keep], table.lines, options, seconds=clock[1]
    )


def _refuse_gaps(table: Table) -> None:
    """Without time stamps, an empty line may be a lost sample, and nothing would show it."""
    spacing = np.diff(table.lines)
    if spacing.size and (gaps := np.flatnonzero(spacing != spacing.min())).size:
        raise InputError(
            f"{table.source}, line {table.lines[gaps[0]] + 1}: there is no value here, and without a time column "
            "a lost sample cannot be ruled out. Fill the line in or delete it."
        )


def _runs_along_rows(columns: Floats) -> bool:
    """Whether each row's last value is nearer to the next row's first than a column's values are to each other."""
    if columns.shape[1] < 2:
        return True
    across = np.mean((columns[-1, :-1] - columns[0, 1:]) ** 2)
    down = np.mean(np.diff(columns[[0, -1]]) ** 2, axis=1).min()
    return bool(across < 0.8 * down)
