"""The USGS 2008 model as a data set: a local copy, or a download pinned by commit and hash."""

import os
import sys
import warnings
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from urllib.parse import quote

from seislib.errors import InputError

FOLDER = "Western US"
REPOSITORY, COMMIT = "usgs/nshm-cous-2008", "a9e270f6ed9329a5ec63759e47c6459165709883"
ADDRESS = f"https://raw.githubusercontent.com/{REPOSITORY}/{COMMIT}/{quote(FOLDER)}/"
_RETRIES, _TIMEOUT = 2, 20.0  # s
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


def _tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def usgs_model_folder(*, progress: Callable[[str], None] = _tell) -> Path:
    """The model's folder under SEISLIB_DATA, or else in the user's cache. It is downloaded there if need be."""
    with warnings.catch_warnings(action="ignore"):  # in a notebook, its tqdm asks for widgets that it will not use
        import pooch  # slow to load

    named = os.environ.get("SEISLIB_DATA")
    store = Path(named).expanduser() if named else Path(pooch.os_cache("seislib"))
    folder = store / "usgs2008" / FOLDER
    if named and (copy := find_copy(store)) not in (None, folder):
        return copy or folder  # the user's own, which is never written to
    files = published_files()
    wanted = [
        name for name in files if not (folder / name).is_file() or pooch.file_hash(str(folder / name)) != files[name]
    ]
    addresses = {name: ADDRESS + quote(name) for name in wanted}
    source = pooch.create(folder, ADDRESS, registry=dict(files), urls=addresses, retry_if_failed=_RETRIES)
    pooch.get_logger().setLevel("ERROR")
    for done, name in enumerate(wanted):
        if done % 10 == 0:
            progress(f"Downloading the USGS 2008 model (27 MB in all): file {done + 1} of {len(wanted)}")
        try:
            source.fetch(name, downloader=pooch.HTTPDownloader(timeout=_TIMEOUT))
        except (OSError, ValueError) as error:
            raise InputError(f"model: {_cause(error, name, folder)} {_BY_HAND}") from None
    return folder


def _cause(error: Exception, name: str, folder: Path) -> str:
    from requests import HTTPError, RequestException

    start = f"the USGS 2008 model is not on this computer, and {name} could not be downloaded:"
    if isinstance(error, HTTPError) and error.response is not None:
        return f"{start} the server answered {error.response.status_code}. Try again later."
    if isinstance(error, RequestException):
        return f"{start} the server cannot be reached. Go online and run again; what has arrived is kept."
    if isinstance(error, OSError):
        return f"{start} {folder} cannot be written to. Set SEISLIB_DATA to a folder that can."
    return f"{start} what arrived does not have the published SHA-256. A proxy may have changed it."
