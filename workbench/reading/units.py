"""Units as people write them in headers, cells and arguments.

A table of exact factors serves better than a general library: what `m`, `ms` or `t` means
depends on the column, and 1.2 t must be exactly 1200 kg.
"""

import re
import unicodedata
from collections.abc import Collection
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from workbench.core.errors import InputError


class Unit(NamedTuple):
    symbol: str
    kind: str
    #: In kg, l, km, min or km/h.
    size: Fraction


class Measured(float):
    """A workbook's number whose format shows a unit."""

    unit: Unit


MEASURED = ("mass", "volume")
LOAD = (*MEASURED, "gallons", "pallets", "pieces")
LENGTH, TIME, SPEED, NOTATION = ("length",), ("time",), ("speed",), ("notation",)
ANY = (*LOAD, *LENGTH, *TIME, *SPEED, *NOTATION)
_TABLE = [
    ("kg", "mass", "1", "kgs kilo kilos kilogram kilograms kilogramm kilogramme kilogrammes"),
    ("g", "mass", "0.001", "gram grams gramm grammes"),
    ("t", "mass", "1000", "tonne tonnes tonnen toneladas tonnellate mt metricton metrictons"),
    ("tons", "mass", "1000", "ton tonnage"),
    ("short tons", "mass", "907.18474", "shortton uston ustons"),
    ("lb", "mass", "0.45359237", "lbs pound pounds"),
    ("oz", "mass", "0.028349523125", "ounces"),
    ("l", "volume", "1", "ltr litre litres liter liters litros litri dm3"),
    ("ml", "volume", "0.001", "cm3"),
    ("hl", "volume", "100", "hectolitres"),
    ("m³", "volume", "1000", "cbm cum cubicmetre cubicmetres cubicmeter cubicmeters"),
    ("ft³", "volume", "28.316846592", "cuft cft cbf cubicfoot cubicfeet"),
    ("yd³", "volume", "764.554857984", "cuyd cubicyards"),
    ("gal", "gallons", "1", "gallon gallons"),  # of two sizes, so never converted
    ("pallets", "pallets", "1", "pallet plt paletten palettes palets"),
    (
        "pieces",
        "pieces",
        "1",
        "pcs pc items parcels packages boxes cases cartons crates bins stk colli",
    ),
    ("km", "length", "1", "kms kilometre kilometres kilometer kilometers"),
    ("m", "length", "0.001", "metre metres meter meters"),
    ("mi", "length", "1.609344", "mile miles"),
    ("ft", "length", "0.0003048", "foot feet"),
    ("yd", "length", "0.0009144", "yards"),
    ("min", "time", "1", "m mn mins minute minutes minuten minutos minuti"),
    ("s", "time", "1/60", "sec secs second seconds sek sekunden secondes seg segundos"),
    ("ms", "time", "1/60000", "milliseconds"),
    ("h", "time", "60", "hr hrs hour hours std stunden heures horas"),
    ("days", "time", "1440", ""),
    ("km/h", "speed", "1", "kph kmph kmhr kmperh kmperhour"),
    ("mph", "speed", "1.609344", "mih mihr milesh mileshr mileshour milesperhour"),
    ("m/s", "speed", "3.6", "mps msec"),
    ("km/min", "speed", "60", ""),
    ("m/min", "speed", "0.06", ""),
    ("knots", "speed", "1.852", "kn kt"),
    ("hh:mm", "notation", "1", "hmm hhmmss"),
    ("mm:ss", "notation", "1/60", ""),
]
_LOT = re.compile(r"[(\[](?:x ?|in )?'?(\d{1,6})s? ?[^\W\d]+3?[)\]]")  # "Weight (1000 kg)"
_QUANTITY = re.compile(r"([+-]?[\d.,][\d.,'’ ]{0,30}?) ?([^\W\d].{0,20})")


@lru_cache(4096)
def words_of(text: str) -> tuple[str, ...]:
    """In lower case, without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return tuple(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", letters)))


def humps_of(text: str) -> tuple[str, ...]:
    """The same, with weightKg as two words."""
    return words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))


_SPELT = {
    (spelling, kind): Unit(symbol, kind, Fraction(size))
    for symbol, kind, size, others in _TABLE
    for spelling in ("".join(words_of(symbol)), *others.split())
}
KM = _SPELT["km", "length"]
MINUTE, HOUR = _SPELT["min", "time"], _SPELT["h", "time"]


def named(text: str, kinds: Collection[str] = ANY) -> Unit | None:
    spelling = "".join(words_of(text))
    return next((_SPELT[spelling, kind] for kind in kinds if (spelling, kind) in _SPELT), None)


def ending(words: tuple[str, ...], kinds: Collection[str] = ANY) -> tuple[int, Unit | None]:
    """Where the unit starts with which these words end, and that unit."""
    for start in range(max(len(words) - 3, 0), len(words)):
        if unit := named("".join(words[start:]), kinds):
            return start, unit
    return len(words), None


def in_name(name: object, kinds: Collection[str]) -> Unit | None:
    """As in "Weight (kg)", "weight_kg" or "Ready (minutes after midnight)"."""
    text = str(name)[:100]
    unit = ending(humps_of(text), kinds)[1] if len(text) > 1 else None
    if unit and unit.kind in MEASURED and (lot := _LOT.search(text)):
        size = int(lot[1]) or 1000
        return Unit(f"× {size} {unit.symbol}", unit.kind, unit.size * size)
    aside = re.search(r"[(\[](?:in )?(\w+)", text)
    first = text.partition(" ")[0]
    leading = named(first, ("mass",)) if "mass" in kinds and first[1:] else None
    return unit or (named(aside[1], kinds) if aside else None) or leading


def split(cell: object, kinds: Collection[str] = ANY) -> tuple[object, Unit | None]:
    """The number and the unit of a cell such as "1.2 t". Any other is left whole."""
    if isinstance(cell, Measured) and cell.unit.kind in kinds:
        return float(cell), cell.unit
    match = _QUANTITY.fullmatch(cell) if isinstance(cell, str) else None
    unit = named(match[2], kinds) if match else None
    return (match[1], unit) if match and unit else (cell, None)


def ratio(source: Unit, target: Unit) -> Fraction:
    """How many of `target` make one `source`."""
    if source.kind != target.kind:
        raise InputError(f"{source.symbol} cannot be converted to {target.symbol}")
    if {source.symbol, target.symbol} == {"tons", "lb"}:
        raise InputError("tons may be metric or short; write t or short tons")
    return source.size / target.size


def converted(value: float, source: Unit, target: Unit) -> float:
    factor = ratio(source, target)
    return value if factor == 1 or abs(value) > 1e300 else float(Fraction(str(value)) * factor)
