"""Plain columns: one or more of acceleration, with or without one of time, under any header."""

import re
from pathlib import Path

import numpy as np

from seislib._arguments import Floats
from seislib._headings import BRACKETED, column_units, not_acceleration, other_motion_in, seconds_in
from seislib._tables import Table, parse_table
from seislib.errors import InputError
from seislib.records.formats.common import Options, check_count
from seislib.records.record import Record

MAX_CHANNELS = 1_000

_TIME = re.compile(r"(?:t|time|tiempo|tempo|temps|zeit|sec|seconds?)(?![^\W\d_])", re.IGNORECASE)
_SPECTRUM = re.compile(r"(?:per[ií]od[oe]?s?|freq\w*)(?![^\W\d_])", re.IGNORECASE)
_ORDINATE = re.compile(r"p?sa(?![^\W\d_])|spectral", re.IGNORECASE)
_STEP = re.compile(
    r"\b(?:dt|delta(?:[ _]?t)?|time[ _](?:step|increment)|sampling[ _]interval(?:_s)?)\b\s*"
    r"(?:[(\[](m?s)(?:ec)?[)\]])?\s*[:= ]\s*(\d*[.,]?\d+(?:e[-+]?\d+)?)(?![\d.]|\s*(?:/|km|deg))\s*(ms|milli)?",
    re.IGNORECASE,
)
_RATE = re.compile(
    r"\b(?:sampl(?:e|ing)[ _](?:rate|freq\w*)|fs)\s*(?:[(\[]hz[)\]])?\s*[:=]\s*"
    r"([1-9]\d*(?:\.\d+)?)(?![\d.]|\s*(?:k|m?s\b))",
    re.IGNORECASE,
)
_COUNT = re.compile(r"\b(?:npts|ndata|number of (?:data|points|samples))\s*[:=]\s*(\d{1,12})\b(?![.,]\d)", re.I)
_ROWS_MEND = "If the file is one series written several values a row, give layout: rows."


def read(text: str, options: Options) -> list[Record]:
    """Every acceleration column of the text."""
    source = options.source
    table, count, step = _take_count_and_step(parse_table(text, source))
    starts_with_time = table.widths.size > 8 and _is_rising(table.values[np.cumsum(table.widths) - table.widths])
    if options.layout == "rows":
        if starts_with_time:
            raise InputError(f"{source}: the first column rises like time, so layout cannot be rows.")
        names, columns, timed = [""], table.values[np.newaxis], False
    else:
        names, columns = table.names(), table.columns("" if starts_with_time else _ROWS_MEND)
        names, columns, column_step, timed = _take_time(table, names, columns)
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
    if count is not None:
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
            label = Path(source).stem if len(columns) == 1 else name or f"{Path(source).stem} {number}"
            records.append(options.record(values, name=label, file_units=units, file_dt=step))
    return records


def _take_count_and_step(table: Table) -> tuple[Table, int | None, float | None]:
    """The count and step (s) that the header states, or that a first row such as '11342 0.01' does."""
    header = "\n".join(table.header)
    count = int(match[1]) if (match := _COUNT.search(header)) else None
    step = None
    if match := _STEP.search(header):
        in_milliseconds = match[3] or (match[1] or "").lower() == "ms"
        step = float(match[2].replace(",", ".")) * (1e-3 if in_milliseconds else 1)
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


def _take_time(table: Table, names: list[str], columns: Floats) -> tuple[list[str], Floats, float | None, bool]:
    """Remove the columns of time and of row numbers. Also returns the step (s), and whether any was found."""
    if len(columns) > 1 and (_SPECTRUM.match(names[0]) or _ORDINATE.match(names[1])):
        raise InputError(
            f"{table.source}: its headings are {names[0]!r} and {names[1]!r}, so this is a spectrum, not a record."
        )
    step = None
    keep: list[int] = []
    for index, (name, column) in enumerate(zip(names, columns, strict=True)):
        # A transverse component is also called T, so the name alone does not settle it.
        named = _TIME.match(name) is not None and ((index == 0 and name.lower() != "t") or _is_rising(column))
        leading = not keep and step is None and index < len(columns) - 1
        if column.size < 2 or not ((named and len(columns) > 1) or (leading and _is_rising(column))):
            keep.append(index)
            continue
        scale = seconds_in(name)
        spacing = _even_step(table, column)
        # Unlabelled steps of 1 or more are row numbers or milliseconds: the user must say what dt is.
        if scale or (spacing < 1 and not BRACKETED.search(name)):
            step = float(f"{spacing * (scale or 1):.15g}")
    if not keep:
        raise InputError(f"{table.source}: every column is time; there is no acceleration.")
    if len(keep) == 1 and columns.shape[1] > 50 and (np.diff(columns[keep[0]]) > 0).all() and len(columns) == 1:
        raise InputError(f"{table.source}: the only column rises from start to end, like time and unlike a motion.")
    return [names[index] for index in keep], columns[keep], step, len(keep) < len(columns)


def _even_step(table: Table, times: Floats) -> float:
    """The roundest step, or rate, that fits the time stamps as well as their rounding allows."""
    index = np.arange(times.size)
    elapsed = times - times[0]
    step = elapsed[-1] / index[-1]
    steps = np.diff(times)
    usual = float(np.median(steps))
    misfit = float(np.abs(elapsed - step * index).max())
    jumps = np.flatnonzero(np.abs(steps - usual) > 0.45 * usual)
    if step <= 0 or jumps.size or misfit > 0.3 * step:
        row = int(jumps[0] if jumps.size else np.abs(steps - steps[0]).argmax()) + 1
        raise InputError(
            f"{table.source}, line {table.lines[row]}: the time goes from {times[row - 1]:g} to {times[row]:g}, "
            f"and the mean step is {step:.6g}. Samples must be evenly spaced: mend the gap, or if the times "
            "are only coarsely rounded, delete their column and give dt."
        )
    slack = 2 * misfit + 4 * float(np.spacing(np.abs(times).max()))
    rounded = (short for n in range(1, 18) for short in (float(f"{step:.{n}g}"), 1 / float(f"{1 / step:.{n}g}")))
    return next(short for short in rounded if abs(short - step) * index[-1] <= slack)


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
