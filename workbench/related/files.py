"""Recognises the files of the related problems, and reads our own, which are JSON."""

import codecs
import re
import zipfile
from collections.abc import Mapping
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import Any

from workbench.core.errors import InputError
from workbench.inputs.options import called_with
from workbench.reading.json_text import line_of, parse, place_in
from workbench.reading.records import is_figures
from workbench.reading.text import Origin, decode, read_bytes, rows_of, shown, tidy
from workbench.related.base import FILE_VERSION, RelatedProblem
from workbench.related.table import CLASS_NAMES, class_of

_HEAD_BYTES = 2**16
#: Found also below a stray first line, which the JSON reader then names.
_JSON_KIND = re.compile(r'^[{ \t]*"kind" *:', re.MULTILINE)
#: As a routing server or pandas writes one. A related problem with such a field has a kind.
_JSON_MATRIX = re.compile(
    r'\A(?!.*"kind").*?"(?:durations|distances|sources|matrix|data)" *: *\[', re.S
)
_GTFS_TABLES = {"agency.txt", "stop_times.txt", "trips.txt", "calendar.txt", "calendar_dates.txt"}


def read_related(path: Path, options: Mapping[str, Any]) -> RelatedProblem | None:
    """None if the file or folder is not a related problem's, or cannot be opened."""
    try:
        kind = _kind_of(path)
    except (OSError, ValueError, zipfile.BadZipFile, NotImplementedError):
        return None
    if kind == "table":
        raise InputError(f"{path} is one table of a GTFS feed; give the feed's folder or zip file")
    if kind == "json":
        return read_problem(path, **options)
    return called_with(class_of(kind)._read, "option", options, path) if kind else None


def _kind_of(path: Path) -> str | None:
    if path.is_dir():
        return "depots" if any((path / name).is_file() for name in _GTFS_TABLES) else None
    if not path.is_file():  # a pipe can be read only once
        return None
    if path.name in _GTFS_TABLES and path.with_name("stop_times.txt").is_file():
        return "table"
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if head.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(path) as archive:
            names = {PurePosixPath(name).name for name in archive.namelist()}
        return "depots" if names & _GTFS_TABLES else None
    is_wide = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = tidy(head.decode("utf-16" if is_wide else "utf-8", "replace"))
    if (text.lstrip().startswith("{") and not _JSON_MATRIX.search(text)) or _JSON_KIND.search(text):
        return "json"
    return "depots" if path.suffix.lower() == ".inp" else _kind_of_figures(text)


def _kind_of_figures(text: str) -> str | None:
    """By the lengths of the first lines. One of them may be wrong: its reader then names it."""
    rows = list(islice(rows_of(text), 3))
    if len(rows) < 3 or sum(map(is_figures, rows)) < 2:
        return None
    first, second, third = (len(row.cells) for row in rows)
    if 2 < first < second and rows[1].cells[:2] == ["-1", "-1"] and is_figures(rows[0]):
        return "depots"
    has_header = first == 5 and is_figures(rows[0]) and 7 in (second, third)
    has_nodes = 3 < first < 7 and second == third == 7 and rows[0].cells[0].isdigit()
    return "rides" if has_header or has_nodes else None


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
    if fields.get("name") is None:
        fields["name"] = path.stem
    try:
        return class_of(kind)._rebuilt(fields | changes)
    except InputError as fault:
        raise error(str(fault), str(fault).removeprefix("unknown field '")) from None
