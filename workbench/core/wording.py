"""Small pieces of English for messages."""

import math
import re


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun if count == 1 else plural(noun)}"


def plural(noun: str) -> str:
    return re.sub(r"(?<=[^aeiou])y$", "ie", noun) + "s"


def moment(time: float, seconds_per_unit: float | None = None) -> str:
    """A time as the user wrote it: on the clock if its unit is given, as in 08:30 or 26:00."""
    if seconds_per_unit is None or not math.isfinite(time):
        return f"{time:.14g}"
    # Rounded up, so that an arrival that is a moment late does not look punctual.
    minutes, seconds = divmod(math.ceil(time * seconds_per_unit - 1e-6), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)
