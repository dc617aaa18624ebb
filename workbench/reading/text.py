"""From a file to clean text, and the messages that point back into it."""

import codecs
import re
import unicodedata
import warnings
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from workbench.core.errors import InputError
from workbench.inputs.checked import MOST_CUSTOMERS

MOST_BYTES = 32 * 2**20  # a matrix over 1,000 customers, with 30 characters to a number
MOST_LINES = 1_100_000  # a full spreadsheet, or every arc among 1,000 customers
# The UTF-32 marks come first, since one begins with a UTF-16 mark.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_REPLACED = {
    "\r\n": "\n",
    "\r": "\n",
    **dict.fromkeys("\u00a0\u2009\u202f", " "),
    **dict.fromkeys("\ufeff\u200b\u200e\u200f\x1a", ""),
}
_FILLED_LINE = re.compile(r"\S.*")
_CODE_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
_MOST_WORDS = (MOST_CUSTOMERS + 1) ** 2


class Row(NamedTuple):
    line: int
    cells: list[Any]


class Padded(int):
    """A workbook's whole number that is shown with four digits, as 0830 is."""


@dataclass(frozen=True)
class Unsaved:
    """A workbook's formula that no spreadsheet has calculated."""

    formula: str

    def __str__(self) -> str:
        return self.formula

    @property
    def fault(self) -> str:
        return (
            f"the formula {shown(self)} has no saved value; "
            "open the workbook in a spreadsheet program, recalculate it and save it"
        )


@dataclass(frozen=True)
class Origin:
    """Where data came from, as messages name it."""

    name: str
    unit: str = "line"
    #: All that was noted or remarked, here and in the files `beside` it.
    notes: list[str] = field(default_factory=list, compare=False)
    warns: bool = True

    def beside(self, name: str, unit: str = "line") -> "Origin":
        return replace(self, name=name, unit=unit)

    def error(self, message: str, line: int | None = None, field: str = "") -> InputError:
        return InputError(self._locate(message, line, field))

    def note(self, message: str, line: int | None = None) -> None:
        """Tell the user of an assumption that they may want to overrule."""
        if self.warns and message not in self.notes:
            warnings.warn(self._locate(message, line, ""), stacklevel=2)
        self.remark(message if line is None else f"{self.unit} {line}: {message}")

    def remark(self, message: str) -> None:
        """Record what is beyond doubt, for the problem's display."""
        if message not in self.notes:
            self.notes.append(message)

    def unmodelled(self, what: str, line: int | None = None, field: str = "") -> InputError:
        return self.error(f"the workbench does not model {what}", line, field)

    def require_size(self, customers: int, line: int | None = None, field: str = "") -> None:
        if customers > MOST_CUSTOMERS:
            raise self.error(f"too many customers: the limit is {MOST_CUSTOMERS}", line, field)
        if customers < 1:
            raise self.error("a depot and at least one customer are needed", line, field)

    def _locate(self, message: str, line: int | None, field: str) -> str:
        place = [self.name, "" if line is None else f"{self.unit} {line}", field[:60]]
        return f"{', '.join(filter(None, place))}: {message}"


def shown(value: object) -> str:
    """A cell as a message quotes it."""
    text = str(value)
    return repr(text if len(text) <= 40 else f"{text[:40]}...")


def label_of(cell: Any) -> str:
    """An id as text, the same whether a spreadsheet held it as 7, 7.0 or "7"."""
    return re.sub(r"^(-?\d+)\.0$", r"\1", str(cell))


def ids_from(cells: list[Any]) -> list[Hashable]:
    """Whole numbers if all are, else text: 007 stays as it is."""
    labels = [label_of(cell) for cell in cells]
    if all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", label) for label in labels):
        return [int(label) for label in labels]
    return [cell if isinstance(cell, str) else label_of(cell) for cell in cells]


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    if len(content) > MOST_BYTES:
        raise InputError(f"{path} is too large: the limit is {MOST_BYTES >> 20} MB")
    return content


def decode(content: bytes, origin: Origin, encoding: str | None = None) -> str:
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    chosen = marked or encoding or _guess_encoding(content)
    try:
        text = content.decode(chosen)
    except (LookupError, TypeError):
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if b"\0" in content and not marked:
            raise origin.error("this is neither a text file nor an .xlsx workbook") from None
        raise origin.error(f"this is not {chosen} text; give its encoding", line) from None
    if "\0" in text:
        raise origin.error("this is neither a text file nor an .xlsx workbook")
    if chosen == "cp1252" and not encoding:
        origin.note("read as Western European text (cp1252); if it is not, give its encoding")
    text = tidy(text)
    text = _CODE_FENCE.sub("", text) if "```" in text else text
    if text.count("\n") > MOST_LINES:
        raise origin.error(f"too many lines: the limit is {MOST_LINES}")
    if text.isspace() or not text:
        raise origin.error("the file is empty")
    return text


def tidy(text: str) -> str:
    """One form for line ends, spaces and accents, and nothing invisible."""
    for old, new in _REPLACED.items():
        text = text.replace(old, new)
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def lines_of(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor a # comment, with their numbers, read lazily."""
    number, position = 1, 0
    for match in _FILLED_LINE.finditer(text):
        number += text.count("\n", position, match.start())
        position = match.start()
        if not match[0].startswith("#"):
            yield number, match[0].rstrip()


def rows_of(text: str, most_words: int = _MOST_WORDS) -> Iterator[Row]:
    """Those lines as words, for the formats that separate by white space."""
    for number, line in lines_of(text):
        if words := line.replace(";", " ").split(maxsplit=most_words):
            yield Row(number, words)


def _guess_encoding(content: bytes) -> str:
    head = content[:400]
    for start, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start::2].count(0) > len(head) / 4 and 0 not in head[1 - start :: 2][:20]:
            return name
    try:
        content.decode("utf-8")
    except UnicodeError:
        # UTF-8 with a stray byte is reported at that byte, not garbled throughout.
        sample = content[: 2**20].decode("utf-8", "replace")
        faults = sample.count("\ufffd")
        sound = len(sample) - len(sample.encode("ascii", "ignore")) - faults
        return "utf-8" if sound > 2 * faults else "cp1252"
    return "utf-8"
