"""Named data sets: a local copy, or a download that is pinned by commit and hash."""

import os
import sys
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from seislib.errors import InputError

_RETRIES, _TIMEOUT = 2, 20.0  # s


def tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _pooch() -> Any:
    with warnings.catch_warnings(action="ignore"):  # in a notebook, its tqdm asks for widgets that it will not use
        import pooch  # slow to load
    return pooch


def named_store() -> Path | None:
    return Path(named).expanduser() if (named := os.environ.get("SEISLIB_DATA")) else None


def store() -> Path:
    """SEISLIB_DATA, or else the user's cache."""
    return named_store() or Path(_pooch().os_cache("seislib"))


def is_intact(path: Path, sha256: str) -> bool:
    return path.is_file() and _pooch().file_hash(str(path)) == sha256


def fetch(
    folder: Path,
    hashes: Mapping[str, str],
    addresses: Mapping[str, str],
    *,
    title: str,
    size: str,
    progress: Callable[[str], None],
) -> None:
    """Download those files, by name, that the folder lacks. `title` and `size` are for messages."""
    pooch, wanted = _pooch(), [name for name in hashes if not is_intact(folder / name, hashes[name])]
    source = pooch.create(folder, "", registry=dict(hashes), urls=dict(addresses), retry_if_failed=_RETRIES)
    pooch.get_logger().setLevel("ERROR")
    for done, name in enumerate(wanted):
        if done % 10 == 0:
            progress(f"Downloading {title} ({size} in all): file {done + 1} of {len(wanted)}")
        try:
            source.fetch(name, downloader=pooch.HTTPDownloader(timeout=_TIMEOUT))
        except (OSError, ValueError) as error:
            raise InputError(
                f"{title} is not on this computer, and {name} could not be downloaded: {_cause(error, folder)}"
            ) from None


def _cause(error: Exception, folder: Path) -> str:
    from requests import HTTPError, RequestException

    if isinstance(error, HTTPError) and error.response is not None:
        return f"the server answered {error.response.status_code}. Try again later."
    if isinstance(error, RequestException):
        return "the server cannot be reached. Go online and run again; what has arrived is kept."
    if isinstance(error, OSError):
        return f"{folder} cannot be written to. Set SEISLIB_DATA to a folder that can."
    return "what arrived does not have the published SHA-256. A proxy may have changed it."
