"""Reading a user's file: its limits, its encoding, and the note of it that provenance needs."""

import codecs
import hashlib
import io
import os
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

from seislib import _archives
from seislib._workbooks import sheet_text
from seislib.errors import InputError, NotARecord, excerpt

PathLike = str | os.PathLike[str]
ReadListener = Callable[[Path, str], None]

MAX_FILE_BYTES = 1_000_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office file",
    b"%PDF": "a PDF",
    _archives.ZIP: "a zip archive",
}
_listener: ReadListener | None = None


def listen_to_reads(listener: ReadListener | None) -> None:
    """Call `listener` with the path and SHA-256 of every file read from now on, in place of any other."""
    global _listener
    _listener = listener


def note_read(path: Path, sha256: str) -> None:
    """Tell the listener of an input."""
    if _listener:
        _listener(path, sha256)


def package_folder(package: str) -> Path:
    """Where an installed package keeps its files, found without importing it."""
    spec = find_spec(package)
    if spec is None or not spec.submodule_search_locations:
        raise InputError(f"The package {package} is not installed; reinstall seislib with its dependencies.")
    return Path(next(iter(spec.submodule_search_locations)))


def read_bytes(path: PathLike, *, limit: int = MAX_FILE_BYTES, noted: bool = True) -> bytes:
    """A file's content, of at most `limit` bytes. The listener hears of it if `noted`."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path: expected a file name, got {excerpt(path)}.")
    file = Path(path)
    too_large = InputError(f"{path}: the file is larger than the limit of {limit / 1e6:g} MB.")
    try:
        if file.is_dir():
            raise InputError(f"{path}: this is a folder; name a file in it.")
        if file.stat().st_size > limit:
            raise too_large
        content = bytearray()
        with file.open("rb") as stream:  # in pieces, because a pipe does not tell its size
            while piece := stream.read(1 << 20):
                content += piece
                if len(content) > limit:
                    raise too_large
    except FileNotFoundError:
        raise InputError(f"{path}: no such file.") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}.") from None
    if noted:
        note_read(file, hashlib.sha256(content).hexdigest())
    return bytes(content)


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > min(len(content), 2000) / 4 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def read_content(path: PathLike, *, limit: int = MAX_FILE_BYTES, noted: bool = True) -> bytes:
    """As `read_bytes`, but also through an archive or gzip. A workbook's sheet comes as text."""
    inner = ""
    if not isinstance(path, str | os.PathLike) or not (found := _archives.holder(Path(path))):
        content = read_bytes(path, limit=limit, noted=noted)
    elif (held := _archives.members(found[0])) is None:
        content, inner = read_bytes(found[0] if found[1] else path, limit=limit, noted=noted), found[1]
    elif _archives.files_under(Path(path)) is not None:
        raise InputError(
            f"{path}: this is an archive; name a file in it, as in '{Path(path) / next(iter(held), 'a.txt')}'."
            if not found[1]
            else f"{path}: this is a folder; name a file in it."
        )
    else:
        name, _, inner = (found[1], "", "") if found[1] in held else found[1].rpartition("/")
        if name not in held:
            raise InputError(f"{path}: no such file.")
        if len(content := held[name]) > limit:
            raise InputError(f"{path}: the file is larger than the limit of {limit / 1e6:g} MB.")
        if noted:
            note_read(found[0] / name, hashlib.sha256(content).hexdigest())
    if content.startswith(_archives.ZIP) and _archives.is_workbook(io.BytesIO(content)):
        return sheet_text(content, inner, path).encode()
    if inner:
        raise InputError(f"{path}: no such file.")
    return _archives.gunzipped(content, path, limit) if content.startswith(_archives.GZIP) else content


def decoded(content: bytes, source: object, *, guess_code_page: bool = True) -> str:
    """Text in any Unicode encoding, with every line ending as a newline.

    Other bytes are taken as Windows-1252, which can garble a header's accents but never a number. Turn
    `guess_code_page` off where the words matter.
    """
    for magic, kind in _OTHER_KINDS.items():
        if content.startswith(magic):
            raise NotARecord(f"{source}: this is {kind}; save it as xlsx, CSV or text.")
    encoding = _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding not in (None, "utf-8") or not guess_code_page:
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(f"{source}, line {line}: not valid Unicode text; save the file as UTF-8.") from None
        text = content.decode("cp1252", errors="replace")
    text = text.rstrip("\x1a\x00").replace("\ufeff", "")  # DOS end-of-file marks, and padding
    if "\x00" in text:
        raise NotARecord(f"{source}: this is a binary file, and text is needed.")
    if not text or text.isspace():
        raise InputError(f"{source}: the file is empty.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: PathLike, *, limit: int = MAX_FILE_BYTES, guess_code_page: bool = True, noted: bool = True) -> str:
    return decoded(read_content(path, limit=limit, noted=noted), path, guess_code_page=guess_code_page)
