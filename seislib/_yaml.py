"""YAML as people mean it: 010 is ten, 1e-3 is a number, no is a word, and a repeated key is a mistake."""

import re
from typing import Any

import yaml

from seislib.errors import InputError, excerpt

MAX_BYTES = 1_000_000
MAX_DEPTH = 20
MAX_VALUES = 100_000  # after aliases are expanded

_INTEGER = re.compile(r"[-+]?[0-9]{1,30}")
_REAL = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
# In double quotes YAML would take its backslashes for escapes.
_WINDOWS_PATH = re.compile(
    r'''(?<=[\s\[{,:])"(?:(?:[A-Za-z]:|\.\.?)\\[^"\n]{0,500}|[^"\n\\]{1,250}\\[^"\n]{0,250}\.\w{1,5})"'''
)
_NULLS = ("", "~", "null", "Null", "NULL")
_PLAIN_TAGS = (None, "!", "tag:yaml.org,2002:str")


class TypedInteger(int):
    """A number that remembers how it was typed, in case the parameter turns out to be text."""

    text: str


class TypedReal(float):
    """As TypedInteger."""

    text: str


def _scalar(event: yaml.ScalarEvent) -> Any:
    text = event.value
    if event.style or event.tag:
        return text
    if text in _NULLS:
        return None
    if not _REAL.fullmatch(text):
        return text  # true and false too: only the parameter's type can tell a flag from a word
    number = TypedInteger(text) if _INTEGER.fullmatch(text) else TypedReal(text)
    number.text = text
    return number


class _Builder:
    """Builds values straight from the parser's events, counting as it goes."""

    def __init__(self, text: str, source: str) -> None:
        self.events = yaml.parse(text, Loader=yaml.BaseLoader)
        self.text, self.source = text, source
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.count = 0

    def refuse(self, event: Any, cause: str) -> InputError:
        return InputError(f"{self.source}, line {event.start_mark.line + 1}: {cause}")

    def document(self) -> Any:
        found = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent) and (value := self.value(event, 0)) is not None:
                if found is not None:
                    raise self.refuse(event, "a second document starts here; keep one case in a file.")
                found = value
        return found

    def value(self, event: Any, depth: int) -> Any:
        before = self.count
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.refuse(event, f"*{event.anchor} is not defined above. Put text in quotes.")
            value, size = self.anchors[event.anchor]
            self.count += size
            if self.count > MAX_VALUES:
                raise self.refuse(event, f"the aliases expand to more than the limit of {MAX_VALUES:,} values.")
            return value
        self.count += 1
        if depth > MAX_DEPTH or self.count > MAX_VALUES:
            raise self.refuse(event, f"beyond the limit of {MAX_DEPTH} levels or {MAX_VALUES:,} values.")
        if event.tag not in _PLAIN_TAGS:
            raise self.refuse(event, f"the tag {excerpt(event.tag)} is not allowed. Put text in quotes.")
        if isinstance(event, yaml.ScalarEvent):
            after = event.end_mark.index if event.end_mark else 0
            if event.value and not event.style and re.match(r" #\d", self.text[after : after + 3]):
                raise self.refuse(
                    event, "YAML drops everything from the # on. Put the text in quotes, or a space after #."
                )
            value = _scalar(event)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(item := next(self.events), yaml.SequenceEndEvent):
                value.append(self.value(item, depth + 1))
        else:
            value = self.mapping(depth)
        if event.anchor:
            self.anchors[event.anchor] = value, self.count - before
        return value

    def mapping(self, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        while not isinstance(key := next(self.events), yaml.MappingEndEvent):
            if not isinstance(key, yaml.ScalarEvent):
                raise self.refuse(key, "a name must be plain text. Put text with braces in quotes.")
            if (name := key.value.strip()) in own:
                raise self.refuse(key, f"{excerpt(name)} is given twice; keep one.")
            own[name] = self.value(next(self.events), depth + 1)
            start = key
        merged: dict[str, Any] = {}
        bases = own.pop("<<", [])
        for base in reversed(bases) if isinstance(bases, list) else [bases]:
            if not isinstance(base, dict):
                raise self.refuse(start, "<< takes a mapping or a list of them.")
            merged |= base
        return merged | own


def parse_yaml(text: str, source: str) -> Any:
    """Lists, dicts, text, numbers and None."""
    # Pasting from a web page or a word processor brings no-break spaces into the layout.
    text = re.sub(r"(?m)^[ \xa0]*(?:- |-\xa0)?|:\xa0", lambda found: found[0].replace("\xa0", " "), text)
    text = re.sub(r"(?m)(?<![ \t])[ \t]+$", "", text)
    text = re.sub(r"(?m)^([ -]*\w+:)\t+", r"\1 ", text)
    text = _WINDOWS_PATH.sub(lambda found: re.sub(r"\\+", "/", found[0]), text)
    try:
        return _Builder(text, source).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        line = text.split("\n")[mark.line] if mark else ""
        mend = "Check the indentation, and put text with : # % or brackets in quotes."
        if "\t" in line:
            mend = "Use spaces, not tabs."
        elif "\\" in line:
            mend = "Write a Windows path without double quotes, or with forward slashes."
        raise InputError(f"{source}, line {mark.line + 1 if mark else 1}: {error.problem}. {mend}") from None
    except yaml.YAMLError:
        raise InputError(f"{source}: holds a control character, which YAML does not allow.") from None
