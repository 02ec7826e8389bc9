"""The USGS 2008 model as a data set: a local copy, or a download pinned by commit and hash."""

from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from urllib.parse import quote

from seislib import _downloads
from seislib.errors import InputError

FOLDER = "Western US"
REPOSITORY, COMMIT = "usgs/nshm-cous-2008", "a9e270f6ed9329a5ec63759e47c6459165709883"
ADDRESS = f"https://raw.githubusercontent.com/{REPOSITORY}/{COMMIT}/{quote(FOLDER)}/"
_BY_HAND = (
    f"Or fetch github.com/{REPOSITORY} at commit {COMMIT[:8]} by other means, and name its folder in the "
    "environment variable SEISLIB_DATA or as the model."
)


@cache
def published_files() -> Mapping[str, str]:
    """The SHA-256 of each file, by its path in the model."""
    lines = Path(__file__).with_name("usgs2008.sha256").read_text(encoding="utf-8").splitlines()
    return {name: digest for digest, name in (line.split("  ") for line in lines)}


def find_copy(folder: Path) -> Path | None:
    """The model's folder: this one, or one so named up to four levels down."""
    if (folder / "Fault").is_dir() or (folder / "Grid").is_dir():
        return folder
    return next((path for depth in range(4) for path in sorted(folder.glob("*/" * depth + FOLDER))), None)


def usgs_model_folder(*, progress: Callable[[str], None] = _downloads.tell) -> Path:
    """The model's folder under SEISLIB_DATA, or else in the user's cache. It is downloaded there if need be."""
    folder, named = _downloads.store() / "usgs2008" / FOLDER, _downloads.named_store()
    if named and (copy := find_copy(named)) not in (None, folder):
        return copy or folder  # the user's own, which is never written to
    addresses = {name: ADDRESS + quote(name) for name in published_files()}
    try:
        _downloads.fetch(
            folder, published_files(), addresses, title="the USGS 2008 model", size="27 MB", progress=progress
        )
    except InputError as error:
        raise InputError(f"model: {error} {_BY_HAND}") from None
    return folder
