"""A study's parameters for people: as a listing, and as a case file to fill in."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

import yaml
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from seislib.errors import InputError
from seislib.runner.catalogue import Study
from seislib.studies.parameters import kind_of, listed_fields, nested_group, show_value


def _meaning(field: FieldInfo) -> str:
    kind = kind_of(field)
    allowed = kind.describe() if kind else "true | false" if field.annotation is bool else ""
    return " ".join(filter(None, [field.description, allowed and f"[{allowed}]"]))


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "(required)"
    return show_value(field.get_default(call_default_factory=True), field) or '""'


def _listing(model: type[BaseModel], indent: str) -> Iterator[str]:
    for name, field in listed_fields(model):
        yield f"{indent}{name}: {_default(field)}"
        yield f"{indent}    {_meaning(field)}"
        if (group := nested_group(field)) and not indent:
            yield from _listing(group, "      ")


def listing(study: Study) -> str:
    own = [
        f"{name}: {'(computed)' if value is ... else repr(value)}"
        for name, value in study.cell_defaults.items()
        if name not in study.model.model_fields
    ]
    return "\n".join([f"{study.name}: {study.title}", "", *own, *_listing(study.model, "")])


def case_template(study: Study, notebook_name: str) -> str:
    lines = [
        f"# {study.title}",
        "# Each parameter is shown with its default, or with an example. To set one, delete the # before it.",
        f"study: {json.dumps(notebook_name, ensure_ascii=False)}",
    ]
    lines += ["sweep: {edition: [handout, key]}"] * ("edition" in study.model.model_fields)
    for name, field in listed_fields(study.model):
        if field.examples:
            example = yaml.safe_dump({name: field.examples[0]}, sort_keys=False, default_flow_style=None, width=100)
            lines += ["", f"## {_meaning(field)}. For example:", *(f"#{line}" for line in example.splitlines())]
        else:
            lines += ["", f"## {_meaning(field)}", f"#{name}: {_default(field)}"]
    return "\n".join(lines) + "\n"


def create_cases(studies: Sequence[Study], folder: Path) -> list[tuple[Path, Path]]:
    """Write a case file and a copy of the notebook of each into `folder`, overwriting nothing."""
    paths = [((folder / study.path.name).with_suffix(".yaml"), folder / study.path.name) for study in studies]
    for path in (path for pair in paths for path in pair):
        if path.exists() or path.is_symlink():
            raise InputError(f"{path}: already exists, and is left alone. Choose another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for study, (case, notebook) in zip(studies, paths, strict=True):
            notebook.write_bytes(study.path.read_bytes())
            case.write_text(case_template(study, notebook.name), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{folder}: cannot write here: {error.strerror}.") from None
    return paths
