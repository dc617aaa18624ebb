"""JSON for people to edit: an entry to a line, and faults traced back to their lines."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from workbench.inputs.fields import Place
from workbench.reading.text import Origin, shown

_SEPARATOR = re.compile(r"[\s,:]*")
_PLACE = re.compile(r"\w+(?:\.\w+|\[\d{1,9}(?:, \d{1,9})*\])*")


def to_text(fields: dict[str, Any]) -> str:
    def written(value: Any) -> str:
        if isinstance(value, list | tuple) and value and isinstance(value[0], dict | list | tuple):
            return "[\n" + ",\n".join(f"  {json.dumps(v, allow_nan=False)}" for v in value) + "\n]"
        return json.dumps(value, allow_nan=False)

    lines = (f"{json.dumps(name)}: {written(value)}" for name, value in fields.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def parse(text: str, origin: Origin) -> Any:
    repeated: list[str] = []

    def as_dict(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(fields := dict(pairs)) < len(pairs):
            repeated.append(Counter(key for key, _ in pairs).most_common(1)[0][0])
        return fields

    try:
        document = json.loads(text, object_pairs_hook=as_dict)
    except json.JSONDecodeError as fault:
        rest, cause = text[fault.pos :].lstrip(", \t\n"), fault.msg
        if rest.startswith(("//", "/*", "#")):
            cause += "; remove the comment"
        elif rest.startswith(("]", "}")) and text[: fault.pos + 1].rstrip("]} \t\n").endswith(","):
            cause += "; remove the comma before the closing bracket"
        raise origin.error(f"this is not JSON: {cause}", fault.lineno) from None
    except (ValueError, RecursionError):
        raise origin.error("its lists are nested too deep, or a number is too long") from None
    if repeated:
        line = _line_of_repeat(text, repeated[0])
        raise origin.error(f"the field {shown(repeated[0])} is given twice", line)
    return document


def place_in(message: str) -> Place:
    """The place with which a message starts, as in "arcs[37].speeds[2] is negative"."""
    found = _PLACE.match(message)
    parts = re.findall(r"\w+", found[0]) if found else []
    return tuple(int(part) if part.isdecimal() else part for part in parts)


def line_of(text: str, place: Place) -> int | None:
    """The line of as much of the place as the valid JSON text has."""
    position, line = text.index("{"), None
    for part in place:
        start = next((at for key, at in _members(text, position) if key == part), None)
        if start is None:
            break
        position, line = start, text.count("\n", 0, start) + 1
    return line


def _members(text: str, position: int) -> Iterator[tuple[str | int, int]]:
    """The key and the start of each value in the list or object that starts here."""
    if (bracket := text[position]) not in "[{":
        return
    read, number = json.JSONDecoder().raw_decode, 0
    position = _skipped(text, position + 1)
    while text[position] not in "]}":
        key, position = read(text, position) if bracket == "{" else (number, position)
        position = _skipped(text, position)
        yield key, position
        position, number = _skipped(text, read(text, position)[1]), number + 1


def _skipped(text: str, position: int) -> int:
    return _SEPARATOR.match(text, position).end()  # type: ignore[union-attr]


def _line_of_repeat(text: str, key: str) -> int | None:
    """The first line on which one object has this key again."""
    has_key = []  # for each object that is open
    for token in re.finditer(r'("(?:[^"\\]|\\.)*+")(\s*:)?|[{}]', text):
        if token[0] == "{":
            has_key.append(False)
        elif token[0] == "}":
            has_key.pop()
        elif token[2] and json.loads(token[1]) == key:
            if has_key[-1]:
                return text.count("\n", 0, token.start()) + 1
            has_key[-1] = True
    return None
