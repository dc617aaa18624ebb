"""Clock times, durations and windows as people write them."""

import datetime as dt
import re
import unicodedata
from contextlib import suppress
from functools import lru_cache

from workbench.reading import units
from workbench.reading.numbers import is_number

_CLOCK = re.compile(
    r"(?:(?P<days>\d{1,3}) days?,? )?(?P<hours>\d{1,3}?)"
    r"(?:(?P<mark>[:.]| ?[hu] ?|)(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|(?P<word>h|hrs?\.?|uhr|uur|u|o'clock))?"
)
_HOURS = re.compile(r"(\d{1,3})h")
_NAMED = {"noon": 720.0, "midday": 720.0, "midi": 720.0, "midnight": 0.0, "minuit": 0.0}
_ISO = re.compile(r"\d{4}-\d\d-\d\d[ Tt]\d\d:")
_DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    r"|\d\d?[ -][a-z]{3,9}[ -](?:\d{4}|\d\d)|[a-z]{3,9} \d\d?,? \d{4}"
)
_WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)(?:s|rs?|[a-z]*day)?"
_DATED = re.compile(rf"(?:{_WEEKDAY},? )?({_DATE})(?:,? +|t)(.+)")
_SPAN = re.compile(
    r"(?:pt)?(?:(\d{1,6}) ?h(?:ours?|rs?)? ?)?(?:(\d{1,6}) ?m(?:in(?:ute)?s?)? ?)?"
    r"(?:(\d{1,9}) ?s(?:ec(?:ond)?s?)?)?"
)
_OPEN = re.compile(r"any( ?time)?|all[ -]day|always|open|flexible|none|n/?a|24/7|[-–—]*")
_FROM = (
    r"from|after|not before|between|zwischen|ab|von|nach|de|des|dès|après|entre|desde|van|vanaf"
    r"|dalle"
)
_UNTIL = r"by|before|until|till|til|to|no later than|bis|vor|avant|jusqu'à|hasta|antes de|tot|entro"
_LATER = re.compile(rf"(?:(?:{_FROM}) |>=? ?|≥ ?)(.+)|(.+?) ?(?:[-–—+]|onwards?)")
_EARLIER = re.compile(rf"(?:(?:{_UNTIL}) |<=? ?|≤ ?|[-–—] ?(?=.*:))(.+)")
_BETWEEN = re.compile(
    r" ?(?:-+>?|[‐-―−~～〜→/,;|]|\.{2,3}|…|tot?|until|till|bis|à) ?"
    r"| (?:a|al|alle|and|as|às|ate|até|do|et|hasta|through|thru|&|til|und|y) | "
)
_TIME_OF_DAY = re.compile(r"\d[:h][0-5]\d|\d ?(?:[ap]\.?m\b|uhr)|noon|midnight", re.IGNORECASE)
_PART_OF_DAY = re.compile(r"^[ap]m$|\b(?:morning|afternoon|evening|asap|eod)", re.IGNORECASE)


def clock_of(cell: object, day_first: bool = True) -> float | dt.datetime | None:
    """Minutes since midnight for a clock time or a duration, a date with its time, or None."""
    if isinstance(cell, dt.datetime):
        # Spreadsheets store 26:00 as a time on one of their first days.
        if cell.year <= 1900:
            return clock_of(cell.replace(tzinfo=None) - dt.datetime(1899, 12, 31))
        return cell
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds() / 60 if cell >= dt.timedelta(0) else None
    if isinstance(cell, dt.time):
        return cell.hour * 60 + cell.minute + (cell.second + cell.microsecond / 1e6) / 60
    if not isinstance(cell, str) or cell.isdigit() or len(cell) > 60:
        return None
    if _ISO.match(cell):
        with suppress(ValueError, OverflowError):
            return clock_of(dt.datetime.fromisoformat(cell.upper()))
    if not (match := _DATED.fullmatch(cell.lower())):
        return _minutes(cell.lower())
    date, minutes = _date(match[1], day_first), _minutes(match[2])
    return None if date is None or minutes is None else date + dt.timedelta(minutes=minutes)


def duration_of(cell: object) -> float | None:
    """The minutes of 0:10, 1 h 30 min, PT10M or a time cell. `units.split` reads 1.5 h."""
    if isinstance(cell, str) and (match := _SPAN.fullmatch(cell.lower())) and match.lastindex:
        hours, minutes, seconds = (int(part or 0) for part in match.groups())
        return hours * 60 + minutes + seconds / 60
    minutes_or_date = None if units.split(cell, units.TIME)[1] else clock_of(cell)
    return minutes_or_date if isinstance(minutes_or_date, float) else None


def is_open(cell: object) -> bool:
    """Whether a cell sets no limit."""
    return isinstance(cell, str) and bool(_OPEN.fullmatch(cell.lower()))


def is_time_of_day(cell: object) -> bool:
    """Beyond doubt, unlike 24h or a date alone."""
    if is_day(cell):
        return False
    return clock_of(cell) is not None and bool(_TIME_OF_DAY.search(str(cell)))


def may_be_time(cell: object) -> bool:
    """Also 0830, and the 9h that may be a duration."""
    return is_time_of_day(cell) or bool(
        re.fullmatch(r"0\d\.?[0-5]\d|\d\d?(\.\d\d)? ?(h|uhr|uur)", str(cell))
    )


def may_be_undated_time(cell: object) -> bool:
    """Also 1230, which needs a header to say so."""
    is_time = may_be_time(cell) or re.fullmatch(r"[12]\d[0-5][05]", str(cell))
    return bool(is_time) and not is_date(cell)


def is_day(cell: object) -> bool:
    """A workbook holds a date as its midnight."""
    return isinstance(cell, dt.datetime) and cell.year > 1900 and cell.time() == dt.time()


def mentions_time(cell: object) -> bool:
    return bool(_TIME_OF_DAY.search(str(cell)) or _PART_OF_DAY.search(str(cell)))


def is_date(cell: object) -> bool:
    return bool(re.match(rf"{_DATE}|{_WEEKDAY}$", str(cell).lower()))


def window_of(cell: object) -> tuple[str, str] | None:
    """The two ends of a window in one cell, with "" for an open one. None if it is no window."""
    written = " ".join(unicodedata.normalize("NFKC", str(cell)[:200]).lower().split())
    text = re.sub(r"(?<=\d)([ap])\b(?!\.m)", r"\1m", re.sub(r"[][(){}\"]|\B'|'\B", "", written))
    text = re.sub(r",? ?\b(?:to|end): ?", " to ", re.sub(r"^(?:from|start): ?", "from ", text))
    text = re.sub(r"(?<=\d)\.$", "", text.strip())
    if is_open(text) or text in ("24h", "24 h", "24 hours", "24hrs"):
        return "", ""
    if (match := _EARLIER.fullmatch(text)) and _is_end(match[1]):
        return "", match[1]
    if match := _LATER.fullmatch(text):
        if _is_end(match[1] or match[2]):
            return match[1] or match[2], ""
        text = match[1] or text
    for gap in _BETWEEN.finditer(text):
        first, last = text[: gap.start()].strip(), text[gap.end() :].strip()
        # A space alone parts two numbers only in brackets, as NumPy prints them.
        is_gap = gap[0] != " " or written[0] in "[(" or clock_of(first) is not None
        if is_gap and all(_is_end(end) or end in ("none", "null") for end in (first, last)):
            return _completed(first, last)
    return None


def _is_end(text: str) -> bool:
    return (
        text == "inf" or is_number(units.split(text, units.TIME)[0]) or clock_of(text) is not None
    )


def _completed(first: str, last: str) -> tuple[str, str]:
    """Each end lends the other what it lacks: a date, am or pm, or being a clock time at all."""
    if (dated := _DATED.fullmatch(first)) and not _DATED.fullmatch(last):
        first, last = _completed(dated[2], last)
        return f"{dated[1]} {first}", f"{dated[1]} {last}"
    start, end = _minutes(first), _minutes(last)
    bare = re.compile(r"(?:1[0-2]|[1-9])(?:[:.][0-5]\d)?")
    if end is not None and last.endswith(("m", "m.")) and bare.fullmatch(first):
        is_morning = (_minutes(f"{first}am") or 0) <= end < (_minutes(f"{first}pm") or 0)
        return first + ("am" if is_morning else "pm"), last
    if start is not None and first.endswith(("m", "m.", "noon")) and bare.fullmatch(last):
        is_afternoon = (_minutes(f"{last}am") or 0) < start <= (_minutes(f"{last}pm") or 0)
        return first, last + ("pm" if is_afternoon else "am")
    if start is None and end is not None and _minutes(f"{first} uhr") is not None:
        return f"{first} uhr", last
    if end is None and start is not None and _minutes(f"{last} uhr") is not None:
        return first, f"{last} uhr"
    unit = units.split(last, units.TIME)[1]
    return (f"{first} {unit.symbol}" if unit and is_number(first) else first), last


def _minutes(text: str) -> float | None:
    if (word := text.removeprefix("12").strip()) in _NAMED:
        return _NAMED[word]
    if match := _HOURS.fullmatch(text):
        return 60.0 * int(match[1])
    match = _CLOCK.fullmatch(text)
    if not match or not (match["half"] or match["word"] or match["mark"] not in (None, "", ".")):
        return None
    days, hours, minutes, seconds = (
        float(match[part] or 0) for part in ("days", "hours", "minutes", "seconds")
    )
    if match["half"]:
        if not 1 <= hours <= (23 if match["half"] == "p" else 12):
            return None
        hours = hours % 12 + 12 * (match["half"] == "p")
    return (days * 24 + hours) * 60 + minutes + seconds / 60


@lru_cache(256)
def _date(text: str, day_first: bool) -> dt.datetime | None:
    orders = ["%d %m", "%m %d"] if day_first else ["%m %d", "%d %m"]
    forms = [f"{order} {year}" for order in (*orders, "%d %b", "%d %B") for year in ("%Y", "%y")]
    for form in ("%Y %m %d", *forms, "%b %d %Y", "%B %d %Y"):
        with suppress(ValueError):
            date = dt.datetime.strptime(" ".join(units.words_of(text)), form)
            return date if 1900 < date.year < 9000 else None
    return None
