"""The one reader of numeric tables: a header in any form, then rows of numbers as people save them."""

import csv
import io
import re
from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from seislib._arguments import Floats
from seislib._headings import BRACKETED
from seislib.errors import InputError, NotARecord, excerpt

MAX_VALUES = 100_000_000
MAX_HEADER_LINES = 2_000
_LONGEST_LINE = 10_000_000  # characters
_SAMPLE_LINES = 200

COMMENT = ("#", "%", "!", "//")
LOOKALIKES = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "\u200b": None})
LOOKALIKES |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width forms
# Thousands separators are taken only where a decimal part leaves no doubt about them.
_GROUPED = {
    False: re.compile(r"[-+]?\d{1,3}(?:([, '])\d{3})+\.\d+", re.ASCII),
    True: re.compile(r"[-+]?\d{1,3}(?:([. '])\d{3})+,\d+", re.ASCII),
}
NUMBER = re.compile(r"[-+]?(?:\d++[.,]?\d*+|[.,]\d++)(?:[eEdD][-+]?\d++)?", re.ASCII)
_STARTS_AS_NUMBER = re.compile(r"""[\s"',;|=]*+[-+]?[.,]?\d""", re.ASCII)
# Fixed-width Fortran leaves no room for a space before a minus sign.
_TOUCHING = re.compile(r"(?<=\d)(?=-\d*+\.\d)", re.ASCII)
MISSING = re.compile(r"[-+]?(?:nan|inf(?:inity)?)|n/?a|null|none|#[\w/]+[!?]?|#{3,}|\*+|\?|-", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """Rows of finite numbers, which may differ in length, and the text above them."""

    source: str
    header: list[str]
    delimiter: str | None
    values: Floats
    widths: NDArray[np.int64]
    lines: NDArray[np.int64]

    def without_first_row(self) -> "Table":
        rest = self.values[self.widths[0] :]
        return Table(self.source, self.header, self.delimiter, rest, self.widths[1:], self.lines[1:])

    def columns(self, mend: str = "") -> Floats:
        """The values as [column, row]. `mend` is added to the error for rows of unequal length."""
        usual = int(np.bincount(self.widths).argmax())
        if (odd := np.flatnonzero(self.widths != usual)).size:
            raise InputError(
                f"{self.source}, line {self.lines[odd[0]]}: the number of values is {self.widths[odd[0]]}, and other "
                f"lines have {usual}. {mend}".strip()
            )
        return self.values.reshape(-1, usual).T

    def names(self) -> list[str]:
        """Each column's heading, joined with a row of units below it. Empty strings if there are none."""
        width = int(self.widths[0])
        rows = [cells for line in self.header[-2:] if len(cells := self._headings(line)) == width]
        if not rows or len(self._headings(self.header[-1])) != width:
            return [""] * width
        if len(rows) == 2 and all(_is_unit_cell(cell) for cell in rows[1]):
            return [f"{name} ({unit.strip('()[]')})" for name, unit in zip(*rows, strict=True)]
        return rows[-1]

    def _headings(self, line: str) -> list[str]:
        line = line.lstrip("#%!/ ")
        if self.widths[0] == 1:
            return [line.strip("\"',;|\t ")]
        if self.delimiter and self.delimiter in line:
            cells = _split(line, self.delimiter)
            blank_corner = len(cells) == self.widths[0] - 1 and line.startswith(self.delimiter)
            return ["", *cells] if blank_corner else cells
        for separator in (r"\t+", r"\s{2,}", r"\s*[,;]\s*", r"(?<=[)\]])\s+", r"\s+(?![\s(\[])"):
            cells = [cell.strip("\"' ") for cell in re.split(separator, line.strip())]
            if len(cells) == self.widths[0]:
                return cells
        return []


def _is_unit_cell(cell: str) -> bool:
    return bool(BRACKETED.fullmatch(cell) or re.fullmatch(r"(?i)s|sec|ms|hz|g|gal|-|\w+/[\w/^²*]+", cell))


def _lines(text: str, source: str) -> Iterator[tuple[int, str]]:
    """Numbered lines, one at a time, so that a long file is not held twice."""
    start = number = 0
    while start < len(text):
        end = text.find("\n", start)
        end = len(text) if end < 0 else end
        number += 1
        if end - start > _LONGEST_LINE:
            raise InputError(f"{source}, line {number}: longer than the limit of {_LONGEST_LINE:,} characters.")
        yield number, text[start:end]
        start = end + 1


def _split(line: str, delimiter: str | None) -> list[str]:
    """A line's cells, without the empty ones at either end."""
    if delimiter is None:
        cells = [cell.strip("\"'") for cell in line.split()]
    elif '"' in line and len(line) < csv.field_size_limit():
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    else:
        cells = [cell.strip() for cell in line.split(delimiter)]
    filled = [index for index, cell in enumerate(cells) if cell]
    return cells[filled[0] : filled[-1] + 1] if filled else []


def bare(cell: str) -> str:
    """A cell without the marks that keep a spreadsheet from reformatting it."""
    return cell.lstrip("=").strip("\"'")


def _sample_rows(text: str, source: str) -> list[str]:
    """Lines that hold nothing but numbers and separators, from the start and the middle of the text."""
    numeric = re.compile(r"""[-+\d.,;|\s"'=eEdD]+""")
    rows: list[str] = []
    for part in (text[:200_000], text[len(text) // 2 :][:200_000].partition("\n")[2]):
        candidates = (line for _, line in _lines(part, source) if numeric.fullmatch(line))
        rows += islice((line for line in candidates if _STARTS_AS_NUMBER.match(line)), _SAMPLE_LINES)
    return rows


def _without_text_columns(text: str, source: str) -> str:
    """The text without any delimited column of remarks. Lines keep their numbers."""

    def cells_of(line: str, delimiter: str) -> list[str]:
        is_quoted = '"' in line and len(line) < csv.field_size_limit()
        return next(csv.reader([line], delimiter=delimiter)) if is_quoted else line.split(delimiter)

    ends = text[:20_000].split("\n")[:-1] + text[-20_000:].split("\n")[1:]
    for delimiter in ";\t|,":
        rows = [cells_of(line, delimiter) for line in ends if delimiter in line and not line.startswith(COMMENT)]
        rows = [[cell.strip() for cell in row] for row in rows if any(NUMBER.fullmatch(cell.strip()) for cell in row)]
        if len(rows) <= len(ends) / 3:
            continue
        width = Counter(map(len, rows)).most_common(1)[0][0]
        columns = zip(*(row for row in rows if len(row) == width), strict=True)
        remarks = {
            index
            for index, column in enumerate(columns)
            if any(re.match(r"[^\W\d_]", cell) and not MISSING.fullmatch(cell) for cell in column)
            and not any(_STARTS_AS_NUMBER.match(cell) for cell in column)
        }
        if delimiter != "\t":  # a spacer between columns
            filled = [index for index in range(width) if any(row[index] for row in rows if len(row) == width)]
            remarks |= set(range(filled[0], filled[-1])) - set(filled)
        if not remarks:
            return text
        kept = io.StringIO()
        writer = csv.writer(kept, delimiter=delimiter, lineterminator="\n")
        for _, line in _lines(text, source):
            if len(cells := cells_of(line, delimiter)) == width:
                writer.writerow(cell for index, cell in enumerate(cells) if index not in remarks)
            else:
                kept.write(line + "\n")
        return kept.getvalue()
    return text


def _dialect(text: str, source: str) -> tuple[str | None, bool]:
    """The delimiter (None for white space), and whether a comma is the decimal mark."""
    rows = _sample_rows(text, source)
    unquoted = [re.sub(r'"[^"]*"', "0", row) for row in rows]
    counts = Counter(mark for row in unquoted for mark in ";|," if mark in row)
    delimiter = next((mark for mark in ";|," if counts[mark] > len(rows) / 2), None)
    if (
        delimiter == ","
        and not any("." in row or '"' in row for row in rows)
        and _commas_are_decimal(rows, text, source)
    ):
        delimiter = None
    if delimiter is None and any("\t" in row for row in rows):
        # Tabs that pad rather than delimit come in runs on every row.
        cells = [_split(row, "\t") for row in rows]
        delimits = all(" " not in cell for row in cells for cell in row)
        delimiter = "\t" if delimits and sum("" in row for row in cells) < len(rows) / 2 else None
    numbers = [cell for row in rows for cell in _split(row, delimiter)]
    return delimiter, sum("," in cell for cell in numbers) > sum("." in cell for cell in numbers)


def _commas_are_decimal(rows: list[str], text: str, source: str) -> bool:
    """Tell '0,25' from the two columns 0 and 25, in rows that have no decimal point."""
    words = [word for row in rows for word in row.split()]
    if not all(NUMBER.fullmatch(word) for word in words) or any(row.strip()[0] == "," for row in rows):
        return False
    if any(word.endswith(",") for word in words):
        return False
    if len(words) > len(rows) or any(re.search(r",0\d|^-0,|[eEdD]", word) or "," not in word for word in words):
        return True
    counting = [int(word.partition(",")[0]) for word in words[:20]]
    two_headings = re.search(r"(?m)^[^\W\d][^,\n]*,[^\W\d][^,\n]*\n\d", text[:20_000])
    if two_headings or (len(counting) > 2 and (np.diff(counting) > 0).all()):
        return False
    raise InputError(
        f"{source}: {excerpt(rows[0].strip())} could be one number with a decimal comma or two whole numbers. "
        "Save the file with decimal points, or with semicolons between columns."
    )


def cell_numbers(cells: list[str], decimal_comma: bool) -> list[float] | str:
    """A row's numbers, or the first cell that is not one."""
    row = []
    for cell in cells:
        grouped = _GROUPED[decimal_comma].fullmatch(cell)
        for piece in [cell.replace(grouped[1], "")] if grouped else _TOUCHING.split(bare(cell)):
            if not NUMBER.fullmatch(piece) or ("." if decimal_comma else ",") in piece:
                return cell
            row.append(float(piece.replace(",", ".").replace("d", "e").replace("D", "e")))
    return row


def _is_comment(line: str, delimiter: str | None) -> bool:
    # A spreadsheet's #N/A is a missing value, not a remark.
    return line.lstrip('" ').startswith(COMMENT) and not re.fullmatch(
        r"#(N/A|[A-Z/0]+[!?])", _split(line, delimiter)[0]
    )


def _could_be_data(cells: list[str]) -> bool:
    """Whether a line that failed to parse looks like a damaged row, which must not pass for a remark."""
    return all(not cell or MISSING.fullmatch(cell) or _STARTS_AS_NUMBER.match(cell) for cell in cells) or (
        any(NUMBER.fullmatch(cell) for cell in cells) and any(MISSING.fullmatch(cell) for cell in cells)
    )


def _not_a_number(source: str, line: int, cell: str) -> InputError:
    what = f"{excerpt(cell)} is not a finite number" if cell else "a value is missing"
    return InputError(f"{source}, line {line}: {what}. Mend the line, or start it with # if it is a remark.")


def parse_table(text: str, source: str, *, header_lines: int = 0) -> Table:
    """Parse text whose first `header_lines` lines are known not to be data."""
    if not text.isascii():
        text = text.translate(LOOKALIKES)
    if not header_lines:
        text = _without_text_columns(text, source)
    delimiter, decimal_comma = _dialect(text.split("\n", header_lines)[-1] if header_lines else text, source)
    header: list[str] = []
    values, widths, lines = array("d"), array("q"), array("q")
    above: tuple[int, list[str], str] | None = None  # the last line of the header, unless it is a comment
    footer: tuple[int, str] | None = None
    for number, line in _lines(text, source):
        if number <= header_lines:
            header.append(line)
            continue
        try:
            if decimal_comma or "_" in line:  # Python would read 1_0 as 10
                raise ValueError
            row: list[float] | str = [float(cell) for cell in line.split(delimiter)]
        except ValueError:
            cells = _split(line, delimiter)
            if cells and _is_comment(line, delimiter):
                if not widths and re.search(r"\w", line):
                    header.append(line)
                    above = None
                continue
            row = cell_numbers(_split(re.sub(r"\s#\s.*", "", line), delimiter), decimal_comma)
        if isinstance(row, str):
            if not widths and (header_lines or len(header) >= MAX_HEADER_LINES):
                raise _not_a_number(source, number, row)
            if widths and (_could_be_data(cells) or _STARTS_AS_NUMBER.match(line)):
                raise _not_a_number(source, number, row)
            if widths:
                footer = footer or (number, row)
            elif re.search(r"\w", line):  # a rule of dashes is no heading
                header.append(line)
                above = number, cells, row
        elif row:
            if footer:
                raise _not_a_number(source, *footer)
            if not widths and above and len(above[1]) == len(row) and _looks_damaged(above[1]):
                raise _not_a_number(source, above[0], above[2])
            values.extend(row)
            widths.append(len(row))
            lines.append(number)
            if len(values) > MAX_VALUES:
                raise InputError(f"{source}: holds more than the limit of {MAX_VALUES:,} values.")
    table = Table(source, header, delimiter, np.array(values), np.array(widths), np.array(lines))
    if not (finite := np.isfinite(table.values)).all():
        index = int(np.argmin(finite))
        at_row = np.searchsorted(np.cumsum(table.widths), index, side="right")
        raise _not_a_number(source, int(table.lines[at_row]), str(table.values[index]))
    if not widths and not header_lines:
        last = f" Line {above[0]} has {excerpt(above[2])} where a plain number should be." if above else ""
        is_prose = sum(bool(_STARTS_AS_NUMBER.match(line)) for line in header) <= len(header) / 2
        raise (NotARecord if is_prose else InputError)(f"{source}: no rows of numbers were found.{last}")
    return table


def _looks_damaged(cells: list[str]) -> bool:
    """Whether the line just above the numbers is a broken first row rather than a row of headings."""
    is_decorated = re.fullmatch(r"[^\d=:]{0,8}\d+[.,]\d+(?:[eE][-+]?\d+)?\D{0,8}|\W*\d+\W*", cells[0])
    among_numbers = len(cells) > 1 and all(map(NUMBER.fullmatch, cells[1:])) and re.search(r"\d", cells[0])
    return _could_be_data(cells) or bool(NUMBER.fullmatch(cells[0]) or is_decorated or among_numbers)
