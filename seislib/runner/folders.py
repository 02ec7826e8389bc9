"""A report's folder: built aside and swapped in whole, and never at the cost of someone else's files."""

import ctypes
import errno
import itertools
import json
import os
import shutil
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

from filelock import FileLock, Timeout

from seislib.errors import InputError
from seislib.report._index import MARK
from seislib.report._results import FORMAT_VERSION, GENERATOR

_AT_WORKING_FOLDER, _RENAME_EXCHANGE = -100, 2  # Linux's constants for renameat2


@contextmanager
def locked(
    file: Path, folder: Path, waiting: Callable[[str], None], stop: threading.Event | None = None
) -> Iterator[None]:
    """Hold the lock `file`, which guards `folder`. Setting `stop` ends the wait for it."""
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(file)
        for attempt in itertools.count():
            with suppress(Timeout):
                lock.acquire(timeout=0.2 * bool(attempt))
                break
            if stop and stop.is_set():
                raise KeyboardInterrupt
            if not attempt:
                waiting(f"waiting for another run that is writing {folder}")
    except OSError as error:
        if error.errno == errno.ENOSPC:
            raise
        raise InputError(f"{file.parents[1]}: cannot write here: {error.strerror}. Choose another --out.") from None
    try:
        yield
    finally:
        lock.release()


def _write_whole(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{path.name}.new")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def check_batch_folder(folder: Path) -> None:
    if (folder / "results.json").exists():
        raise InputError(
            f"{folder}: holds the report of a single case, and is left alone. Move it, rename the case file, or "
            "choose another --out."
        )


def replace_index(folder: Path, files: Mapping[str, bytes]) -> bool:
    """False if someone else's files have these names."""
    page = folder / "index.html"
    if any((folder / name).exists() for name in files) and not (page.is_file() and MARK.encode() in page.read_bytes()):
        return False
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        _write_whole(folder / name, content)
    return True


class ReportFolder:
    """OUT/NAME. Its lock and its stamp, and whatever a killed run leaves, are kept in OUT/.seislib."""

    def __init__(self, out: Path, name: str) -> None:
        self.path = out / name
        self.failed_notebook = out / f"{name}.failed.ipynb"
        self._work = out / ".seislib"
        self.stamp = self._work / f"{name}.json"
        self._lock, self._building, self._previous = (self._work / f"{name}.{end}" for end in ("lock", "new", "old"))

    @contextmanager
    def claimed(self, waiting: Callable[[str], None], stop: threading.Event | None = None) -> Iterator[None]:
        """Keep other runs out, and tidy up after one that was killed."""
        self._own_files()
        with locked(self._lock, self.path, waiting, stop):
            if self._previous.exists() and not self.path.exists():
                self._previous.rename(self.path)
            self._discard_leftovers()
            yield

    def save_failure(self, notebook: bytes) -> Path | None:
        """Where it went, or None if the disk would not take it, which must not hide why the run failed."""
        try:
            _write_whole(self.failed_notebook, notebook)
        except OSError:
            return None
        return self.failed_notebook

    def drop_indexes(self) -> None:
        """Remove seislib's indexes that describe this report, which is about to change."""
        for folder in self.path.absolute().parents[:2]:
            link = f'href="{quote(self.path.absolute().relative_to(folder).as_posix())}/report.html"'
            with suppress(OSError):
                page = (folder / "index.html").read_bytes()
                if MARK.encode() in page and link.encode() in page:
                    (folder / "index.csv").unlink(missing_ok=True)
                    (folder / "index.html").unlink()

    def _discard_leftovers(self) -> None:
        for folder in (self._building, self._previous):
            shutil.rmtree(folder, ignore_errors=True)

    def _own_files(self) -> set[str]:
        """The files that an earlier run wrote here. Refuses a folder that none did."""
        if not self.path.is_symlink() and (
            not self.path.exists() or (self.path.is_dir() and not any(self.path.iterdir()))
        ):
            return set()
        try:
            results = json.loads((self.path / "results.json").read_bytes())
            ours = results["generator"] == GENERATOR and results["format_version"] <= FORMAT_VERSION
            if ours and not self.path.is_symlink():
                return set(results["files"])
        except (OSError, ValueError, KeyError, TypeError):
            pass
        raise InputError(
            f"{self.path}: exists, and is not a report folder that this version of seislib wrote, so it is left "
            "alone. Move it, rename the case, or choose another --out."
        )

    def replace(self, files: Mapping[str, bytes], stamp: Mapping[str, Any] | None = None) -> list[str]:
        """Swap in a folder with these files. Files that someone added to the old one are kept, and returned."""
        own = self._own_files()
        added = sorted(
            name
            for path in self.path.rglob("*")
            if (path.is_symlink() or not path.is_dir()) and (name := path.relative_to(self.path).as_posix()) not in own
        )
        if clashes := [name for name in added if name in files]:
            raise InputError(f"{self.path / clashes[0]}: seislib did not write this, and would overwrite it. Move it.")
        try:
            for name in (*files, *added):
                (self._building / name).parent.mkdir(parents=True, exist_ok=True)
            for name, content in files.items():
                with (self._building / name).open("wb") as stream:
                    stream.write(content)
                    stream.flush()
                    os.fsync(stream.fileno())
            for name in added:
                shutil.copy2(self.path / name, self._building / name, follow_symlinks=False)
            self._swap()
        finally:
            if self._previous.exists() and not self.path.exists():
                self._previous.rename(self.path)
            self._discard_leftovers()
        self.failed_notebook.unlink(missing_ok=True)
        with suppress(OSError):  # without it, the case only runs again
            _write_whole(self.stamp, json.dumps(stamp).encode())
        return added

    def _swap(self) -> None:
        if self.path.exists():
            if _exchange(self._building, self.path):
                return
            self.path.rename(self._previous)
        self._building.rename(self.path)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, where the system can, so that no instant has neither."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if os.name == "posix" else None
    here = _AT_WORKING_FOLDER
    return rename is not None and rename(here, os.fsencode(first), here, os.fsencode(second), _RENAME_EXCHANGE) == 0
