"""Blocks as calls to the Typst template, and the PDF that they compile to."""

import hashlib
import shutil
from pathlib import Path
from typing import Any, assert_never

import typst

from seislib._fonts import fallback_font, maths_font, text_font
from seislib.report import _blocks as blocks
from seislib.report._markdown import TypesettingError

_TEMPLATE = Path(__file__).parent / "templates" / "report.typ"
_PAGE_WIDTH = 120  # characters of a table's text


def _literal(value: Any) -> str:
    """Text, numbers and lists as Typst code. Text becomes a string, which cannot act as markup."""
    if value is None:
        return "none"
    if isinstance(value, str):
        escaped = (f"\\u{{{ord(c):x}}}" if c in '\\"' or not c.isprintable() else c for c in value)
        return '"' + "".join(escaped) + '"'
    if isinstance(value, list | tuple):
        return "(" + "".join(f"{_literal(entry)}, " for entry in value) + ")"
    return repr(value)


def _call(function: str, *arguments: Any) -> str:
    return f"#{function}({', '.join(map(_literal, arguments))})\n"


def _column_shares(table: blocks.Table) -> list[float]:
    """Relative widths: each column gets its longest word, and the room left goes to those that would wrap."""
    least, most = [], []
    for index, heading in enumerate(table.headings):
        cells = [row[index] for row in table.rows]
        words = [word for text in (heading, *cells) for word in text.split()] or [""]
        whole = max(map(len, cells), default=0)
        least.append(4 + (1.0 * whole if table.styles[index] == "code" else min(max(map(len, words)), 46)))
        most.append(max(least[-1], 3 + min(whole, 110), 3 + len(heading) / 2))
    spare = max(_PAGE_WIDTH - sum(least), 0) / max(sum(most) - sum(least), 1)
    if spare > 1:
        return [round(width + (_PAGE_WIDTH - sum(most)) / len(most), 1) for width in most]
    return [round(low + spare * (high - low), 1) for low, high in zip(least, most, strict=True)]


def save_picture(picture: blocks.Picture, folder: Path) -> str:
    name = f"{hashlib.sha256(picture.content).hexdigest()[:16]}.{blocks.PICTURE_SUFFIXES[picture.media_type]}"
    (folder / name).write_bytes(picture.content)
    return name


def render(block: blocks.Data, folder: Path) -> str:
    """One block. Pictures are saved in `folder`, where `compile_pdf` must then be run."""
    match block:
        case blocks.TitleBlock(title, entries, kind):
            return _call("title-block", title, entries, kind)
        case blocks.Aside(label, text):
            return _call("aside", label, text)
        case blocks.Subheading(text):
            return _call("subheading", text)
        case blocks.Paragraph(text, small):
            return _call("note" if small else "paragraph", text)
        case blocks.Bullets(entries):
            return _call("bullets", entries)
        case blocks.Warnings(entries):
            return _call("warnings", entries)
        case blocks.Headlines(entries):
            return _call("headlines", entries)
        case blocks.Table(headings, rows, styles, number, caption):
            shares = _column_shares(block)
            return _call("data-table", headings, rows, styles, shares, blocks.ALARMING_VERDICTS, number, caption)
        case blocks.Picture(_, _, number, caption):
            return _call("picture", save_picture(block, folder), number, caption)
        case blocks.Code(text):
            return _call("code", text)
        case blocks.Contents():
            return _call("contents")
        case _:
            assert_never(block)


def compile_pdf(title: str, body: str, folder: Path, *, paper: str) -> bytes:
    fonts = folder / "fonts"
    fonts.mkdir()
    for path in (*map(text_font, ("Regular", "It", "Semibold", "SemiboldIt")), fallback_font(), maths_font()):
        shutil.copyfile(path, fonts / path.name)
    source = folder / "report.typ"
    preamble = _TEMPLATE.read_text(encoding="utf-8") + f"\n#show: report.with({_literal(title)}, {_literal(paper)})\n"
    source.write_text(preamble + body, encoding="utf-8")
    try:
        pdf, doubts = typst.compile_with_warnings(
            str(source), root=str(folder), font_paths=[str(fonts)], ignore_system_fonts=True
        )
    except typst.TypstError as error:
        raise TypesettingError(f"The PDF could not be typeset: {error}") from None
    # A layout that has not settled has wrong page numbers. Deprecated symbols in pandoc's output are harmless.
    if serious := [doubt.message for doubt in doubts if "deprecated" not in doubt.message]:
        raise TypesettingError(f"The PDF could not be typeset: {serious[0]}")
    assert isinstance(pdf, bytes)
    return pdf
