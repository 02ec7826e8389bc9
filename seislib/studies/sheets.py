"""A table's rows as parameter groups, so that a file is held to the same rules as a list in a case file."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from seislib._files import read_text
from seislib._sheets import MAX_BYTES, Column, parse_sheet
from seislib.studies.parameters import Group, validate

Row = TypeVar("Row", bound=Group)


def ignored_columns(path: Path, headings: Sequence[str]) -> list[str]:
    """A warning, if there is cause for one."""
    return [f"These columns of {path.name} are not used: {', '.join(headings)[:300]}."] if headings else []


def read_rows(
    path: Path,
    model: type[Row],
    columns: Mapping[str, Column],
    *,
    needed: Sequence[str],
    mend: Callable[[dict[str, str]], dict[str, str]] = dict,
) -> tuple[list[Row], list[str]]:
    """The rows, each after `mend`, and any warnings."""
    sheet = parse_sheet(read_text(path, limit=MAX_BYTES), str(path), columns, needed=needed)
    rows = [validate(model, mend(cells), source=f"{path}, line {line}") for line, cells in sheet.rows]
    return rows, ignored_columns(path, sheet.ignored)
