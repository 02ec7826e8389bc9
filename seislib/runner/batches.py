"""The cases of one case file: itself, or those of its sweep and of the rows of its table."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from seislib._files import read_text
from seislib._sheets import MAX_BYTES, Column, parse_sheet
from seislib.errors import InputError, excerpt, suggest
from seislib.runner.cases import Case, make_case, read_case_file, setting_value, with_value
from seislib.runner.catalogue import Study
from seislib.studies.fields import Quantity, TextKind
from seislib.studies.parameters import is_list, kind_of, nested_group

MAX_CASES = 10_000
_ALIASES = {"longitude": ("lon", "long"), "latitude": ("lat",)}
_LONGEST_WORD = 30  # characters of a value in a folder's name
_RESERVED = re.compile(r"(?i)con|prn|aux|nul|com\d|lpt\d|index\.(?:html|csv)")  # by Windows, and by the index


@dataclass(frozen=True)
class Entry:
    """A case, or the `fault` in its parameters. `varied` is what sets it apart from the others, as text."""

    name: str
    varied: dict[str, str]
    case: Case | None = None
    fault: str = ""


@dataclass(frozen=True)
class Batch:
    """If it has `several`, they go in a folder of its name."""

    name: str
    entries: list[Entry]
    several: bool


def _slug(text: str) -> str:
    """For a folder's name on any system."""
    return re.sub(r"[^\w.+-]+", "-", unicodedata.normalize("NFC", text).replace("%", "pct")).strip("-.")


def _as_text(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name}: {_as_text(entry)}" for name, entry in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_as_text, value)) + "]"
    return "null" if value is None else str(getattr(value, "text", value))


def _fields(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    """With those of nested groups, as in isolator.period."""
    for name, field in model.model_fields.items():
        yield prefix + name, field
        if (group := nested_group(field)) and not is_list(field):
            yield from _fields(group, f"{prefix}{name}.")


def _axes(sweep: Any, study: Study, source: str) -> list[list[tuple[str, dict[str, Any]]]]:
    """For each swept parameter, its values with their parts of a name."""
    if not isinstance(sweep, dict):
        raise InputError(f"{source}: sweep: expected parameters with lists of values, as in damping: [2 %, 5 %].")
    known, axes = [*dict(_fields(study.model)), *study.cell_defaults], []
    for name, values in sweep.items():
        if name not in known and not isinstance(study.cell_defaults.get(name.partition(".")[0]), dict):
            raise InputError(f"{source}: sweep, {name[:60]}: there is no such parameter. {suggest(name, known)}")
        if not isinstance(values, list) or not values:
            raise InputError(f"{source}: sweep, {name}: expected a list of values, got {excerpt(values)}.")
        words = [_slug(re.sub(r"^-", "minus", _as_text(value)).replace(" ", "")) for value in values]
        if len({word.casefold() for word in words}) < len(words) or not all(0 < len(w) <= _LONGEST_WORD for w in words):
            words = [f"no{number}" for number in range(1, len(values) + 1)]
        # Words such as handout and key say enough alone.
        is_plain = len(sweep) == 1 and all(
            re.fullmatch(r"[^\W\d]{3,}", w) and w not in ("true", "false") for w in words
        )
        label = "" if is_plain else f"{name}-"
        axes.append([(label + word, {name: value}) for word, value in zip(words, values, strict=True)])
    return axes


def _rows(path: Path, study: Study) -> list[tuple[str, dict[str, Any]]]:
    """Each row's name and its filled cells."""
    fields = dict(_fields(study.model))
    columns = {name: Column(is_text=not isinstance(default, float)) for name, default in study.cell_defaults.items()}
    numeric = {name for name, field in fields.items() if isinstance(kind_of(field), Quantity)}
    columns |= {
        name: Column(_ALIASES.get(name, ()), is_text=name not in numeric or is_list(field), keeps_null=True)
        for name, field in fields.items()
    }
    columns["case"] = Column([alias for alias in ("name", "site", "id") if alias not in columns], is_text=True)
    sheet = parse_sheet(read_text(path, limit=MAX_BYTES), str(path), columns, needed=("case",))
    for heading in sheet.ignored:
        if not re.fullmatch(r"(?i)notes?|remarks?|comments?", heading):
            raise InputError(f"{path}: there is no parameter {excerpt(heading)}. {suggest(heading, columns)}")
    for name, unit in sheet.units.items():
        if unit and name not in numeric:
            raise InputError(f"{path}: the heading of {name} has the unit {excerpt(unit)}, and it takes none.")

    def value_of(name: str, cell: str, where: str) -> Any:
        field = fields.get(name)
        if field and isinstance(kind_of(field), TextKind) and not is_list(field) and cell != "null":
            return cell
        value = setting_value(cell, where)
        if field and name in numeric and is_list(field) and value is not None:
            if isinstance(value, str) and "," in value:
                raise InputError(f"{where}: {excerpt(cell)} can be read two ways. Write a list as [5, 10], or 5.1.")
            unit, listed = sheet.units[name], value if isinstance(value, list) else [value]
            return [f"{one!r} {unit}" if unit and isinstance(one, int | float) else one for one in listed]
        return [value] if _wants_list(field, value) else value

    rows = []
    for line, cells in sheet.rows:
        if not (name := _slug(cells.pop("case", ""))):
            raise InputError(f"{path}, line {line}: the case has no name.")
        rows.append((name, {key: value_of(key, cell, f"{path}, line {line}, {key}") for key, cell in cells.items()}))
    return rows


def _wants_list(field: FieldInfo | None, value: Any) -> bool:
    return field is not None and is_list(field) and not nested_group(field) and not isinstance(value, list | None)


def load_batch(path: Path, settings: Sequence[str] = ()) -> Batch:
    """Read a case file. `settings` are name=value pairs that take the place of its values, swept ones included."""
    source = str(path)
    study, values, fixed = read_case_file(path, settings)
    own = (*study.model.model_fields, *study.cell_defaults)
    sweep, table = (None if key in own else values.pop(key, None) for key in ("sweep", "cases"))
    if sweep is None and table is None:
        return Batch(path.stem, [Entry(path.stem, {}, make_case(path.stem, study, values, path.parent, source))], False)

    def is_fixed(name: str) -> bool:
        return any(name == one or name.startswith(f"{one}.") for one in fixed)

    axes = [axis for axis in _axes({} if sweep is None else sweep, study, source) if not is_fixed(*axis[0][1])]
    if table is not None:
        if not isinstance(table, str):
            raise InputError(f"{source}: cases: expected the name of a table, got {excerpt(table)}.")
        rows = _rows(path.parent / table.replace("\\", "/"), study)
        if both := {name for _, row in rows for name in row} & {name for axis in axes for name in axis[0][1]}:
            raise InputError(f"{source}: {min(both)} is both swept and a column of {table}. Keep one.")
        axes.insert(0, [(name, {key: one for key, one in row.items() if not is_fixed(key)}) for name, row in rows])
    if (count := math.prod(map(len, axes))) > MAX_CASES:
        raise InputError(f"{source}: comes to {count:,} cases, and the limit is {MAX_CASES:,}.")

    entries, combinations = [], list(product(*axes))
    names = ["_".join(word for word, _ in parts) or "case" for parts in combinations]
    for name, repeats in Counter(name.casefold() for name in names).items():
        if repeats > 1 or _RESERVED.fullmatch(name) or len(name.encode()) > 200:
            cause = f"{repeats} cases are named" if repeats > 1 else "a folder cannot be named"
            raise InputError(f"{source}: {cause} {excerpt(name)}. Name the cases in a table, each differently.")
    for name, parts in zip(names, combinations, strict=True):
        changes, merged = {key: value for _, part in parts for key, value in part.items()}, values
        varied, where = {key: _as_text(value) for key, value in changes.items()}, f"{source}, case {name}"
        for key, setting in product(changes, fixed):
            varied[key] += f", but {setting} = {_as_text(fixed[setting])}" * setting.startswith(f"{key}.")
        try:
            for key in sorted(changes):  # a group before the values in it
                merged = with_value(merged, key, changes[key], where)
            for key, value in fixed.items():
                merged = merged if key in ("study", "sweep", "cases") else with_value(merged, key, value, where)
            entries.append(Entry(name, varied, make_case(name, study, merged, path.parent, where)))
        except InputError as error:
            entries.append(Entry(name, varied, fault=str(error)))
    if not any(entry.case for entry in entries):
        raise InputError(entries[0].fault + f"\nNone of its {len(entries)} cases is valid." * (len(entries) > 1))
    return Batch(path.stem, entries, True)
