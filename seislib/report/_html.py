"""Blocks as HTML, and the single script-free page that holds them."""

import base64
import io
from html import escape, unescape
from pathlib import Path
from typing import assert_never

from seislib._fonts import fallback_font, maths_font, text_font
from seislib.report import _blocks as blocks

_STYLE = Path(__file__).parent / "templates" / "report.css"
_POLICY = "default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'"
# Browsers set a lone letter in mathematical italic, which is another character of the font.
_ITALIC_LETTERS = {0x210E, *range(0x1D434, 0x1D468), *range(0x1D6E2, 0x1D71C)}
_DRAWN_SIGNS = {ord(sign) for sign in "√‾−"}


def data_uri(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def _list(entries: list[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(entry)}</li>" for entry in entries) + "</ul>"


def _table(table: blocks.Table) -> str:
    def row(tag: str, cells: list[str]) -> str:
        parts = []
        for cell, style in zip(cells, table.styles, strict=True):
            alarm = " alarm" if style == "verdict" and cell in blocks.ALARMING_VERDICTS else ""
            parts.append(f'<{tag} class="{style}{alarm}">{escape(cell)}</{tag}>')
        return f"<tr>{''.join(parts)}</tr>\n"

    caption = f"<caption><b>Table {table.number}.</b> {escape(table.caption)}</caption>" if table.number else ""
    body = "".join(row("td", cells) for cells in table.rows)
    head = row("th", table.headings)
    return f'<div class="scroll"><table>{caption}<thead>{head}</thead><tbody>{body}</tbody></table></div>'


def render(block: blocks.Data, sections: tuple[tuple[str, str], ...] = ()) -> str:
    """One block. `sections` are the (number, title) that Contents lists."""
    match block:
        case blocks.TitleBlock(title, entries, kind):
            fields = "".join(f"<div><dt>{escape(name)}</dt><dd>{escape(text)}</dd></div>" for name, text in entries)
            return f'<header><p class="kicker">{escape(kind)}</p><h1>{escape(title)}</h1><dl>{fields}</dl></header>'
        case blocks.Aside(label, text):
            return f'<p class="aside"><b>{escape(label)}.</b> {escape(text)}</p>'
        case blocks.Subheading(text):
            return f'<h3 class="plain">{escape(text)}</h3>'
        case blocks.Paragraph(text, small):
            return f'<p class="note">{escape(text)}</p>' if small else f"<p>{escape(text)}</p>"
        case blocks.Bullets(entries):
            return _list(entries)
        case blocks.Warnings(entries):
            return f'<aside class="warnings"><b>Read first</b>{_list(entries)}</aside>'
        case blocks.Headlines(entries):
            tiles = "".join(f"<div><b>{escape(value)}</b>{escape(label)}</div>" for value, label in entries)
            return f'<div class="headlines">{tiles}</div>'
        case blocks.Table():
            return _table(block)
        case blocks.Picture(content, media_type, number, caption):
            below = f"<figcaption><b>Figure {number}.</b> {escape(caption)}</figcaption>" if number else ""
            return f'<figure><img src="{data_uri(content, media_type)}" alt="{escape(caption)}">{below}</figure>'
        case blocks.Code(text):
            return f"<pre><code>{escape(text)}</code></pre>"
        case blocks.Contents():
            links = (f'<a href="#section-{number}">{number}&ensp;{escape(title)}</a>' for number, title in sections)
            return f'<nav aria-label="Contents">{"".join(links)}</nav>'
        case _:
            assert_never(block)


def _font_face(family: str, path: Path, characters: set[int], descriptors: str = "") -> tuple[str, set[int]]:
    """A rule that embeds the part of a font that the page uses, and the characters that the font lacks."""
    from fontTools import subset, ttLib  # slow to load, and the kernel never needs it

    font = ttLib.TTFont(path, recalcTimestamp=False, recalcBBoxes=False)
    lacking = characters - set(font.getBestCmap())
    options = subset.Options(hinting=False, layout_features=["ssty", "dtls", "flac"], name_IDs=["*"])
    for table in {"FFTM", "GPOS"} & set(font.keys()):  # the subsetter would spend a second reading the kerning
        del font[table]
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=characters)
    subsetter.subset(font)
    font.flavor = "woff"
    font.save(packed := io.BytesIO())
    source = data_uri(packed.getvalue(), "font/woff")
    return f'@font-face {{ font-family: "{family}"; {descriptors} src: url({source}); }}\n', lacking


def page(title: str, body: str) -> tuple[str, str]:
    """The whole file, and any characters in it that none of the reports' fonts can draw."""
    text = unescape(body)
    used = {ord(character) for character in {*text, *"".join(set(text)).upper()} if character.isprintable()}
    faces, lacking = _font_face("Report", text_font(), used)
    faces += _font_face("Report", text_font("Semibold"), used, "font-weight: 600;")[0]
    if "<em>" in body:
        faces += _font_face("Report", text_font("It"), used, "font-style: italic;")[0]
    maths, lacking_in_maths = _font_face("Report Math", maths_font(), used | _ITALIC_LETTERS | _DRAWN_SIGNS)
    if lacking:
        fallback, lacking = _font_face("Report Fallback", fallback_font(), lacking)
        faces += fallback
    html = (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>\n{faces}{maths}{_STYLE.read_text(encoding='utf-8')}</style>\n"
        f"</head>\n<body>\n<main>\n{body}</main>\n</body>\n</html>\n"
    )
    return html, "".join(map(chr, sorted(lacking & lacking_in_maths)))
