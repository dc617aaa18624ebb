"""What the names of columns mean."""

import re
import unicodedata
from difflib import get_close_matches
from typing import Any

from workbench.reading.numbers import is_number
from workbench.reading.text import Row

_SYNONYMS = {
    "id": "id stopid customerid custid clientid nodeid locationid siteid custno customerno "
    "customernumber stopno",
    "x": "x xcoord xcoordinate coordx xpos posx easting x1",
    "y": "y ycoord ycoordinate coordy ypos posy northing y1",
    "x2": "x2 xcoord2",
    "y2": "y2 ycoord2",
    "lat": "lat latitude",
    "lon": "lon lng long longitude",
    "demand": "demand demands quantity qty load weight volume delivery pallets parcels units q "
    "amount size",
    "ready": "ready readytime earliest earliesttime earlieststart earliestarrival early open opens "
    "opening opentime openingtime start starttime from twstart twopen twearly twfrom windowstart "
    "windowopen windowfrom timewindowstart timefrom notbefore",
    "due": "due duedate duetime latest latesttime lateststart latestarrival late close closes "
    "closing closetime closingtime end endtime to until deadline twend twclose twlate twto "
    "windowend windowclose windowto timewindowend timeto notafter",
    "window": "window timewindow tw slot timeslot openinghours",
    "service": "service servicetime serviceduration duration stoptime dwell dwelltime "
    "unloadingtime handlingtime visittime",
    "profit": "profit score prize reward",
    "role": "role",
    "depot": "depot isdepot",
    "capacity": "capacity vehiclecapacity truckcapacity",
    "vehicles": "vehicles fleet fleetsize numberofvehicles numvehicles maxvehicles",
    "speed": "speed speedkmh speedkph speedmph",
    "radius": "radius",
    "max_stops": "maxstops",
    "max_length": "maxlength",
}
#: What `columns=` accepts.
ROLES = (*_SYNONYMS, "ignore")
#: Names that serve, best first, only where no column has one of the above.
STAND_INS = {
    "id": "no nr number node stop customer cust client code name customername stopname label "
    "location site index",
    "role": "type kind",
}
_MEANINGS = {word: meaning for meaning, words in _SYNONYMS.items() for word in words.split()}
_STAND_IN_WORDS = {word for words in STAND_INS.values() for word in words.split()}
_UNMODELLED = {
    "pickups": r"pickup|backhaul|linehaul|collect|^returns?$|^dropoff",
    "precedence between stops": r"preced|predecessor|successor|sibling|^(before|after|pair\w*)$",
    "several windows at a stop": r"^(ready|due|open|close|start|end|earliest|latest|tw|"
    r"(time)?window)\D*[2-9]",
    "several kinds of load": r"^(demand|load|weight|volume|capacity|quantity)\D*[2-9]|compartment",
    "skills or kinds of vehicle": r"skill|vehicle|truck|fleet|^driver(id)?$|compatib|refrigerat",
    "limits on a route's duration, length or stops": r"^max|limit$|routeduration|shift|ridetime",
    "breaks": r"break|lunch",
    "release times": r"release",
    "priorities or penalties": r"priorit|penalt|lateness",
    "optional stops without a profit": r"^(is)?(optional|required|mandatory|mustvisit)$",
    "visits over several days": r"frequency|^(visits|periods?|days)$",
    "split deliveries": r"^split",
    "several depots": r"^depot(id|no)$|(home|start|end|assigned)depot",
    "fixed costs": r"fixedcost",
}
_MINUTES_PER_UNIT = {
    **dict.fromkeys(["s", "sec", "secs", "seconds"], 1 / 60),
    **dict.fromkeys(["min", "mins", "minutes"], 1.0),
    **dict.fromkeys(["h", "hr", "hrs", "hours"], 60.0),
}
_OBJECTIVES = {
    **dict.fromkeys(["distances", "dist", "length", "km"], "distance"),
    **dict.fromkeys(["times", "travel", "traveltime", "traveltimes", "drivingtime"], "time"),
    **dict.fromkeys(["duration", "durations", "seconds", "minutes", "hours"], "time"),
    **dict.fromkeys(["vehicle", "fleet", "routes"], "vehicles"),
}
_UNITS = {*_MINUTES_PER_UNIT, "kg", "t", "lb", "lbs", "l", "m", "m3", "km", "deg", "eur", "usd"}


def key(name: Any) -> str:
    """A name without case, spacing, punctuation or unit: "Service time (min)" is servicetime."""
    words = _words(re.sub(r"[(\[].*", "", str(name)[:100]))
    is_whole = "".join(words) in _MEANINGS
    return "".join(words[:-1] if words[1:] and words[-1] in _UNITS and not is_whole else words)


def meaning_of(name: Any) -> str | None:
    return _MEANINGS.get(key(name))


def objective_of(name: Any) -> str:
    """What an objective or a matrix is called, with the usual synonyms made one."""
    word = key(name).removesuffix("matrix") or str(name)
    return _OBJECTIVES.get(word, word)


def minutes_per_unit(name: Any) -> float | None:
    """For a time column whose name ends with its unit."""
    words = _words(str(name))
    return _MINUTES_PER_UNIT.get(words[-1]) if words else None


def is_unit(cell: Any) -> bool:
    return "".join(_words(str(cell))) in {*_UNITS, "hhmm", "unit", "units", "pcs"}


def unmodelled(name: Any) -> str | None:
    return next((what for what, sign in _UNMODELLED.items() if re.search(sign, key(name))), None)


def misspelt(name: Any, present: set[str]) -> str | None:
    """The missing column that this unknown name is probably meant to be."""
    wanted = {"demand", "ready", "due", "service", "profit", "capacity"} - present
    words = [word for word, meaning in _MEANINGS.items() if meaning in wanted and len(word) > 4]
    near = get_close_matches(key(name), words, 1, cutoff=0.82)
    return _MEANINGS[near[0]] if near else None


def header_score(row: Row) -> int:
    """How much a row looks like the header of a table of stops: 0 if not at all."""
    keys = {key(cell) for cell in row.cells[:100] if not is_number(cell)}
    meanings = {_MEANINGS[each] for each in keys & _MEANINGS.keys()}
    return 2 * len(meanings) + bool(keys & _STAND_IN_WORDS)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold())
