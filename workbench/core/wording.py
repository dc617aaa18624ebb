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


def percent(share: float) -> str:
    """Rounded up, to two digits or one decimal, so that it never promises too much."""
    places = min(max(1 - math.floor(math.log10(100 * share)), 1), 4) if share else 0
    return f"{math.ceil(share * 10 ** (places + 2) * (1 - 1e-12)) / 10**places:g}%"


def gap_in_words(gap: float, plans: str) -> str:
    if gap >= 1:
        return "no useful bound yet"
    return f"no plan is {f'more than {percent(gap)} ' * bool(gap)}better than {plans}"
