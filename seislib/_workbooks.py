"""A sheet of an xlsx workbook as the text that the readers of tables take. Its rows keep their numbers as lines."""

import csv
import io
import warnings
import zipfile
from typing import Any

from seislib.errors import InputError, excerpt, suggest

MAX_UNPACKED = 300_000_000  # bytes; a sheet of a million rows and four columns takes 200 MB
_MAX_CELLS = 30_000_000
_SURVEY = 200  # rows in which a sheet must show numbers


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if isinstance(cell.value, bool):
        return "yes" if cell.value else "no"
    if isinstance(cell.value, int | float) and "%" in (cell.number_format or "").replace('"%"', "").replace("\\%", ""):
        return f"{100 * cell.value:.12g}%"  # as it is shown; a heading's (%) would otherwise make it a hundredth
    return " ".join(str(cell.value).split())


def _has_numbers(sheet: Any) -> bool:
    rows = sheet.iter_rows(max_row=_SURVEY, values_only=True)
    return any(isinstance(value, int | float) or str(value).lstrip("-")[:1].isdigit() for row in rows for value in row)


def _chosen(book: Any, name: str, source: object) -> Any:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    for sheet in sheets.values():
        sheet.reset_dimensions()  # some programs write wrong ones
    if name:
        if name not in sheets:
            raise InputError(f"{source}: there is no sheet {excerpt(name)}. {suggest(name, sheets)}")
        return sheets[name]
    shown = [sheet for sheet in sheets.values() if sheet.sheet_state == "visible"]
    filled = [sheet for sheet in shown if _has_numbers(sheet)] or shown[:1]
    if len(filled) > 1:
        titles = ", ".join(sheet.title for sheet in filled[:10])
        raise InputError(
            f"{source}: several sheets hold numbers ({titles}). Name one, as in '{source}/{filled[0].title}'."
        )
    return filled[0]


def sheet_text(content: bytes, name: str, source: object) -> str:
    """The sheet called `name`, or else the only one that holds numbers. Formulas give their saved values."""
    from openpyxl import load_workbook  # slow to load

    if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist()) > MAX_UNPACKED:
        raise InputError(f"{source}: unpacks to more than the limit of {MAX_UNPACKED / 1e6:g} MB; save it as CSV.")
    rows, cells = [], 0
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            for row in _chosen(book, name, source).iter_rows():
                rows.append([_text(cell) for cell in row])
                while rows[-1] and not rows[-1][-1]:
                    rows[-1].pop()
                if (cells := cells + len(row) + 1) > _MAX_CELLS:
                    raise InputError(f"{source}: has more than the limit of {_MAX_CELLS:,} cells.")
    except InputError:
        raise
    except Exception as error:  # a damaged workbook raises many unrelated kinds
        raise InputError(
            f"{source}: the workbook cannot be read: {excerpt(str(error))}. Save it again, or as CSV."
        ) from None
    text, width = io.StringIO(), max(map(len, rows), default=0)
    if width * len(rows) > _MAX_CELLS:
        raise InputError(f"{source}: has more than the limit of {_MAX_CELLS:,} cells.")
    padded = (row + [""] * (width - len(row)) if row else [] for row in rows)
    csv.writer(text, delimiter=";", lineterminator="\n").writerows(padded)
    return text.getvalue()
