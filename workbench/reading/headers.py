"""What the names of columns and matrices mean."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from functools import lru_cache

from workbench.reading import units, vocabulary
from workbench.reading.numbers import is_number
from workbench.reading.text import Row
from workbench.reading.units import humps_of, words_of

#: What `columns=` accepts.
ROLES = (*vocabulary.NAMES, "unit", "ignore")
#: The roles that have one value for the whole table.
LIMITS = ("capacity", "vehicles", "speed", "radius", "max_stops", "max_length")
#: The roles of the columns of demand, in their order.
LOADS = ("demand", "demand2", "demand3", "demand4", "demand5")
#: The kinds of unit that each role may have.
KINDS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(ROLES, ()),
    **dict.fromkeys(["x", "y", "x2", "y2", "radius", "max_length"], units.LENGTH),
    **dict.fromkeys([*LOADS, "capacity"], units.LOAD),
    **dict.fromkeys(["ready", "due", "window", "service"], units.TIME + units.NOTATION),
    "speed": units.SPEED,
}
_MEANINGS, _OTHER_MEANINGS = (
    {word: role for role, words in names.items() for word in words.split()}
    for names in (vocabulary.NAMES, vocabulary.OTHER_NAMES)
)
# "Store size" and "order amount" are no loads.
_LOOSE = _OTHER_MEANINGS | {w: r for w, r in _MEANINGS.items() if w not in ("size", "amount", "q")}
_FILLERS, _TIME_WORDS = set(vocabulary.FILLERS.split()), set(vocabulary.TIME_WORDS.split())
#: Tried in turn, since "de" and "service" are names too.
_IDLE_WORDS = (
    set[str](),
    _FILLERS,
    _FILLERS | _TIME_WORDS,
    _FILLERS | _TIME_WORDS | {"de", "service"},
)
_STAND_IN_WORDS = {word for words in vocabulary.STAND_INS.values() for word in words.split()}
_OBJECTIVES = {
    **dict.fromkeys(["distance", "distances", "dist", "length", "km"], "distance"),
    **dict.fromkeys(["time", "times", "travel", "traveltime", "traveltimes"], "time"),
    **dict.fromkeys(["drivingtime", "duration", "durations", "seconds", "minutes"], "time"),
    "hours": "time",
    **dict.fromkeys(["vehicle", "fleet", "routes"], "vehicles"),
}
_TRAVEL_TIME = re.compile(
    r"(?:driv(?:e|ing)|travel(?:l?ing)?|trip|transit|journey|road)?(?:times?|durations?)"
    r"|(?:fahr|reise)?zeit(?:en)?|dauer|durees?|temps(?:detrajet|deparcours)?|tiempos?|reistijd"
)
#: The units that may follow any name.
_SUFFIX = re.compile(r"s|secs?|seconds|mins?|minutes|h|hrs?|hours|kg|t|lbs?|l|m3?|km|deg|eur|usd")


def key(name: object) -> str:
    """A name without case, spacing, punctuation or unit: "Service time (min)" is servicetime."""
    words = words_of(re.sub(r"[(\[].*", "", str(name)[:100]))
    has_unit = words[1:] and _SUFFIX.fullmatch(words[-1]) and "".join(words) not in _MEANINGS
    return "".join(words[:-1] if has_unit else words)


def meaning_of(name: object) -> str | None:
    """The role that a name states outright. One end of a window is not the window."""
    meaning = _MEANINGS.get(key(name))
    return None if meaning == "window" and likely_meaning(name) in ("ready", "due") else meaning


def likely_meaning(name: object) -> str | None:
    """The role of a name in another language, or among other words."""
    return _likely(str(name)[:100])


@lru_cache(1024)
def _likely(name: str) -> str | None:
    for text in (name, re.sub(r"[(\[].*", "", name)):
        whole = tuple(filter(None, (word.removesuffix("1") for word in humps_of(text))))
        start, unit = units.ending(whole)
        for words in (whole, whole[:start]):
            for idle in _IDLE_WORDS:
                role = _LOOSE.get("".join(word for word in words if word not in idle))
                if role and (words == whole or (unit and unit.kind in KINDS[role])):
                    return role
        if units.named("".join(w for w in whole if w not in _FILLERS), units.LOAD) and name[1:]:
            return "demand"
    return None


def side_of(name: object) -> str | None:
    """The end of a window that its first telling word names."""
    sides = vocabulary.SIDES.items()
    words = humps_of(str(name)[:100])
    return next((side for word in words for side, own in sides if word in own.split()), None)


def speaks_of_time(name: object) -> bool:
    return not _TIME_WORDS.isdisjoint(humps_of(str(name)[:100]))


def is_vague(name: object) -> bool:
    """Such as "deliver to", which may head times or postcodes."""
    words = set(humps_of(str(name)[:100])) - _FILLERS
    is_order = re.fullmatch(r"(deliver|delivery|arrive|pickup)(by|before|after)", key(name))
    vague = set(vocabulary.VAGUE.split())
    return (words <= vague or key(name) in vague) and not is_order


def is_naming(name: object) -> bool:
    spellings = key(name), " ".join(humps_of(str(name)[:100]))
    is_named = any(re.match(vocabulary.NAMING, each) for each in spellings)
    return (is_named or key(name) in vocabulary.STAND_INS["id"].split()) and not unmodelled(name)


def is_record(name: object) -> bool:
    return bool(re.search(vocabulary.RECORDS, key(name)))


def is_collected(name: object) -> bool:
    """Whether it heads an amount that is picked up."""
    rest = re.sub(r"(?i)pick.?ups?|collect(ions?|ed)?|backhauls?|returns?|\bto ", " ", str(name))
    is_amount = not key(rest) or "demand" in (meaning_of(rest), likely_meaning(rest))
    is_amount |= bool(units.in_name(rest, units.LOAD))
    return rest != str(name) and is_amount and unmodelled(name) == "pickups"


def objective_of(name: object) -> str:
    """What an objective or a matrix is called, with the usual synonyms made one."""
    word = key(name).removesuffix("matrix") or str(name)
    return _OBJECTIVES.get(word) or _OBJECTIVES.get(_stem(name, units.LENGTH), word)


def is_travel_time(name: object) -> bool:
    stem = _stem(re.sub(r"[(\[].*", "", str(name)), units.TIME)
    is_travel = (stem in ("drive", "driving") or key(name) in ("mins", "secs")) and units.in_name(
        name, units.TIME
    )
    return objective_of(name) == "time" or bool(is_travel or _TRAVEL_TIME.fullmatch(stem))


def is_unit(cell: object) -> bool:
    others = ("deg", "eur", "usd", "unit", "units")
    return "".join(words_of(str(cell))) in others or bool(units.named(str(cell)))


def unmodelled(name: object) -> str | None:
    signs = vocabulary.UNMODELLED.items()
    return next((what for what, sign in signs if re.search(sign, key(name))), None)


def misspelt(name: object, present: Collection[str]) -> str | None:
    """The missing column that this unknown name is probably meant to be."""
    wanted = {"demand", "ready", "due", "service", "profit", "capacity"} - set(present)
    words = [word for word, meaning in _MEANINGS.items() if meaning in wanted and len(word) > 4]
    near = get_close_matches(key(name), words, 1, cutoff=0.82)
    return _MEANINGS[near[0]] if near else None


def header_score(row: Row, given: Collection[str] = ()) -> int:
    """How much a row looks like the header of a table of stops: 0 if not at all."""
    names = [cell for cell in row.cells[:100] if cell != "" and not is_number(cell)]
    keys, own = set(map(key, names)), {key(name) for name in given}
    meanings = {_MEANINGS.get(each) for each in keys} - {None}
    if any(map(is_number, row.cells[:100])):  # more likely a stop called Depot, in the North
        meanings.discard("depot")
    else:  # single letters label matrices too
        meanings |= {likely_meaning(name) for name in names if len(key(name)) > 2} - {None}
    return 2 * len(meanings | (keys & own)) + bool(keys & _STAND_IN_WORDS)


def _stem(name: object, kinds: Collection[str]) -> str:
    words = tuple(word for word in humps_of(str(name)[:100]) if word not in ("in", "matrix"))
    return "".join(words[: units.ending(words, kinds)[0]])
