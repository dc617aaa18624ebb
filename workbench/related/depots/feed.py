"""The tables of a GTFS feed, read line by line from an archive or a folder, and its calendar."""

import codecs
import csv
import datetime as dt
import io
import re
import zipfile
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from workbench.core.errors import InputError
from workbench.reading.text import Origin, shown

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DATE = re.compile(r"([0-9]{4})(-?)([0-9]{2})\2([0-9]{2})")
_DAYS_COMPARED = 366
_UNREADABLE = OSError, EOFError, RuntimeError, UnicodeError, zipfile.BadZipFile, zlib.error


class Line(NamedTuple):
    origin: Origin
    number: int
    cells: dict[str, str]

    def error(self, field: str, fault: str) -> InputError:
        """`fault` goes on from the quoted cell."""
        cell = self.cells[field]
        message = f"{shown(cell)} {fault}" if cell else "the value is missing"
        return self.origin.error(message, self.number, field)

    def choice(self, field: str, *allowed: str) -> str:
        if self.cells[field] not in allowed:
            raise self.error(field, f"is not {' or '.join(allowed)}")
        return self.cells[field]

    def whole(self, field: str) -> int:
        digits = self.cells[field].removesuffix(".0")  # as a data frame may write it
        if not (digits.isdecimal() and len(digits) < 19):
            raise self.error(field, "is not a whole number")
        return int(digits)

    def date(self, field: str) -> dt.date:
        if not (date := date_of(self.cells[field])):
            raise self.error(field, "is not a date such as 20140602")
        return date


class Feed:
    def __init__(self, path: Path, encoding: str | None) -> None:
        self.origin, self._path, self._encoding = Origin(str(path)), path, encoding
        if path.is_dir():
            self._files = [each.name for each in path.iterdir()]
        else:
            with zipfile.ZipFile(path) as archive:
                self._files = archive.namelist()

    def has(self, table: str) -> bool:
        return bool(self._members(table))

    def lines(self, table: str, *needed: str, optional: Sequence[str] = ()) -> Iterator[Line]:
        """The cells of these columns. Those of a missing `optional` column are empty."""
        if len(members := self._members(table)) != 1:
            fault = f"has {len(members)} files called" if members else "has no"
            raise self.origin.error(f"this GTFS feed {fault} {table}")
        origin = Origin(f"{self._path}, {table}")
        try:
            with self._open(members[0]) as file, self._decoded(file) as text:
                yield from _lines(text, origin, needed, optional)
        except _UNREADABLE as error:
            raise origin.error(f"this cannot be read: {error}") from None

    def _members(self, table: str) -> list[str]:
        return [name for name in self._files if PurePosixPath(name).name == table]

    def _open(self, member: str) -> IO[bytes]:
        if self._path.is_dir():
            return (self._path / member).open("rb")
        with zipfile.ZipFile(self._path) as archive:
            return archive.open(member)  # which keeps the file open

    def _decoded(self, file: IO[bytes]) -> IO[str]:
        """Only ids and numbers are used, so a stray byte in a name must not stop the reading."""
        is_wide = file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        file.seek(0)
        try:
            encoding = "utf-16" if is_wide else self._encoding or "utf-8"
            return io.TextIOWrapper(file, encoding, "backslashreplace")
        except (LookupError, TypeError):
            raise InputError(f"unknown encoding {self._encoding!r}") from None


def _lines(
    text: IO[str], origin: Origin, needed: Sequence[str], optional: Sequence[str]
) -> Iterator[Line]:
    first = text.readline().lstrip("\ufeff")
    if not first:
        return
    delimiter = max(",;\t", key=first.count)
    reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True, strict=True)
    header = [name.strip().strip('"').lower() for name in first.split(delimiter)]
    for name in needed:
        if name not in header:
            raise origin.error(f"the column {name} is missing", 1)
    columns = {name: header.index(name) for name in (*needed, *optional) if name in header}
    blank, width = dict.fromkeys(optional, ""), len(header)
    try:
        for cells in reader:
            if len(cells) > width and any(map(str.strip, cells[width:])):
                fault = f"there are {len(cells)} values, and the header has {width}"
                raise origin.error(fault, reader.line_num + 1)
            cells += [""] * (width - len(cells))
            if any((found := {name: cells[at].strip() for name, at in columns.items()}).values()):
                yield Line(origin, reader.line_num + 1, blank | found)
    except csv.Error as error:
        raise origin.error(f"this cannot be read as CSV: {error}", reader.line_num + 1) from None


def date_of(value: object) -> dt.date | None:
    """Of a date, or of text or a number such as 2014-06-02 or 20140602."""
    if isinstance(value, dt.date):
        return dt.date(value.year, value.month, value.day)
    if match := _DATE.fullmatch(str(value).strip()):
        with suppress(ValueError):
            return dt.date(int(match[1]), int(match[3]), int(match[4]))
    return None


class Calendar:
    """Which services run on which dates."""

    def __init__(self, feed: Feed) -> None:
        self._weekly: list[tuple[str, dt.date, dt.date, list[bool]]] = []
        self._exceptions: dict[dt.date, dict[str, bool]] = defaultdict(dict)
        if feed.has("calendar.txt") or not feed.has("calendar_dates.txt"):
            for line in feed.lines(
                "calendar.txt", "service_id", "start_date", "end_date", *_WEEKDAYS
            ):
                runs = [line.choice(day, "0", "1") == "1" for day in _WEEKDAYS]
                span = line.date("start_date"), line.date("end_date")
                self._weekly.append((line.cells["service_id"], *span, runs))
        if feed.has("calendar_dates.txt"):
            for line in feed.lines("calendar_dates.txt", "service_id", "date", "exception_type"):
                is_added = line.choice("exception_type", "1", "2") == "1"
                self._exceptions[line.date("date")][line.cells["service_id"]] = is_added
        dates = [*self._exceptions, *(date for each in self._weekly for date in each[1:3])]
        if not dates:
            raise feed.origin.error("its calendar is empty")
        self.first, self.last = min(dates), max(dates)
        self.services = {each[0] for each in self._weekly}.union(*self._exceptions.values())

    def running(self, date: dt.date) -> frozenset[str]:
        usual = {
            service: True
            for service, first, last, runs in self._weekly
            if first <= date <= last and runs[date.weekday()]
        }
        return frozenset(k for k, runs in (usual | self._exceptions.get(date, {})).items() if runs)

    def usual_day(self, trips: Mapping[str, int]) -> dt.date:
        """The first date of the timetable that runs the most trips in the feed's first year."""
        days = min((self.last - self.first).days + 1, _DAYS_COMPARED)
        totals: Counter[frozenset[str]] = Counter()
        firsts: dict[frozenset[str], dt.date] = {}
        for date in (self.first + dt.timedelta(day) for day in range(days)):
            services = self.running(date).intersection(trips)
            totals[services] += sum(trips[service] for service in services)
            firsts.setdefault(services, date)
        return firsts[totals.most_common(1)[0][0]]
