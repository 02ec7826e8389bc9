"""The parts that a report is laid out from. Every string in them is plain text, except in Markdown."""

from dataclasses import dataclass, field

from seislib.report._items import Item


@dataclass(frozen=True)
class Markdown:
    """A notebook author's prose. `attachments` are its pasted images, by name."""

    source: str
    attachments: dict[str, "Picture"] = field(default_factory=dict)


@dataclass(frozen=True)
class TitleBlock:
    title: str
    entries: list[tuple[str, str]]
    kind: str


@dataclass(frozen=True)
class Aside:
    """An exercise, a question or an answer."""

    label: str
    text: str


@dataclass(frozen=True)
class Subheading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False


@dataclass(frozen=True)
class Bullets:
    entries: list[str]


@dataclass(frozen=True)
class Warnings:
    entries: list[str]


@dataclass(frozen=True)
class Headlines:
    """The few numbers that the reader came for, as (value with its unit, label)."""

    entries: list[tuple[str, str]]


@dataclass(frozen=True)
class Table:
    """`styles` has one of text, number, code or verdict for each column."""

    headings: list[str]
    rows: list[list[str]]
    styles: list[str]
    number: int | None = None
    caption: str = ""


@dataclass(frozen=True)
class Picture:
    content: bytes
    media_type: str
    number: int | None = None
    caption: str = ""


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Contents:
    """The list of sections, which ends the first page."""


Data = TitleBlock | Aside | Subheading | Paragraph | Bullets | Warnings | Headlines | Table | Picture | Code | Contents
Block = Markdown | Data
PICTURE_SUFFIXES = {"image/svg+xml": "svg", "image/png": "png", "image/jpeg": "jpg"}
ALARMING_VERDICTS = ("FAIL", "recalled")


def table_block(item: Item) -> Table:
    styles = ["text" if any(isinstance(cell, str | bool) for cell in cells) else "number" for cells in item["columns"]]
    return Table(item["headings"], item["rows"], styles, item["number"], item["caption"])
