"""From what a file holds and what the user chose, to a problem."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from workbench.core.arrays import Floats
from workbench.core.errors import InputError
from workbench.inputs import checked
from workbench.inputs.rounding import Rounding
from workbench.problems.base import Problem
from workbench.problems.covering.problem import Covering
from workbench.problems.orienteering.problem import Orienteering
from workbench.problems.partitioning.problem import Partitioning
from workbench.problems.routing.problem import Routing
from workbench.problems.sites import Places, Sites
from workbench.reading import fleets
from workbench.reading.costs import WORDS, Costs
from workbench.reading.headers import is_naming
from workbench.reading.instance import Instance, Ready
from workbench.reading.limits import in_own_units
from workbench.reading.roles import remedy

_CLASSES: dict[str, Any] = {
    kind._kind: kind for kind in (Routing, Orienteering, Covering, Partitioning)
}
_LIMITS = {
    "routing": {"capacity", "vehicles", "fleet", "max_late"},
    "orienteering": {"capacity", "vehicles", "fleet"},
    "covering": {"radius", "max_stops", "max_length"},
    "partitioning": set(),
}
_EXACT_DECIMALS = 6
_WEEK, _LONG_DRIVE = 7 * 1440, 240  # minutes


@dataclass(frozen=True)
class Choices:
    """The arguments of `load` that shape the problem. None leaves a matter to the file."""

    limits: dict[str, Any] = field(default_factory=dict)
    customers: int | None = None
    objectives: Sequence[str] | str | None = None
    rounding: str | None = None
    decimals: int | None = None

    def rule(self, default: Rounding) -> Rounding:
        decimals = default.decimals if self.decimals is None else self.decimals
        rule = Rounding(self.rounding or default.rule, decimals)
        return default if astuple(rule) == astuple(default) else rule


def build(found: Instance | Ready, choices: Choices) -> Problem:
    if isinstance(found, Ready):
        return _build_ready(found, choices)
    instance = _depot_first(found, choices.customers)
    costs = Costs(instance, choices.rule(instance.convention), choices.rule(Rounding()))
    limits = in_own_units(instance, choices.limits, costs.unit("distance"))
    speed = limits.pop("speed", None)
    if instance.roles:
        if instance.further_depots or instance.fleet:
            raise instance.origin.unmodelled("several depots, or a fleet, in covering tours")
        kind, arguments = "covering", _covering(instance, costs, choices.objectives)
    else:
        kind, arguments = _routes(instance, costs, choices, speed, limits)
    # Demands and windows are the user's own figures: fewer decimals for costs do not blur them.
    rule = choices.rule(Rounding())
    arguments |= {"rounding": rule.rule, "decimals": max(rule.decimals, _EXACT_DECIMALS)}
    try:
        problem = _construct(kind, arguments | {"name": instance.name}, limits)
    except InputError as error:
        raise instance.origin.error(str(error)) from None
    if rules := [*costs.rules, *[problem.rounding] * (problem.rounding != "exact")]:
        problem.rounding = "; ".join(dict.fromkeys(rules))
    for name in instance.matrices if instance.understood else ():
        unit = instance.units.get(name)
        use = ", and gives the travel times" * (name == costs.name(costs.timer or ""))
        instance.origin.remark(
            f"the matrix {name!r} is {f'in {unit.symbol}' if unit else 'read'}{use}"
        )
    if instance.understood:
        if all(role != "id" for _, role, _ in instance.understood.columns):
            for name in list(filter(is_naming, instance.labels))[:1]:
                instead = remedy({name: "id"})
                instance.origin.remark(f"the stops are numbered from 0; to name them: {instead}")
        problem._understood = replace(instance.understood, notes=tuple(instance.origin.notes))
    if isinstance(problem, Places):
        problem._is_geographic = instance.is_geographic
    if isinstance(problem, Sites):
        problem._seconds_per_unit = instance.seconds_per_unit
    return problem


def _build_ready(found: Ready, choices: Choices) -> Problem:
    for option in ("customers", "objectives"):
        if getattr(choices, option) is not None:
            raise InputError(f"{option} cannot be chosen for {found.arguments['name']}")
    rule = choices.rule(Rounding())
    rounding = {"rounding": rule.rule, "decimals": rule.decimals}
    replaced = {"capacity": None, "vehicles": None} if "fleet" in choices.limits else {}
    replaced = {name: None for name in replaced if name in found.arguments}
    return _construct(found.kind, found.arguments | replaced | rounding, choices.limits)


def _construct(kind: str, arguments: dict[str, Any], limits: Mapping[str, Any]) -> Problem:
    given = {name: None if _is_unlimited(value) else value for name, value in limits.items()}
    for name, value in given.items():
        if name not in _LIMITS[kind] and value is not None:
            raise InputError(f"the workbench does not model {name} in this {kind} problem")
    return _CLASSES[kind](**arguments | {n: v for n, v in given.items() if n in _LIMITS[kind]})


def _is_unlimited(value: Any) -> bool:
    return isinstance(value, float) and value == math.inf


def _depot_first(instance: Instance, customers: int | None) -> Instance:
    used = {node for kind in instance.fleet for node in kind.depots} or instance.depots
    for idle in (depot for depot in instance.depots if depot not in used):
        instance.origin.note(f"the depot {instance.ids[idle]!r} has no vehicle, and is left out")
    depots = {*instance.depots, *instance.left_out}
    others = [node for node in range(len(instance.ids)) if node not in depots]
    count = checked.count("customers", customers)
    if count and count > len(others):
        raise instance.origin.error(f"there are {len(others)} customers, not {count}")
    return instance.select(
        [*(depot for depot in instance.depots if depot in used), *others[:count]]
    )


def _routes(
    instance: Instance, costs: Costs, choices: Choices, speed: Any, limits: dict[str, Any]
) -> tuple[str, dict[str, Any]]:
    origin, vectors = instance.origin, dict(instance.vectors)
    defaults = costs.meanings()
    if not defaults:
        raise origin.error(
            "there are no columns x, y (or lat, lon), and no matrix is given"
            + _advice(instance, "x", "y")
        )
    if instance.limits_length and (speed is not None or costs.timer):
        raise origin.unmodelled("a limit on a route's length together with travel times")
    if "fleet" in limits:
        _keep_the_depots(instance, limits, choices.limits)
    kinds = [] if "fleet" in limits else fleets.kinds_of(instance, limits, choices.limits)
    if speed is None and kinds and all("speed" in kind.limits for kind in kinds):
        speed = fleets.Converter(instance, costs, None).pace(kinds[0].limits["speed"])
    if speed is not None and costs.has_given_times:
        origin.note("the speed is not used, since there is a matrix of times")
    elif speed is not None:
        costs.add_time(speed)
    first, second = _objectives(choices.objectives, [*costs.charged] or defaults, costs, vectors)
    arguments: dict[str, Any] = {"ids": instance.ids, "coordinates": instance.coordinates}
    arguments["objectives"] = [costs.name(first), costs.name(second)]
    late = [fleets.time_of("max_late", limits["max_late"])] if "max_late" in limits else []
    fleets.agree_on_time(instance, costs, kinds, *late)
    written_unit = instance.time_unit
    is_timed = second == "longestshift" or any(map(fleets.is_timed, kinds))
    arguments |= _times(instance, costs, defaults[0], is_timed)
    converter = fleets.Converter(instance, costs, written_unit)
    try:
        if late:
            limits["max_late"] = converter.time(late[0])
        if kinds:
            limits["fleet"] = [converter.vehicle(kind, (first, second)) for kind in kinds]
    except InputError as error:
        raise origin.error(str(error)) from None
    capacity = limits.get("capacity")
    is_limited = capacity is not None or any(
        k.capacity is not None for k in limits.get("fleet", ())
    )
    if "demand" in vectors and vectors["demand"].any() and not is_limited:
        origin.note("there is demand but no capacity, so a vehicle carries any load")
    if capacity is not None and not _is_unlimited(capacity) and "demand" not in vectors:
        raise origin.error(
            "a capacity is given, but there is no column of demand" + _advice(instance, "demand")
        )
    if second == "profit":
        arguments |= {"costs": costs.matrix(first), "profit": vectors[second]}
        arguments["mandatory"] = np.flatnonzero(vectors.get("mandatory", []))
        return "orienteering", arguments | {"demand": vectors.get("demand") if is_limited else None}
    if "mandatory" in vectors:
        origin.note("the profit is no objective, so the optional customers are all served")
    words = ("vehicles", *WORDS)
    return "routing", arguments | {
        "costs": [
            costs.name(each) if each in words else costs.matrix(each) for each in (first, second)
        ],
        "demand": vectors.get("demand"),
    }


def _keep_the_depots(instance: Instance, limits: dict[str, Any], chosen: Mapping[str, Any]) -> None:
    """The user's own `Vehicle`s replace the file's. Their indices count the depots first."""
    for name in ("capacity", "vehicles", *fleets.ROUTE_LIMITS):
        if limits.pop(name, None) is not None and name in chosen:
            raise InputError(f"give {name} or a fleet, not both: each Vehicle has its own")
    used = {node for each in limits["fleet"] for node in (each.start, each._last)} - {None}
    if used != set(instance.depots):
        depots = ", ".join(f"{node} ({instance.ids[node]!r})" for node in instance.depots)
        raise instance.origin.error(
            f"the fleet must start or end at each depot, and nowhere else: {depots}"
        )


def _advice(instance: Instance, *roles: str) -> str:
    """How unused columns would get these roles."""
    unused = instance.spare
    if len(unused) < len(roles):
        return ""
    example = remedy(dict(zip(unused[-len(roles) :], roles, strict=True)))
    names = ", ".join(map(repr, unused))
    return f". The unused columns of numbers are {names}; name them as in {example}"


def _objectives(
    wanted: Any, defaults: list[str], costs: Costs, vectors: Mapping[str, Any]
) -> list[str]:
    has_profit = "profit" in vectors
    partner = "profit" if has_profit else "vehicles"
    if wanted is None:
        return [defaults[0], partner] if has_profit else [*defaults, partner][:2]
    names = wanted.split(",") if isinstance(wanted, str) else wanted
    if not isinstance(names, Sequence) or len(names) not in (1, 2):
        raise InputError(f"objectives must be one or two names, not {wanted!r}")
    matrices = [*costs.charged, *costs.meanings()]
    known = [*matrices, "vehicles", *["profit"] * has_profit, *WORDS]
    meanings = [costs.meaning(name) for name in names]
    for name, meaning in zip(names, meanings, strict=True):
        if meaning == "time" and meaning not in known:
            raise InputError(f"the objective {name!r} needs a speed, or a matrix called time")
        if meaning == "lateness" and "due" not in vectors:
            raise InputError(f"the objective {name!r} needs due times")
        if meaning not in known:
            near = "".join(f" Is it {each}?" for each in get_close_matches(meaning, known, 1))
            choices = ", ".join(map(costs.name, known))
            raise InputError(f"there is no objective {name!r}.{near} This data offers: {choices}")
    if len(meanings) == 1:
        meanings = [*meanings, partner] if meanings[0] in matrices else [defaults[0], *meanings]
    if meanings[0] == meanings[1] or not any(each in matrices for each in meanings):
        raise InputError(f"objectives must differ, and one must be a matrix, unlike {wanted!r}")
    return sorted(meanings, key=("profit", *WORDS).__contains__)


def _times(instance: Instance, costs: Costs, fallback: str, is_timed: bool) -> dict[str, Any]:
    """Travel, windows and service in one unit."""
    times = {
        key: each for key, each in instance.vectors.items() if key in ("ready", "due", "service")
    }
    origin, deadlines = instance.origin, times.get("due", np.array([np.inf]))
    latest = deadlines[np.isfinite(deadlines)].max(initial=-1)
    latest = max(latest, 0) if is_timed else latest
    if instance.travel is not None:
        times["travel"] = instance.travel
    elif costs.timer:
        unit = costs.unit(costs.timer)
        ratio = float(unit.size) / instance.time_unit if unit and instance.time_unit else 1
        times["travel"] = costs.travel() * ratio
        if costs.timer != "time" and latest >= 0:
            origin.note(f"{costs.name(costs.timer)} serves as the travel time")
        if not unit and instance.time_unit == 1 and np.median(times["travel"]) > _LONG_DRIVE:
            origin.note("travel times are taken to be in min; if not, name them 'time (s)'")
        is_odd = unit and (unit.size != 1 or 0 < latest <= 24 or latest > _WEEK)
        if unit and is_odd and "due" in times and latest >= 0 and not instance.time_unit:
            origin.note(
                f"the windows have no unit, and are taken to be in {unit.symbol} like the travel "
                "times; if not, write them like 08:30, or put (min) or (h) in their header"
            )
    else:
        if latest >= 0 and instance.needs_speed:
            origin.note("travel time is taken to equal distance; give a speed or a matrix of times")
        elif latest >= 0 and fallback != "distance":
            origin.note(f"{costs.name(fallback)} serves as the travel time")
        times["travel"] = costs.matrix(fallback)
    # A third of a minute is no decimal, but 20 seconds are.
    in_seconds = {key: each * 60 * (instance.time_unit or 1) for key, each in times.items()}
    if instance.time_unit and not _are_decimals(times) and _are_decimals(in_seconds):
        instance.origin.note("times are counted in seconds, to keep them exact")
        instance.time_unit = 1 / 60
        return {key: np.round(each, _EXACT_DECIMALS) for key, each in in_seconds.items()}
    return dict(times)


def _are_decimals(arrays: Mapping[str, Floats]) -> bool:
    return all(np.allclose(a, np.round(a, 5), rtol=1e-14, atol=0) for a in arrays.values())


def _covering(instance: Instance, costs: Costs, wanted: Any) -> dict[str, Any]:
    origin, roles = instance.origin, np.array(instance.roles)
    if wanted is not None:
        raise InputError("objectives cannot be chosen for covering tours: length against radius")
    for name, values in instance.vectors.items():
        if np.any(values[np.isfinite(values)]):
            raise origin.unmodelled(f"{name} in covering tours")
    sites, homes = np.flatnonzero(roles != "customer"), np.flatnonzero(roles == "customer")
    if "distance" not in costs or not len(homes):
        raise origin.error("covering tours need customers, and coordinates or a distance matrix")
    distance, points = costs.matrix("distance"), instance.coordinates
    return {
        "distance": distance[np.ix_(sites, sites)],
        "reach": distance[np.ix_(sites, homes)],
        "mandatory": np.flatnonzero(roles[sites] == "mandatory"),
        "ids": [instance.ids[node] for node in sites],
        "customer_ids": [instance.ids[node] for node in homes],
        "coordinates": None if points is None else points[sites],
        "customer_coordinates": None if points is None else points[homes],
    }
