"""The notebook's prose through pandoc: parsed once, numbered, then written as HTML and as Typst."""

import json
import re
import subprocess
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from seislib._files import package_folder

Node = dict[str, Any]

# Close to Jupyter's Markdown, but raw HTML and Typst stay text, so that a page can never hold a script.
_READER = (
    "markdown+lists_without_preceding_blankline-blank_before_header-blank_before_blockquote-raw_html-raw_tex"
    "-raw_attribute-native_divs-native_spans-markdown_in_html_blocks-fenced_divs-bracketed_spans-citations"
    "-link_attributes-header_attributes-inline_code_attributes-fenced_code_attributes-auto_identifiers"
    "-yaml_metadata_block-pandoc_title_block-implicit_figures-multiline_tables-simple_tables"
)
_ENVIRONMENT = re.compile(r"(?ms)^\\begin\{((?:equation|align|gather|eqnarray)\*?)\}.*?\\end\{\1\}")
_SLOT = re.compile(r"SEISLIBSLOT(\d+)")


class TypesettingError(Exception):
    """Prose or maths that would not come out as it was written."""


@cache
def _executable() -> str:
    # The packaged binary, even if a newer pandoc is on the path: another version writes other bytes.
    return str(next((package_folder("pypandoc") / "files").glob("pandoc*")))


def _pandoc(source: str, *options: str) -> str:
    command = [_executable(), "--fail-if-warnings", "--wrap=none", "--eol=lf", *options]
    run = subprocess.run(command, input=source, capture_output=True, encoding="utf-8", check=False)
    if run.returncode:
        raise TypesettingError("The notebook's text could not be typeset: " + " ".join(run.stderr.split())[:600])
    return run.stdout


def pandoc_version() -> str:
    return _pandoc("", "--version").split()[1]


def html_as_text(html: str) -> str:
    """The words and tables of an HTML output. Its markup could hold a script, and has no form in the PDF."""
    return _pandoc(html, "--from=html", "--to=plain", "--quiet")


def _with_environments_as_maths(source: str) -> str:
    """Jupyter typesets a bare \\begin{equation}, where pandoc wants dollar signs."""
    pieces = re.split(r"(?ms)(^```.*?^```|\$\$.*?\$\$)", source)
    pieces[::2] = [_ENVIRONMENT.sub(r"$$\g<0>$$", piece) for piece in pieces[::2]]
    return "".join(pieces)


def slot(index: int) -> str:
    """A paragraph that holds the place of a block which pandoc must not parse."""
    return f"SEISLIBSLOT{index}"


def _nodes(tree: Any) -> Iterator[Node]:
    """Every element, in reading order."""
    if isinstance(tree, dict):
        yield tree
        yield from _nodes(tree.get("c"))
    elif isinstance(tree, list):
        for branch in tree:
            yield from _nodes(branch)


def _raw(kind: str, language: str, text: str) -> Node:
    return {"t": kind, "c": [language, text]}


class Prose:
    """Parsed Markdown. Its `##` headings are the report's numbered sections."""

    def __init__(self, source: str) -> None:
        self._tree = json.loads(_pandoc(_with_environments_as_maths(source), "--from", _READER, "--to", "json"))
        self.sections = self._number_headings()
        self._number_equations()

    def _number_headings(self) -> tuple[tuple[str, str], ...]:
        sections: list[tuple[str, str]] = []
        subsection = 0
        for node in self._tree["blocks"]:
            if node["t"] != "Header" or node["c"][0] > 3:
                continue
            level, _, words = node["c"]
            if level == 3 and sections:
                subsection += 1
                number = f"{len(sections)}.{subsection}"
            else:
                level, subsection, number = 2, 0, str(len(sections) + 1)
                sections.append((number, "".join(map(_text, _nodes(words)))))
            node["c"] = [level, [f"section-{number}", [], []], [{"t": "Str", "c": f"{number}\u2002"}, *words]]
        return tuple(sections)

    def _number_equations(self) -> None:
        displayed = [n for n in _nodes(self._tree["blocks"]) if n["t"] == "Math" and n["c"][0]["t"] == "DisplayMath"]
        for number, node in enumerate(displayed, 1):  # Typst counts for itself
            opening, closing = '<span class="equation">', f"<span>({number})</span></span>"
            parts = [_raw("RawInline", "html", opening), dict(node), _raw("RawInline", "html", closing)]
            node.update(t="Span", c=[["", [], []], parts])

    def replace_images(self, embed: Callable[[str], tuple[str, str]]) -> None:
        """Replace each image by the HTML and the Typst that `embed` gives for its address."""
        for node in [node for node in _nodes(self._tree["blocks"]) if node["t"] == "Image"]:
            html, typst = embed(node["c"][2][0])
            node.update(
                t="Span", c=[["", [], []], [_raw("RawInline", "html", html), _raw("RawInline", "typst", typst)]]
            )

    def fill_slots(self, rendered: dict[int, tuple[str, str]]) -> None:
        """Put each slot's HTML and Typst in its place."""
        filled, left = [], dict(rendered)
        for node in self._tree["blocks"]:
            match = node["t"] == "Para" and len(node["c"]) == 1 and _SLOT.fullmatch(_text(node["c"][0]))
            if match and int(match[1]) in left:
                html, typst = left.pop(int(match[1]))
                filled += [_raw("RawBlock", "html", html), _raw("RawBlock", "typst", typst)]
            else:
                filled.append(node)
        if left:
            raise TypesettingError("A Markdown cell leaves a code fence or a comment open, hiding results below it.")
        self._tree["blocks"] = filled

    def html(self) -> str:
        return self._write("html", "--mathml")

    def typst(self) -> str:
        return self._write("typst", "--shift-heading-level-by=-1")

    def _write(self, language: str, *options: str) -> str:
        return _pandoc(
            json.dumps(self._tree), "--from=json", f"--to={language}", "--syntax-highlighting=none", *options
        )


def _text(node: Node) -> str:
    if node["t"] in ("Code", "Math"):
        return node["c"][1]
    return node["c"] if node["t"] == "Str" else " " if node["t"] in ("Space", "SoftBreak") else ""
