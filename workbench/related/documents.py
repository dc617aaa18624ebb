"""The JSON files of the related problems: a kind, and the arguments of its class."""

from pathlib import Path
from typing import Any

from workbench.core.errors import InputError
from workbench.reading.json_text import line_of, parse, place_in
from workbench.reading.text import Origin, decode, read_bytes, shown
from workbench.related.base import FILE_VERSION, RelatedProblem
from workbench.related.table import CLASS_NAMES, class_of


def read_problem(path: Path, encoding: str | None = None, **changes: Any) -> RelatedProblem:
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
    kind, version = fields.pop("kind", None), fields.pop("version", FILE_VERSION)
    if not isinstance(kind, str) or kind not in CLASS_NAMES:
        given = "missing" if kind is None else shown(kind)
        raise error(f"its kind is {given}; choose from {', '.join(CLASS_NAMES)}", "kind")
    if version not in (FILE_VERSION, str(FILE_VERSION)):
        raise error(
            f"its version is {shown(version)}; this release reads {FILE_VERSION}", "version"
        )
    try:
        return class_of(kind)._rebuilt({"name": path.stem} | fields | changes)
    except InputError as fault:
        raise error(str(fault), str(fault).removeprefix("unknown field '")) from None
