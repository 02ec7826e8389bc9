"""A case with the files that it names, for a computer that has none of them."""

import csv
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from seislib._archives import MAX_FILES, holder
from seislib._files import read_text
from seislib.errors import InputError
from seislib.records.formats.traces import binary_format
from seislib.runner._launch import mark
from seislib.runner.cases import Case
from seislib.runner.catalogue import BUNDLE
from seislib.runner.stamps import Reads

MAX_BYTES = 1_000_000_000
_LONGEST_TABLE = 20_000_000  # bytes of a file that is searched for the names of others


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, dict | list):
        for entry in value.values() if isinstance(value, dict) else value:
            yield from _texts(entry)
    elif isinstance(value, str):
        yield value


def _named_by(file: Path) -> Iterator[Path]:
    """The files that a table lists, and the responses that go with a file of counts."""
    with file.open("rb") as stream:
        if binary_format(stream.read(1000)):
            yield from (*file.parent.glob("*.[xX][mM][lL]"), *(file.parent.parent / "stations").glob("*.[xX][mM][lL]"))
    try:
        text = read_text(file, limit=_LONGEST_TABLE, noted=False)
    except InputError:
        return
    lines = [line for line in text.split("\n") if len(line) < 5000 and re.search(r"[^\W\deE]", line)]
    rows = (
        row for sign in ",;\t|" for line in lines for row in csv.reader([line], delimiter=sign, skipinitialspace=True)
    )
    for cell in {cell.strip().replace("\\", "/") for row in rows for cell in row}:
        for name in {cell, *cell.replace('"', " ").split()}:
            yield from (found[0] for start in (file.parent, file.parent.parent) if (found := holder(start / name)))


def _needed(case: Case, extra: Sequence[Path]) -> dict[Path, None]:
    """Files and folders, in the order found."""
    waiting, found = [case.folder / path for path in case.paths] + list(extra), dict[Path, None]()
    if not case.notebook_path.is_relative_to(BUNDLE.resolve() / "notebooks"):
        beside = case.notebook_path.parent
        waiting += [*beside.glob("*.py"), *(init.parent for init in beside.glob("*/__init__.py"))]
        waiting += [beside / name for name in re.findall(r"\]\(([^)\s]+)", case.notebook_text)]
        waiting += [
            case.folder / text for text in _texts(case.recorded | case.given) if os.path.isfile(case.folder / text)
        ]
    while waiting:
        path = _absolute(waiting.pop())
        path = path if os.path.isdir(path) else (holder(path) or (None,))[0]  # type: ignore[assignment]
        if path is None or path in found:
            continue
        found[path] = None
        if len(found) > MAX_FILES:
            raise InputError(f"names more than the limit of {MAX_FILES:,} files that can be sent to a worker.")
        if path.is_dir():
            waiting += [entry for entry in path.iterdir() if not entry.name.startswith((".", "__pycache__"))]
        else:
            waiting += _named_by(path)
    return found


def _parts(path: Path) -> tuple[str, ...]:
    """An absolute path in a form that any system can put under a folder."""
    return tuple(re.sub(r"\W", "", path.anchor).split()) + path.parts[1:]


@dataclass(frozen=True)
class Parcel:
    """`files` are by the parts of their paths, with None for a folder. `moved` are the case's absolute paths."""

    case: Case
    folder: tuple[str, ...]
    notebook: tuple[str, ...]
    files: dict[tuple[str, ...], bytes | None]
    moved: dict[str, tuple[str, ...]]

    def unpack(self, root: Path) -> Case:
        """Lay the files out under `root` as they lay before, so that relative paths hold."""
        for parts, content in {self.folder: None, self.notebook[:-1]: None, **self.files}.items():
            (root.joinpath(*parts) if content is None else root.joinpath(*parts[:-1])).mkdir(
                parents=True, exist_ok=True
            )
            if content is not None:
                root.joinpath(*parts).write_bytes(content)

        def here(value: Any) -> Any:
            if isinstance(value, dict):
                return {name: here(entry) for name, entry in value.items()}
            if isinstance(value, list):
                return [here(entry) for entry in value]
            return (
                root.joinpath(*self.moved[value]).as_posix()
                if isinstance(value, str) and value in self.moved
                else value
            )

        return replace(
            self.case,
            folder=root.joinpath(*self.folder),
            notebook_path=root.joinpath(*self.notebook),
            given=here(self.case.given),
        )


def pack(case: Case, extra: Sequence[Path]) -> tuple[Parcel, Reads]:
    """With the marks of all that went into it."""
    needed = _needed(case, extra)
    reads = {str(path): mark(str(path)) for path in needed}
    if sum(path.stat().st_size for path in needed) > MAX_BYTES:
        raise InputError(f"its files exceed the limit of {MAX_BYTES / 1e9:g} GB that can be sent to a worker.")
    absolute = (text for text in _texts(case.given) if os.path.isabs(text))
    sent = (
        text
        for text in absolute
        if (holder(Path(text)) or (Path(text),))[0] in needed or _absolute(Path(text)) in needed
    )
    parcel = Parcel(
        replace(case, folder=Path(), notebook_path=Path(), paths=()),
        _parts(_absolute(case.folder)),
        _parts(case.notebook_path),
        {_parts(path): None if path.is_dir() else path.read_bytes() for path in needed},
        {text: _parts(_absolute(Path(text))) for text in sent},
    )
    return parcel, reads
