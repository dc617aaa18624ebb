"""Each kind of vehicle as the labeling sees it. A limit that cannot bind is left out."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Ints, Mask
from workbench.labeling.limited.limits import Limits, least_use
from workbench.labeling.network import (
    NEVER,
    Network,
    limit_as_clock,
    network_of,
    stops_as_clock,
    tightened,
)
from workbench.network.fleets.fleet import LATENESS, Fleet
from workbench.network.graph import Graph

Clock = tuple[Ints, Ints, Ints]
#: What each arc uses, and the cap.
Sum = tuple[Ints, int]


class Rules(NamedTuple):
    """What limits the routes of one kind. Its clock starts at 0, at the first departure."""

    allowed: Mask
    clock: Clock | None
    sums: dict[str, Sum]  # the tightest first
    max_duration: int | None  # only where the departure must be chosen
    last_departure: int
    promised: Ints | None

    @property
    def is_plain(self) -> bool:
        """Whether a clock and one load say it all."""
        resources = len(self.sums) + (self.clock is not None)
        return resources <= 2 and self.max_duration is None and self.promised is None


def rules_of(fleet: Fleet, kind: int) -> Rules:
    own, allowed, travel = fleet.kinds[kind], fleet.allowed[kind], fleet.travel[kind]
    longest = int(own["max_duration"])
    start = max(int(own["first_departure"]), int(own["opens"]) - longest)
    ready = np.append(0, np.maximum(fleet.ready[1:] - start, 0))
    never_late = int(ready.max() + _most(travel, allowed))
    horizon = min(int(own["closes"]) - start, never_late)
    if not ready.any():  # nobody waits, so the duration is the clock
        horizon = min(horizon, longest)
    if horizon < 0 or start > own["last_departure"] or own["opens"] > own["closes"]:
        allowed, horizon = np.zeros_like(allowed), 0
    due = np.append(horizon, np.minimum(fleet.due[1:] - start, horizon))
    promised = np.append(NEVER, fleet.promised[1:] - start) if fleet.second == LATENESS else None
    has_clock = promised is not None or longest < horizon or due.min() < never_late
    last = min(int(own["last_departure"]) - start, horizon)
    return Rules(
        allowed,
        (travel, ready, due) if has_clock else None,
        _sums(fleet, allowed, fleet.capacity[kind], (fleet.length[kind], int(own["max_length"]))),
        longest if longest < horizon else None,
        last,
        promised,
    )


def kind_graph(fleet: Fleet, kind: int) -> tuple[Graph, Limits | None]:
    """The kind's graph. If that holds only some of its rules, also the limits that hold all."""
    rules = rules_of(fleet, kind)
    nodes, sums = len(rules.allowed), list(rules.sums.values())
    network, sums = _network(nodes, rules.clock, sums)
    costs, allowed = (
        np.where(rules.allowed[..., None], fleet.costs[kind], 0).astype(np.int64),
        rules.allowed,
    )
    if length := rules.sums.get("length"):
        allowed = _within(*length, allowed)
    if rules.max_duration is not None:
        allowed = _within(network.travel, rules.max_duration, allowed)
    graph = Graph(network, allowed, np.ascontiguousarray(costs.transpose(2, 0, 1)))
    if rules.is_plain:
        return graph, None
    horizon, has_duration = int(network.due[0]), rules.max_duration is not None
    longest = rules.max_duration or 0
    caps = np.array([horizon, longest, horizon + longest, *(cap for _, cap in sums)], np.int64)
    narrow, _ = tightened(network, allowed)
    return graph, Limits(
        travel=np.ascontiguousarray(network.travel),
        ready=narrow.ready,
        due=narrow.due,
        use=np.ascontiguousarray(
            np.dstack([np.zeros((nodes, nodes, 0), np.int64), *(u for u, _ in sums)])
        ),
        caps=caps,
        most=np.tile(caps, (nodes, 1)),
        first_hurry=(horizon - max(rules.last_departure, 0)) * has_duration,
        has_duration=has_duration,
        promised=np.full(nodes, NEVER) if rules.promised is None else rules.promised,
        is_soft=rules.promised is not None,
    )


def relaxed_graph(fleet: Fleet) -> Graph:
    """One kind that can drive every route of the fleet, and for no more. Its clock starts at 0."""
    allowed, kinds = fleet.allowed, fleet.kinds
    anywhere = np.asarray(allowed.any(axis=0))

    def least(values: np.ndarray) -> Ints:
        return np.where(anywhere, np.where(allowed, values, NEVER).min(axis=0), 0).astype(np.int64)

    widest = np.zeros(1, kinds.dtype)
    for field in ("last_departure", "closes", "max_length", "max_duration"):
        widest[field] = kinds[field].max()
    widest["first_departure"] = kinds["first_departure"].min()
    costs = np.stack([least(fleet.costs[..., k]) for k in range(2)], axis=2)
    one = fleet._replace(
        kinds=widest,
        costs=np.where(anywhere[..., None], costs, np.inf)[None],
        length=least(fleet.length)[None],
        travel=least(fleet.travel)[None],
        capacity=fleet.capacity.max(axis=0)[None],
    )
    return kind_graph(one, 0)[0]


def _within(use: Ints, cap: int, allowed: Mask) -> Mask:
    """The arcs that some route can have under this cap."""
    return allowed & (least_use(use, allowed)[:, None] + use + least_use(use.T, allowed.T) <= cap)


def _most(use: Ints, allowed: Mask) -> int:
    """No route uses more."""
    return int((use * allowed).max(axis=1).sum())


def _sums(fleet: Fleet, allowed: Mask, capacity: Ints, length: Sum) -> dict[str, Sum]:
    loads = [f"cargo{load or ''}" for load in (0, *range(2, len(capacity)))]
    names = [*loads[: len(capacity) - 1], "stops"]
    sums = {"length": length}
    for name, amounts, cap in zip(names, fleet.amounts.T, capacity.tolist(), strict=True):
        sums[name] = np.tile(amounts, (len(allowed), 1)), cap
    # What a visit uses at the least, for the order; and at the most, to see if it can bind.
    totals = {name: (use * allowed).max(axis=0).sum() for name, (use, _) in sums.items()}
    binding = [name for name, (_, cap) in sums.items() if cap < totals[name]]

    def routes_needed(name: str) -> float:
        use, cap = sums[name]
        return float(np.where(allowed, use, cap).min(axis=0).sum() / max(cap, 1))

    return {name: sums[name] for name in sorted(binding, key=routes_needed, reverse=True)}


def _network(nodes: int, clock: Clock | None, sums: list[Sum]) -> tuple[Network, list[Sum]]:
    """With the first sum as its load; and all the sums that its clock does not stand for."""
    if clock is None:
        clock = limit_as_clock(*sums[0]) if sums else stops_as_clock(nodes, nodes - 1)
        sums = sums[1:]
    return network_of(nodes, clock, sums[0] if sums else None), sums
