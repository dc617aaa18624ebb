"""The names of public instances."""

import re
from collections.abc import Callable
from difflib import get_close_matches

from workbench.core.errors import InputError
from workbench.problems.base import Problem
from workbench.problems.routing import solomon


def _size(text: str, most: int = 100) -> int:
    if not 1 <= int(text) <= most:
        raise InputError(f"this instance has 1 to {most} customers, not {text}")
    return int(text)


_SOLOMON, _FAMILY = "|".join(solomon.NAMES), "|".join(solomon.FAMILIES)
_PATTERNS: dict[str, Callable[..., Problem]] = {
    rf"({_SOLOMON})_({_FAMILY})_(\d+)": lambda a, b, n: solomon.two_cost(
        a.upper(), b.upper(), _size(n)
    ),
    rf"({_SOLOMON})\.(\d+)": lambda a, n: solomon.classic(a.upper(), _size(n)),
}


def lookup(name: str) -> Problem | None:
    """The instance of that name, or None if the catalogue has no such name."""
    for pattern, build in _PATTERNS.items():
        if match := re.fullmatch(pattern, name, re.IGNORECASE):
            return build(*match.groups())
    return None


def nearest_names(name: str) -> list[str]:
    known = [each for size in (25, 50, 100) for each in solomon.thesis_names(size)]
    known += [f"{each}.{size}" for each in solomon.NAMES for size in (25, 50, 100)]
    by_upper = {each.upper(): each for each in known}
    return [by_upper[each] for each in get_close_matches(name.upper(), by_upper, 3, cutoff=0.5)]
