"""Finding a study: its notebook, the parameter model that the notebook imports, and its default case."""

import ast
import hashlib
import json
import sys
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from seislib._files import read_text
from seislib.errors import InputError, excerpt, suggest
from seislib.report._gather import notebook_title
from seislib.studies import StudyParameters

_MAX_NOTEBOOK_BYTES = 200_000_000
_PACKAGE = Path(__file__).parents[1]
# A wheel carries notebooks/ and parameters/ inside the package; a checkout has them beside it.
BUNDLE = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent


@dataclass(frozen=True)
class Study:
    """`cell_defaults` are the names that the parameters cell assigns, with their values where literal."""

    name: str
    path: Path
    title: str
    text: str
    sha256: str
    model: type[StudyParameters]
    cell_defaults: dict[str, Any]


def bundled_names() -> list[str]:
    return sorted(path.stem for path in (BUNDLE / "notebooks").glob("*.ipynb"))


def named_notebooks(name: Any) -> list[str]:
    """The bundled study or lesson of this name, or all the lessons for "lessons"."""
    lessons = sorted(path.stem for path in (BUNDLE / "notebooks" / "lessons").glob("*.ipynb"))
    return lessons if name == "lessons" else [name] * (name in (*bundled_names(), *lessons))


def _bundled(folder: str, name: str, ending: str) -> Path:
    return BUNDLE / folder / ("" if name in bundled_names() else "lessons") / f"{name}{ending}"


def default_case(name: str) -> Path:
    return _bundled("parameters", name, ".yaml")


def find_study(reference: Any, folder: Path) -> Study:
    """A bundled study by its name, or a notebook by its path from `folder`."""
    if isinstance(reference, str) and reference.lower().endswith(".ipynb"):
        path = Path(reference.replace("\\", "/"))
        return _load(path.name if path.is_absolute() else path.as_posix(), folder / path)
    if named_notebooks(reference) != [reference]:
        raise InputError(
            f"study: {excerpt(reference)} is neither a bundled study nor the path of a .ipynb file. "
            + suggest(reference, [*bundled_names(), *named_notebooks("lessons")])
        )
    return _load(reference, _bundled("notebooks", reference, ".ipynb"))


def _load(name: str, path: Path) -> Study:
    text = read_text(path, limit=_MAX_NOTEBOOK_BYTES, guess_code_page=False)
    try:
        # As plain JSON: nbformat takes over a second to load, and bad input should be told at once.
        notebook = json.loads(text)
        title = notebook_title(notebook)
        code = [
            (cell, _statements("".join(cell["source"]))) for cell in notebook["cells"] if cell["cell_type"] == "code"
        ]
        tagged = [statements for cell, statements in code if "parameters" in cell["metadata"].get("tags", ())]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path}: this is not a Jupyter notebook in format 4.") from None
    imports = (
        (statement.module or "", alias.name)
        for _, statements in code
        for statement in statements
        if isinstance(statement, ast.ImportFrom)
        for alias in statement.names
        if "Parameters" in (alias.name, alias.asname)
    )
    model = _import_model(*found, path) if (found := next(imports, None)) else StudyParameters
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    return Study(name, path.resolve(), title, text, digest, model, _assignments(tagged[0] if tagged else []))


def _statements(source: str) -> list[ast.stmt]:
    without_magics = "\n".join(line for line in source.split("\n") if not line.startswith(("%", "!")))
    try:
        return ast.parse(without_magics).body
    except (SyntaxError, ValueError):  # the kernel will say what is wrong with it
        return []


def _assignments(statements: list[ast.stmt]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for statement in statements:
        if not isinstance(statement, ast.Assign | ast.AnnAssign) or statement.value is None:
            continue
        if ast.unparse(statement.value).endswith(".defaults()"):
            continue
        for target in statement.targets if isinstance(statement, ast.Assign) else [statement.target]:
            if isinstance(target, ast.Name) and target.id != "study":
                found[target.id] = ...
                with suppress(ValueError, TypeError):
                    found[target.id] = ast.literal_eval(statement.value)
    return found


def _import_model(module: str, name: str, notebook: Path) -> type[StudyParameters]:
    """A module's Parameters, looking beside the notebook first as its kernel will."""
    folder = notebook.resolve().parent
    is_local = (folder / f"{module}.py").is_file()
    sys.path.insert(0, str(folder))
    try:
        model = getattr(import_module(module), name)
    except Exception as error:
        raise InputError(f"{notebook}: cannot import {name} from {module}: {error}") from None
    finally:
        sys.path.remove(str(folder))
        if is_local:  # another case may have its own module of this name
            sys.modules.pop(module, None)
    return model if isinstance(model, type) and issubclass(model, StudyParameters) else StudyParameters
