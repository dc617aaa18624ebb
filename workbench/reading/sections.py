"""The keys and sections of a TSPLIB-style file, in any order and any letter case."""

import re
from collections.abc import Collection

from workbench.inputs.checked import MOST_CUSTOMERS
from workbench.reading.text import Origin, Row, lines_of, shown

_SECTION = re.compile(
    r"(?:(\w{1,40})_SECTION|(CAPACITIES|(?:FIXED|VARIABLE)_COSTS|NUMBER_OF_VEHICLES))[\s:]*",
    re.IGNORECASE,
)
_STATED_KEY = re.compile(r"([A-Za-z][\w ]{0,40}?)\s*[:=]")
_MOST_WORDS = (MOST_CUSTOMERS + 20) ** 2  # a full matrix, and every section of nodes
_SYNONYMS = {"PRIZE": "NODE_SCORE", "PROFIT": "NODE_SCORE", "TIME_WINDOWS": "TIME_WINDOW"}


class Sections:
    def __init__(self, text: str, origin: Origin, known: Collection[str]) -> None:
        """A key that is `known` needs no colon."""
        self.origin = origin
        self.keys: dict[str, Row] = {}
        self.sections: dict[str, tuple[int, list[Row]]] = {}
        self._last_line = 1
        name, has_ended, words = "", False, 0
        for number, raw in lines_of(text):
            self._last_line, line = number, raw.replace(";", " ").strip()
            first = re.split(r"[\s:=]", line[:50], maxsplit=1)[0].upper()
            if match := _SECTION.fullmatch(line):
                name = _SYNONYMS.get(name := (match[1] or match[2]).upper(), name)
                if name in self.sections:
                    raise origin.error("this section appears twice", number, f"{name}_SECTION")
                self.sections[name] = number, []
            elif first == "EOF":
                name, has_ended = "", True
            elif match := _STATED_KEY.match(line):
                self._add_key(match[1], number, line[match.end() :])
            elif first in known and (self.keys or self.sections):
                self._add_key(first, number, line[len(first) :])
            elif line and name:
                rows = self.sections[name][1]
                rows.append(Row(number, line.split(maxsplit=_MOST_WORDS)))
                words += len(rows[-1].cells)
                if words > _MOST_WORDS:
                    origin.require_size(words, number, f"{name}_SECTION")
                if len(rows) > MOST_CUSTOMERS + 1 and name != "EDGE_WEIGHT":
                    origin.require_size(len(rows), number, f"{name}_SECTION")
            elif line and self.keys and not has_ended:
                raise origin.error(f"{shown(line)} is neither KEY : value nor in a section", number)

    def word(self, key: str) -> str:
        return "".join(self.keys[key].cells[:1]).upper() if key in self.keys else ""

    def line(self, key: str) -> int:
        return self.keys[key].line if key in self.keys else self._last_line

    def rows(self, name: str) -> list[Row]:
        if name not in self.sections:
            message = "the section is missing; is the file cut short?"
            raise self.origin.error(message, self._last_line, f"{name}_SECTION")
        return self.sections[name][1]

    def figures(self) -> list[Row]:
        return [row for _, rows in self.sections.values() for row in rows]

    def _add_key(self, written: str, line: int, value: str) -> None:
        key, words = written.upper().replace(" ", "_"), value.split()
        if key in self.keys and key != "COMMENT" and self.keys[key].cells != words:
            raise self.origin.error(f"this is also given on line {self.keys[key].line}", line, key)
        self.keys[key] = Row(line, words)
        if key == "DIMENSION" and re.fullmatch(r"[0-9]{1,15}", self.word(key)):
            self.origin.require_size(int(words[0]) - 1, line, key)
