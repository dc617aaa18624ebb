"""PyVRP's `ProblemData`. What it holds and the workbench does not model is refused."""

from typing import Any

import numpy as np

from workbench.core.arrays import Floats
from workbench.reading.instance import Instance
from workbench.reading.kinds import COST, Amount, Charge, Kind
from workbench.reading.text import Origin

_UNLIMITED = 2**44  # PyVRP's MAX_VALUE: from here on, it means no limit, or no arc


def is_problem_data(source: Any) -> bool:
    kind = type(source)
    return kind.__module__.startswith("pyvrp") and kind.__name__ in ("ProblemData", "Model")


def read_problem_data(source: Any) -> Instance:
    """The depots come first and then the clients, numbered from 0 unless all have names."""
    origin, data = Origin("PyVRP's data"), source.data() if hasattr(source, "data") else source
    if not hasattr(data, "locations"):
        raise origin.error("this needs PyVRP 0.14 or later")
    depots, clients, types = data.depots(), data.clients(), data.vehicle_types()
    _refuse_unmodelled(data, origin)
    nodes = [*depots, *clients]
    origin.require_size(len(nodes) - 1 if clients else 0)
    names, places = [node.name for node in nodes], [node.location for node in nodes]
    are_named = all(names) and len(set(names)) == len(names)
    instance = Instance(origin, "", names if are_named else list(range(len(nodes))))
    instance.further_depots = range(1, len(depots))
    points = np.array([(each.x, each.y) for each in data.locations()], float)[places]
    instance.coordinates = points if np.ptp(points, axis=0).any() else None
    profiles = [
        (_numbers(distance)[np.ix_(places, places)], _numbers(duration)[np.ix_(places, places)])
        for distance, duration in zip(
            data.distance_matrices(), data.duration_matrices(), strict=True
        )
    ]
    instance.matrices["distance"], instance.travel = profiles[0]
    for name, field in (("ready", "tw_early"), ("due", "tw_late"), ("service", "service_duration")):
        instance.vectors[name] = _numbers([getattr(node, field) for node in nodes])
    if data.num_load_dimensions:
        loads = np.array([np.add(each.delivery, each.pickup) for each in clients], float)
        instance.vectors["demand"] = np.pad(loads, ((len(depots), 0), (0, 0)))
    if not all(client.required for client in clients):
        instance.vectors["profit"] = _numbers([getattr(node, "prize", 0) for node in nodes])
        instance.vectors["mandatory"] = _numbers([getattr(node, "required", 0) for node in nodes])
    has_charges = any(each.fixed_cost or each.unit_distance_cost != 1 for each in types)
    for at, own in enumerate(types):
        # PyVRP counts the loading at the depot as part of the shift, and we start after it.
        loading = depots[own.start_depot].service_duration
        limits = {
            "earliest": own.tw_early and own.tw_early + loading,
            "latest": own.tw_late,
            "max_duration": own.shift_duration - loading * (own.shift_duration < _UNLIMITED),
            "max_length": own.max_distance,
        }
        is_named = own.name and [each.name for each in types].count(own.name) == 1
        kind = Kind(
            name=own.name if is_named else f"kind {at}",
            count=own.num_available,
            start=own.start_depot,
            end=own.end_depot,
            capacity=tuple(map(Amount, _numbers(own.capacity).tolist())),
            limits={
                name: Amount(value)
                for name, value in limits.items()
                if value < _UNLIMITED and (value or name != "earliest")
            },
            charges={COST: Charge(own.fixed_cost, own.unit_distance_cost)} if has_charges else {},
            matrices=profiles[own.profile] if own.profile else (),
        )
        instance.fleet.append(kind)
    return instance


def _numbers(values: Any) -> Floats:
    return np.where(np.asarray(values) >= _UNLIMITED, np.inf, values).astype(float)


def _refuse_unmodelled(data: Any, origin: Origin) -> None:
    if data.num_shipments or data.num_groups:
        raise origin.unmodelled("shipments" if data.num_shipments else "groups of clients")
    for load in range(data.num_load_dimensions):
        if all(
            any(getattr(c, way)[load] for c in data.clients()) for way in ("delivery", "pickup")
        ):
            raise origin.unmodelled("pickups together with deliveries")
    for at, client in enumerate(data.clients()):
        if client.release_time:
            raise origin.unmodelled("release times", field=f"client {at}")
    for at, own in enumerate(data.vehicle_types()):
        used = {
            "unit_duration_cost": own.unit_duration_cost,
            "start_late": own.start_late < own.tw_late,
            "initial_load": any(own.initial_load),
            "reload_depots": own.reload_depots and own.max_reloads,
            "max_overtime": own.max_overtime,
        }
        for name in filter(used.get, used):
            raise origin.unmodelled(name, field=f"vehicle type {own.name or at!r}")
