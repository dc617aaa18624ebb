"""The JSON files of the related problems: a kind, and the arguments of its class."""

import inspect
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from workbench.core.errors import InputError
from workbench.core.files import write_atomically
from workbench.inputs.options import require_known
from workbench.reading.json_text import line_of, parse, place_in, to_text
from workbench.reading.text import Origin, decode, read_bytes, shown
from workbench.related.base import Relative
from workbench.related.table import CLASS_NAMES, class_of

_VERSION = 1
Built = TypeVar("Built")


def write_problem(problem: Relative, path: str | PathLike[str]) -> None:
    fields = {"kind": problem._kind, "version": _VERSION} | problem._arguments()
    write_atomically(path, to_text(fields))


def read_problem(path: Path, encoding: str | None = None, **changes: Any) -> Relative:
    """`changes` replace fields of the file."""
    origin = Origin(str(path))
    text = decode(read_bytes(path), origin, encoding)
    fields = parse(text, origin)
    if not isinstance(fields, dict):
        raise origin.error("a problem is one JSON object, not a list")

    def error(message: str, subject: str) -> InputError:
        place = place_in(subject)
        is_in_file = place and place[0] not in changes
        return origin.error(message, line_of(text, place) if is_in_file else None)

    if "ledger" in fields:
        raise origin.error("this is a saved front: open it with load_front, or with --resume")
    kind, version = fields.pop("kind", None), fields.pop("version", _VERSION)
    if not isinstance(kind, str) or kind not in CLASS_NAMES:
        given = "missing" if kind is None else shown(kind)
        raise error(f"its kind is {given}; choose from {', '.join(CLASS_NAMES)}", "kind")
    if version not in (_VERSION, str(_VERSION)):
        raise error(f"its version is {shown(version)}; this release reads {_VERSION}", "version")
    try:
        return class_of(kind)._rebuilt({"name": path.stem} | fields | changes)
    except InputError as fault:
        raise error(str(fault), str(fault).removeprefix("unknown field '")) from None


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
