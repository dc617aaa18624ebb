"""The vehicles of a VRPLIB file: a line for each, as for PyVRP, or a column for each kind."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.inputs.checked import MOST_CUSTOMERS
from workbench.reading.instance import Instance
from workbench.reading.kinds import COST, Amount, Charge, Kind, merged
from workbench.reading.mixed_fleets import UNROUNDED
from workbench.reading.records import Records
from workbench.reading.sections import Sections
from workbench.reading.text import Row

_LIMITS = {"VEHICLES_MAX_DURATION": "max_duration", "VEHICLES_MAX_DISTANCE": "max_length"}
_FIXED, _RATE = "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST"
_DEPOT, _ALLOWED = "VEHICLES_DEPOT", "VEHICLES_ALLOWED_CLIENTS"
#: Those of Pessoa, Sadykov and Uchoa (2018).
_BY_KIND = "CAPACITIES", "FIXED_COSTS", "VARIABLE_COSTS", "NUMBER_OF_VEHICLES"
#: Each holds for all the vehicles.
KEYS = {*_LIMITS, _FIXED, _RATE, "VEHICLE_KINDS"}
SECTIONS = {*_LIMITS, _FIXED, _RATE, _DEPOT, _ALLOWED, "CAPACITY", *_BY_KIND}


def read_fleet(instance: Instance, file: Sections, records: Records) -> None:
    """It leaves the fleet empty where CAPACITY and VEHICLES say it all."""
    is_open, depots = file.word("TYPE") == "OVRP", instance.depots
    if "VEHICLE_KINDS" in file.keys or file.sections.keys() & {*_BY_KIND}:
        kinds, instance.convention = _by_kind(instance, file, records), UNROUNDED
    elif file.sections.keys() & SECTIONS:
        kinds = _by_vehicle(instance, file, records)
    elif is_open or file.keys.keys() & KEYS:
        names = [f"depot {instance.ids[depot]}" if depots[1:] else "vehicle" for depot in depots]
        kinds = [Kind(name, start=depot) for name, depot in zip(names, depots, strict=True)]
        kinds = [_with_numbers(kind, _keys(file, records)) for kind in kinds]
    else:
        return
    instance.fleet = [replace(kind, end="open") if is_open else kind for kind in kinds]


def _keys(file: Sections, records: Records) -> dict[str, float]:
    return {key: records.row(file.keys[key], [key])[0] for key in KEYS if key in file.keys}


def _with_numbers(kind: Kind, numbers: dict[str, float]) -> Kind:
    limits = {field: Amount(numbers[key]) for key, field in _LIMITS.items() if key in numbers}
    charge = Charge(numbers.get(_FIXED, 0), numbers.get(_RATE, 1))
    return replace(
        kind, limits=limits, charges={COST: charge} if {_FIXED, _RATE} & {*numbers} else {}
    )


def _by_kind(instance: Instance, file: Sections, records: Records) -> list[Kind]:
    line = file.line("VEHICLE_KINDS")
    count = records.reader.whole(file.word("VEHICLE_KINDS"), line, "VEHICLE_KINDS")
    if not 0 < count <= MOST_CUSTOMERS:
        raise file.origin.error(f"there must be 1 to {MOST_CUSTOMERS}", line, "VEHICLE_KINDS")
    for name in sorted(SECTIONS.difference(_BY_KIND).intersection([*file.sections, *file.keys])):
        raise file.origin.error(f"{name} cannot be combined with this", line, "VEHICLE_KINDS")
    if instance.further_depots:
        raise file.origin.error(
            "these kinds do not say which depot is theirs", line, "VEHICLE_KINDS"
        )
    columns = []
    for name in _BY_KIND:
        row = Row(
            file.rows(name)[0].line if file.rows(name) else line,
            [c for r in file.rows(name) for c in r.cells],
        )
        columns.append(records.row(row, ["vehicles" if name == _BY_KIND[-1] else name] * count))
    return [
        Kind(
            f"kind {at}",
            int(most),
            instance.depot,
            capacity=(Amount(capacity),),
            charges={COST: Charge(*charge)},
        )  # type: ignore[arg-type]
        for at, (capacity, *charge, most) in enumerate(zip(*columns, strict=True), 1)
    ]


def _by_vehicle(instance: Instance, file: Sections, records: Records) -> list[Kind]:
    origin, present = file.origin, sorted(file.sections.keys() & SECTIONS)
    count = int(instance.limits.pop("vehicles", len(file.rows(present[0]))))
    lines = {name: _in_order(file, records, name, count) for name in present}
    depots = instance.depots
    if depots[1:] and _DEPOT not in lines:
        file.rows(_DEPOT)

    def nodes(row: Row, name: str, among: Sequence[int], what: str) -> list[int]:
        known = {instance.ids[node]: node for node in among}
        labels = [records.reader.whole(cell, row.line, f"{name}_SECTION") for cell in row.cells]
        for label in (label for label in labels if label not in known):
            raise origin.error(f"node {label} is not {what}", row.line, f"{name}_SECTION")
        return [known[label] for label in labels]

    vehicles, customers = [], [node for node in range(len(instance.ids)) if node not in depots]
    for at in range(count):
        own, kind = {name: rows[at] for name, rows in lines.items()}, Kind("", start=depots[0])
        if row := own.pop(_ALLOWED, None):
            kind = replace(
                kind, serves=tuple(sorted(nodes(row, _ALLOWED, customers, "a customer")))
            )
        if row := own.pop("CAPACITY", None):
            loads = records.row(row, ["capacity"] * max(len(instance.loads), 1))
            kind = replace(kind, capacity=tuple(map(Amount, loads)))
        numbers = {name: records.row(row, [f"{name}_SECTION"])[0] for name, row in own.items()}
        if _DEPOT in own:
            kind = replace(kind, start=nodes(own[_DEPOT], _DEPOT, depots, "a depot")[0])
        vehicles.append(_with_numbers(kind, _keys(file, records) | numbers))
    return [
        replace(g[0], name=f"kind {k}", count=len(g)) for k, g in enumerate(merged(vehicles), 1)
    ]


def _in_order(file: Sections, records: Records, name: str, count: int) -> list[Row]:
    """A section's rows by the number of their vehicle, and without it."""
    rows, field = file.rows(name), f"{name}_SECTION"
    records.require_count(rows, max(count, 1), f"rows of {field}", file.sections[name][0])
    numbered = {records.reader.whole(row.cells[0], row.line, field): row for row in rows}
    for number in (number for number in range(1, count + 1) if number not in numbered):
        raise file.origin.error(f"vehicle {number} has no row", file.sections[name][0], field)
    return [Row(numbered[k].line, numbered[k].cells[1:]) for k in range(1, count + 1)]
