"""A case file, read and validated before any kernel starts."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from pydantic import BaseModel

from seislib._files import read_text
from seislib._yaml import MAX_BYTES, parse_yaml
from seislib.errors import InputError, excerpt, suggest
from seislib.runner.catalogue import Study, bundled_names, find_study
from seislib.studies.parameters import validate

_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@dataclass(frozen=True)
class Case:
    """A run that is ready to start. `given` is injected; `recorded` adds defaults and drops machine paths."""

    name: str
    folder: Path
    study: str
    notebook_path: Path
    notebook_text: str
    notebook_sha256: str
    given: dict[str, Any]
    recorded: dict[str, Any]
    paths: tuple[Path, ...]  # the files and folders that its parameters name


def read_case_file(path: Path, settings: Sequence[str]) -> tuple[Study, dict[str, Any], dict[str, Any]]:
    """Its study and its values. `settings` are name=value pairs that take their place, and are returned too."""
    source = str(path)
    if path.suffix == ".ipynb":
        raise InputError(f"{source}: this is a notebook. Run a case file that says 'study: {path.name}'.")
    if not path.stem.strip(". ") or path.stem.startswith("."):
        raise InputError(f"{source}: a case's name, which its report's folder takes, cannot start with a dot.")
    values, fixed = parse_yaml(read_text(path, limit=MAX_BYTES, guess_code_page=False), source), {}
    if not isinstance(values, dict):
        raise InputError(f"{source}: a case file holds lines of 'name: value', with a space after the colon.")
    for setting in settings:
        name, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f"--set {setting}: write name=value.")
        fixed[name.strip()] = setting_value(text, f"--set {name}")
        values = with_value(values, name.strip(), fixed[name.strip()], "--set")
    if "study" not in values:
        raise InputError(f"{source}: study: this line is missing. {suggest('', bundled_names())}")
    try:
        return find_study(values.pop("study"), path.parent), values, fixed
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def with_value(values: dict[str, Any], name: str, value: Any, source: str) -> dict[str, Any]:
    """A copy with one value changed. A name such as isolator.period goes into a mapping."""
    first, dot, rest = name.partition(".")
    if dot and not isinstance(values.get(first), dict | None):
        raise InputError(f"{source}: {name}: {first} is not given as name: value pairs, so {rest} cannot be set in it.")
    return values | {first: with_value(values.get(first) or {}, rest, value, source) if dot else value}


def _paths_in(value: Any) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, BaseModel | dict):
        yield from _paths_in(list(dict(value).values()))
    elif isinstance(value, list | tuple):
        for entry in value:
            yield from _paths_in(entry)


def make_case(case_name: str, study: Study, values: dict[str, Any], folder: Path, source: str) -> Case:
    """Validate values whose paths start at `folder`. Errors name `source`."""
    values = dict(values)
    # Names that only the parameters cell declares have no model to check them, so their defaults guide.
    own = {name: default for name, default in study.cell_defaults.items() if name not in study.model.model_fields}
    for name in values:
        if own and name not in (*own, *study.model.model_fields):
            hint = suggest(name, [*own, *study.model.model_fields])
            raise InputError(f"{source}: {name[:60]}: there is no such parameter. {hint}")
    extra = {name: _like(own[name], values.pop(name), f"{source}: {name}") for name in own if name in values}
    model = validate(study.model, values, source=source, folder=folder)
    given = model.model_dump(mode="json", exclude_unset=True) | extra
    literal_defaults = {name: value for name, value in own.items() if _is_json(value)}
    recorded = model.model_dump(mode="json", context={"portable": True}) | _portable(literal_defaults | extra)
    return Case(
        name=case_name,
        folder=folder.absolute(),
        study=study.name,
        notebook_path=study.path,
        notebook_text=study.text,
        notebook_sha256=study.sha256,
        given=given,
        recorded=recorded,
        paths=tuple(dict.fromkeys(_paths_in(model))),
    )


def setting_value(text: str, source: str) -> Any:
    """A list, a mapping, a number or quoted text as YAML; anything else exactly as typed."""
    if text.lstrip()[:1] in ("[", "{", '"', "'"):
        return parse_yaml(text, source)
    return parse_yaml(text, source) if re.fullmatch(r"|null|[-+]?[0-9.][-+0-9.eE]*", text.strip()) else text


def _like(default: Any, value: Any, where: str) -> Any:
    """A value read as the kind of thing that its default is."""
    if value is None:
        return None
    if isinstance(default, bool):
        if (flag := _FLAGS.get(str(value).lower())) is None:
            raise InputError(f"{where}: expected true or false, got {excerpt(value)}.")
        return flag
    if isinstance(default, str) and not isinstance(value, list | dict):
        return getattr(value, "text", value)
    expected = [(int | float, "a number"), (str, "text"), (list | tuple, "a list"), (dict, "name: value pairs")]
    for kind, words in expected:
        if isinstance(default, kind) and not isinstance(value, kind):
            raise InputError(f"{where}: expected {words}, got {excerpt(value)}.")
    if isinstance(value, dict):
        known = default if isinstance(default, dict) else {}
        for name in value:
            if known and name not in known:
                raise InputError(f"{where}, {name}: there is no such parameter. {suggest(name, known)}")
        return known | {name: _like(known.get(name), entry, f"{where}, {name}") for name, entry in value.items()}
    if isinstance(value, list):
        return [_like(None, entry, where) for entry in value]
    if isinstance(value, str):
        return _FLAGS[value.lower()] if value.lower() in ("true", "false") else value
    if not math.isfinite(value):
        raise InputError(f"{where}: {excerpt(value)} is not a finite number.")
    return int(value) if isinstance(value, int) else float(value)


def _is_json(value: Any) -> bool:
    if isinstance(value, dict):
        return all(isinstance(name, str) and _is_json(entry) for name, entry in value.items())
    if isinstance(value, list | tuple):
        return all(map(_is_json, value))
    return value is None or isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))


def _portable(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _portable(entry) for name, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_portable(entry) for entry in value]
    is_path = isinstance(value, str) and PurePath(value).is_absolute() and len(PurePath(value).parts) > 2
    return PurePath(value).name if is_path else value
