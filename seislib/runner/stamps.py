"""What a report was made from, kept beside it so that an unchanged case need not run again."""

import hashlib
import json
import os
import sys
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from seislib.runner._launch import mark
from seislib.runner.cases import Case

_PACKAGE = Path(__file__).parents[1]
Reads = Mapping[str, list[int] | None]  # by path, its `mark` when it was read


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


@lru_cache(maxsize=50_000)
def _file_digest(path: str, *status: int) -> str:
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def digest_of(path: Path) -> str | None:
    """Of a file's content or of the names in a folder. None if it is neither."""
    try:
        if path.is_dir():
            return _digest(sorted(entry.name for entry in path.iterdir() if not entry.name.startswith((".", "__"))))
        status = path.stat()
        return (
            _file_digest(str(path), status.st_size, status.st_mtime_ns, status.st_ctime_ns) if path.is_file() else None
        )
    except OSError:
        return None


@cache
def library_digest() -> str:
    """Of seislib's own files, since a checkout changes without its version."""
    files = (path.relative_to(_PACKAGE) for path in _PACKAGE.rglob("*") if path.is_file())
    kept = (path for path in files if not any(part.startswith((".", "__pycache__", "bundled")) for part in path.parts))
    return _digest({path.as_posix(): digest_of(_PACKAGE / path) for path in kept})


@cache
def _environment() -> list[Any]:
    installed = sorted(path.name for entry in sys.path if entry for path in Path(entry).glob("*.dist-info"))
    return [library_digest(), sys.version, installed, os.environ.get("SEISLIB_DATA")]


def _key(case: Case) -> str:
    return _digest(
        [case.name, case.study, str(case.folder), case.notebook_sha256, case.given, case.recorded, _environment()]
    )


def make_stamp(case: Case, reads: Reads | None, files: Mapping[str, bytes], report: Path) -> dict[str, Any]:
    """It matches nothing if what was read is not known, or changed while the notebook ran."""
    is_steady = reads is not None and all(mark(path) == then for path, then in reads.items())
    return {
        "key": _key(case) if is_steady else None,
        "folder": str(case.folder),
        "report": str(report.absolute()),
        "given": case.given | {"study": str(case.notebook_path)},
        "inputs": {path: digest_of(Path(path)) for path in reads or ()},
        "outputs": {name: hashlib.sha256(content).hexdigest() for name, content in files.items()},
    }


def read_stamp(path: Path) -> dict[str, Any]:
    """Empty if there is none."""
    try:
        stamp = json.loads(path.read_bytes())
        return {name: stamp[name] for name in ("key", "folder", "report", "given", "inputs", "outputs")}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def is_current(stamp: Mapping[str, Any], case: Case, report: Path) -> bool:
    """Whether the folder `report` is whole, and is what this case would write."""
    return (
        stamp.get("key") == _key(case)
        and all(digest_of(Path(path)) == then for path, then in stamp["inputs"].items())
        and all(digest_of(report / name) == then for name, then in stamp["outputs"].items())
    )
