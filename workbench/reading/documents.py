"""The JSON files of the related problems: a kind, and the arguments of its class."""

import inspect
import json
import re
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from workbench.core.errors import InputError
from workbench.core.files import write_atomically
from workbench.problems.family import CLASS_NAMES, class_of
from workbench.problems.options import require_known
from workbench.problems.relative import Relative
from workbench.reading.text import Origin, decode, read_bytes, shown

_VERSION = 1
Built = TypeVar("Built")


def write_problem(problem: Relative, path: str | PathLike[str]) -> None:
    fields = {"kind": problem._kind, "version": _VERSION} | problem._arguments()
    lines = [f'"{name}": {json.dumps(value, allow_nan=False)}' for name, value in fields.items()]
    write_atomically(path, "{\n" + ",\n".join(lines) + "\n}\n")


def read_problem(path: Path, encoding: str | None = None, **changes: Any) -> Relative:
    """`changes` replace fields of the file."""
    origin = Origin(str(path))
    text = decode(read_bytes(path), origin, encoding)

    def error(message: str, field: str) -> InputError:
        found = None if field in changes else re.search(rf'"{re.escape(field)}"\s*:', text)
        return origin.error(message, text.count("\n", 0, found.start()) + 1 if found else None)

    try:
        fields = json.loads(text)
    except json.JSONDecodeError as fault:
        raise origin.error(f"this is not JSON: {fault.msg}", fault.lineno) from None
    except (ValueError, RecursionError):
        raise origin.error("its lists are nested too deep, or a number is too long") from None
    if "ledger" in fields:
        raise origin.error("this is a saved front: open it with load_front, or with --resume")
    kind, version = fields.pop("kind", None), fields.pop("version", _VERSION)
    if not isinstance(kind, str) or kind not in CLASS_NAMES:
        given = "missing" if kind is None else shown(kind)
        raise error(f"its kind is {given}; choose from {', '.join(CLASS_NAMES)}", "kind")
    if version != _VERSION:
        raise error(f"its version is {shown(version)}; this release reads {_VERSION}", "version")
    try:
        return class_of(kind)._rebuilt({"name": path.stem} | fields | changes)
    except InputError as fault:
        field = re.match(r"(?:unknown field ')?(\w*)", str(fault))
        raise error(str(fault), field[1] if field else "") from None


def called_with(
    function: Callable[..., Built], noun: str, keywords: Mapping[str, Any], *first: Any
) -> Built:
    """Call it with keywords that come from the user, who is told of any unknown or missing."""
    parameters = list(inspect.signature(function).parameters.values())[len(first) :]
    named = [each for each in parameters if each.kind is not each.VAR_KEYWORD]
    if named == parameters:
        require_known(noun, keywords, [each.name for each in named])
    for each in named:
        if each.default is each.empty and each.name not in keywords:
            raise InputError(f"the {noun} {each.name!r} is missing")
    return function(*first, **keywords)
