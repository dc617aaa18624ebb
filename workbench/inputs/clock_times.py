"""Clock times in the data of the related problems, which count minutes after midnight."""

import datetime
import re

from workbench.core.wording import moment

#: Text, or a spreadsheet's time cell. One that is past 24:00 comes as a duration.
ClockTime = str | datetime.time | datetime.timedelta

DAY = 24 * 60

_TEXT = re.compile(r"([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?")


def minutes_of(time: object) -> float | None:
    """Of a `ClockTime` such as "6:30" or "25:10:30", to the second. None for anything else."""
    if isinstance(time, datetime.timedelta):
        seconds = round(time.total_seconds())
        return seconds / 60 if seconds >= 0 else None
    if isinstance(time, datetime.time):
        time = time.isoformat("seconds")
    if not isinstance(time, str) or not (match := _TEXT.fullmatch(time.strip())):
        return None
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return (3600 * hours + 60 * minutes + seconds) / 60


def clock(minutes: float) -> str:
    """Such as "06:30". It counts on after midnight, as in "26:00"."""
    return ("-" if minutes < 0 else "") + moment(abs(minutes), 60)


def wall_clock(minutes: float) -> str:
    """The minute that a clock shows, whatever the day."""
    return clock(int(minutes) % DAY)
