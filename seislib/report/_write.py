"""From what a notebook emitted to the files of a report."""

import base64
import json
import mimetypes
import tempfile
import zlib
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from seislib.report import _blocks as blocks
from seislib.report import _html, _typst
from seislib.report._gather import Gathered
from seislib.report._layout import lay_out
from seislib.report._markdown import Prose, TypesettingError, slot
from seislib.report._results import table_csv


def report_files(
    found: Gathered, results: dict[str, Any], *, notebook_folder: Path
) -> tuple[dict[str, bytes], str, list[Path]]:
    """Each file's content by its path in the report's folder, characters that the fonts lack, and the pictures read."""
    layout, pictures = lay_out(found, results), []
    prose = Prose(
        "\n\n".join(block.source if isinstance(block, blocks.Markdown) else slot(i) for i, block in enumerate(layout))
    )
    with tempfile.TemporaryDirectory(prefix="seislib-") as scratch:
        folder = Path(scratch)
        pasted = {k: v for block in layout if isinstance(block, blocks.Markdown) for k, v in block.attachments.items()}

        def embed(address: str) -> tuple[str, str]:
            picture = _find_picture(unquote(address), pasted, notebook_folder)
            pictures.append(notebook_folder / unquote(address))
            html = f'<img src="{_html.data_uri(picture.content, picture.media_type)}" alt="">'
            return html, f'#box(image("{_typst.save_picture(picture, folder)}"))'

        prose.replace_images(embed)
        prose.fill_slots(
            {
                index: (_html.render(block, prose.sections), _typst.render(block, folder))
                for index, block in enumerate(layout)
                if not isinstance(block, blocks.Markdown)
            }
        )
        html, undrawable = _html.page(results["title"], prose.html())
        paper = "us-letter" if results["parameters"].get("report_units") == "US" else "a4"
        pdf = _typst.compile_pdf(results["title"], prose.typst(), folder, paper=paper)

    files = {"report.html": html.encode(), "report.pdf": pdf}
    files |= {f"tables/{table['name']}.csv": table_csv(table) for table in found.of_kind("table")}
    files |= {f"figures/{figure['name']}.svg": figure["svg"].encode() for figure in found.of_kind("figure")}
    files |= {
        f"motions/{one['name']}": zlib.decompress(base64.b64decode(one["content"])) for one in found.of_kind("motion")
    }
    # The list tells a later run which files in the folder are its own to replace.
    listed = results | {"files": sorted([*files, "notebook.ipynb", "results.json"])}
    files["results.json"] = (json.dumps(listed, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode()
    return files, undrawable, pictures


def _find_picture(address: str, pasted: dict[str, blocks.Picture], folder: Path) -> blocks.Picture:
    if picture := pasted.get(address.removeprefix("attachment:")):
        return picture
    media_type, _ = mimetypes.guess_type(address)
    if media_type in blocks.PICTURE_SUFFIXES and "://" not in address and (folder / address).is_file():
        return blocks.Picture((folder / address).read_bytes(), media_type)
    raise TypesettingError(
        f"The image {address[:80]} cannot be embedded. Use an SVG, PNG or JPEG file beside the notebook, "
        "or paste it into the cell."
    )
