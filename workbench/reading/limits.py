"""The capacity, the speed and their kin: as a table states them, and in the problem's units."""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from workbench.core.errors import InputError
from workbench.reading import headers, units
from workbench.reading.columns import Columns
from workbench.reading.instance import Instance
from workbench.reading.numbers import Numbers
from workbench.reading.text import Origin, Row
from workbench.reading.units import Unit

_STATEMENT = re.compile(
    r"([^\W\d][\w ]{0,30}?(?:[(\[][^()\[\]]{1,20}[)\]])?) ?[:=]+ ?"
    r"(\d{1,3}(?:[ '’]\d{3})+\b|\d[\d.,]*\d|\d)(?=[ :]?([^\W\d][\w/]*)?( \w+)?)"
)


def read_limits(instance: Instance, columns: Columns, titles: list[Row]) -> None:
    """From a column of one value, or a line such as "Capacity: 1.2 t"."""
    for line, cells in titles:
        text = ":".join(str(cell) for cell in cells if cell != "")
        for name, value, word, next_word in _STATEMENT.findall(text[:500]):
            if (role := headers.meaning_of(name) or headers.likely_meaning(name)) in headers.LIMITS:
                kinds = headers.KINDS[role]
                instance.limits[role] = columns.reader.read(value, line, name)
                unit = units.named(word + next_word, kinds) or units.named(word, kinds)
                if unit := unit or units.in_name(name, kinds):
                    instance.units[role] = unit
    blanks = dict.fromkeys(range(len(columns.rows)), math.nan)
    for role in filter(columns.__contains__, headers.LIMITS):
        values, unit = columns.amounts(role, blanks, infinite=True)
        for node in np.flatnonzero(~np.isnan(values)).tolist():
            value = float(values[node])
            if unit and (first := instance.units.setdefault(role, unit)).kind == unit.kind:
                value = units.converted(value, unit, first)
            if instance.limits.setdefault(role, value) != value:
                message = f"the workbench does not model a {role} that differs from row to row"
                raise columns.error(message, node, role)


def in_own_units(
    instance: Instance, arguments: Mapping[str, Any], distance: Unit | None
) -> dict[str, Any]:
    """The file's limits under the user's: loads as the demand counts, lengths as the distances."""
    origin, limits = instance.origin, instance.limits | dict(arguments)
    pace = distance and Unit(f"{distance.symbol}/h", "speed", distance.size)
    targets = {"capacity": instance.units.get("demand"), "speed": pace}
    for role, written in limits.items():
        if role not in headers.KINDS:
            continue
        if role == "capacity" and instance.loads[1:]:
            limits[role] = _capacities(instance, written)
            continue
        value, unit = parsed(role, written, headers.KINDS[role])
        unit = unit if role in arguments else instance.units.get(role)
        target = targets.get(role, distance if headers.KINDS[role] else None)
        limits[role], what = value, "demand" if role == "capacity" else "distance"
        if not isinstance(value, int | float) or not math.isfinite(value):
            continue
        if unit and target and {unit.kind, target.kind} == {"pallets", "pieces"}:
            origin.note(f"the {role} in {unit.symbol} is taken to count {target.symbol}")
        elif unit and target:
            try:
                limits[role] = units.converted(value, unit, target)
            except InputError as fault:
                raise origin.error(f"the {role} does not suit the {what}: {fault}") from None
            same = f", or {limits[role]:.10g} {target.symbol}" * (unit.size != target.size)
            origin.remark(f"the {role} is {value:.10g} {unit.symbol}{same}")
        elif unit and role != "speed" and what in {*instance.vectors, "distance"}:
            origin.note(f"the {what} has no unit, and is taken to be in {unit.symbol}")
        elif unit and role == "speed":
            length = units.named("mi" if unit.symbol == "mph" else unit.symbol.split("/")[0])
            if length and length.kind == "length":
                limits[role] = float(value * unit.size / length.size)
                origin.remark(f"the speed is in {unit.symbol}, so distances are in {length.symbol}")
        elif target:
            is_odd = instance.units.get(role, target).size != target.size
            is_slow = role == "speed" and target.size < 0.01
            tell = origin.note if is_odd or is_slow else origin.remark
            tell(f"the {role} is taken as {value:.10g} {target.symbol}")
    return limits


def _capacities(instance: Instance, written: Any) -> Any:
    """One for each load, in their order."""
    loads, limits = instance.loads, []
    if isinstance(written, float) and written == math.inf:
        return written
    if np.ndim(written) != 1 or len(written) != len(loads):
        raise instance.origin.error(f"there are {len(loads)} loads, so give as many capacities")
    for each, load in zip(written, loads, strict=True):
        value, unit = parsed("capacity", each, units.LOAD)
        try:
            limits.append(units.converted(value, unit, load.unit) if unit and load.unit else value)
        except InputError as fault:
            raise instance.origin.error(f"{each!r} cannot limit {load.header!r}: {fault}") from None
        if load.header:
            instance.origin.remark(f"the capacity for {load.header!r} is {limits[-1]}")
    return limits


def parsed(role: str, written: Any, kinds: Collection[str]) -> tuple[Any, Unit | None]:
    """An argument such as "1.2 t"."""
    if not isinstance(written, str):
        return (written.item() if isinstance(written, np.generic) else written), None
    number, unit = units.split(written.strip(), kinds)
    reader = Numbers(Origin(role), [number])
    return reader.read(number, None, "", infinite=True), unit
