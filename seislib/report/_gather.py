"""What an executed notebook holds: its items, and its body as blocks."""

import base64
import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from seislib.report import _blocks as blocks
from seislib.report._items import MIME, Item
from seislib.report._markdown import TypesettingError, html_as_text

_TITLE = re.compile(r"\s*# +(.+)\n?")
_TERMINAL_COLOUR = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
# The parameters cells give way to the table of inputs; the injected one may hold a machine's paths.
_UNPRINTED_TAGS = {"parameters", "injected-parameters", "notebook-only"}


@dataclass
class Gathered:
    title: str = ""
    body: list[blocks.Block] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)

    def of_kind(self, kind: str) -> list[Item]:
        """The items of one kind, in order and without repeats."""
        unique = {repr(item): item for item in self.items if item["kind"] == kind}
        return [{key: value for key, value in item.items() if key != "kind"} for item in unique.values()]

    def texts(self, kind: str) -> list[str]:
        return [item["text"] for item in sorted(self.of_kind(kind), key=lambda item: not item.get("lead"))]


def notebook_title(notebook: Mapping[str, Any]) -> str:
    """The first-level heading that opens the first Markdown cell, if there is one."""
    first = next((cell["source"] for cell in notebook["cells"] if cell["cell_type"] == "markdown"), "")
    return match[1].strip() if (match := _TITLE.match("".join(first))) else ""


def gather(notebook: Any, *, show_code: bool) -> Gathered:
    found = Gathered(title=notebook_title(notebook))
    title_pending = bool(found.title)
    for cell in notebook.cells:
        printed = not _UNPRINTED_TAGS & set(cell.metadata.get("tags", ()))
        if cell.cell_type == "markdown":
            source = _TITLE.sub("", cell.source, count=1) if title_pending else cell.source
            title_pending = False
            pasted = {name: _picture(bundle) for name, bundle in cell.get("attachments", {}).items()}
            if printed:
                found.body.append(blocks.Markdown(source, {name: image for name, image in pasted.items() if image}))
        elif cell.cell_type == "code":
            if show_code and printed and "hide-code" not in cell.metadata.get("tags", ()) and cell.source.strip():
                found.body.append(blocks.Code(cell.source))
            shown = list(_output_blocks(cell.outputs, found.items))
            found.body += shown if printed else []
    for kind in ("result", "table", "figure", "motion"):
        for name, count in Counter(item["name"] for item in found.of_kind(kind)).items():
            if count > 1:
                raise TypesettingError(f"The notebook emits {count} different {kind}s named {name!r}; rename one.")
    return found


def _picture(bundle: Mapping[str, Any]) -> blocks.Picture | None:
    for media_type in blocks.PICTURE_SUFFIXES:
        if content := bundle.get(media_type):
            is_markup = content.lstrip().startswith("<")
            return blocks.Picture(content.encode() if is_markup else base64.b64decode(content), media_type)
    return None


def _output_blocks(outputs: list[Any], items: list[Item]) -> Iterator[blocks.Block]:
    """A cell's outputs as blocks. Its items are added to `items`."""
    pending = ""  # the kernel cuts printed text into pieces at random, so join them
    for output in outputs:
        if output.output_type == "stream":
            pending += output.text if output.name == "stdout" else ""
            continue
        if pending.strip():
            yield _console(pending)
        pending = ""
        data = output.get("data", {})
        if MIME in data:
            item = json.loads(json.dumps(data[MIME]))  # plain dicts, not nbformat's
            items.append(item)
            if item["kind"] == "motion":  # the saved notebook need not hold the file a second time
                data[MIME].pop("content")
            if item["kind"] in ("text", "finding"):
                yield blocks.Paragraph(item["text"])
            elif item["kind"] == "aside":
                yield blocks.Aside(item["label"], item["text"])
            elif item["kind"] == "code":
                yield blocks.Code(item["text"])
            elif item["kind"] == "table" and "number" in item:
                yield blocks.table_block(item)
            elif item["kind"] == "figure":
                item["svg"] = data["image/svg+xml"]
                yield blocks.Picture(item["svg"].encode(), "image/svg+xml", item["number"], item["caption"])
        elif picture := _picture(data):
            yield picture
        elif prose := data.get("text/markdown") or data.get("text/latex"):
            yield blocks.Markdown(prose)
        elif "text/html" in data and data.get("text/plain", "<").startswith("<"):  # only an object's address
            yield _console(html_as_text(data["text/html"]))
        elif data.get("text/plain", "").strip():
            yield _console(data["text/plain"])
    if pending.strip():
        yield _console(pending)


def _console(text: str) -> blocks.Code:
    return blocks.Code(_TERMINAL_COLOUR.sub("", text).rstrip())
