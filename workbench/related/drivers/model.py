"""Bus and driver scheduling as a compact MIP: a path in the network for each piece of each driver.

    min Σ_dt has_type[d, t]

    flow[d, p, m]    a piece that makes move m opens with it or arrives by an arc, and closes with
                     it or leaves by an arc
    once[task]       the moves that do a task are made once in all
    stock[h]         by time h, no more buses have left the lot than have come to it
    night            as many leave it as come

A piece begins when its opening move does, and ends with its closing move, so each rule of a duty
type is linear in those two choices. The drivers are interchangeable, which keeps the bound weak.
"""

from collections.abc import Hashable

import numpy as np
import pyomo.environ as pyo

from workbench.colgen.formulation import Expression, Model
from workbench.core.arrays import Mask
from workbench.related.drivers.data import DriverSchedulingData
from workbench.related.drivers.network import FROM_GARAGE, Network


def compact(problem: DriverSchedulingData) -> Model:
    network, m = problem._network, pyo.ConcreteModel("bus and driver scheduling")
    moves = np.flatnonzero(network.exists).tolist()
    arcs = zip(network.tails.tolist(), network.heads.tolist(), strict=True)
    m.OBJECTIVES = pyo.Set(initialize=[1, 2])
    m.DRIVERS = pyo.Set(initialize=range(max(network.most_duties(), 1)))
    m.PIECES = pyo.Set(initialize=[1, 2])
    m.TYPES = pyo.Set(initialize=range(len(network.limits)))
    m.MOVES = pyo.Set(initialize=moves)
    m.OPENERS = pyo.Set(initialize=[k for k in moves if network.opens[k]])
    m.CLOSERS = pyo.Set(initialize=[k for k in moves if network.closes[k]])
    m.ARCS = pyo.Set(dimen=2, initialize=[arc for arc in arcs if network.exists[list(arc)].all()])

    m.has_type = pyo.Var(m.DRIVERS, m.TYPES, domain=pyo.Binary)
    m.makes = pyo.Var(m.DRIVERS, m.PIECES, m.MOVES, domain=pyo.Binary)
    m.opens = pyo.Var(m.DRIVERS, m.PIECES, m.OPENERS, domain=pyo.Binary)
    m.closes = pyo.Var(m.DRIVERS, m.PIECES, m.CLOSERS, domain=pyo.Binary)
    m.follows = pyo.Var(m.DRIVERS, m.PIECES, m.ARCS, domain=pyo.Binary)
    _add_paths(m)
    _add_rules(m, network)
    _add_buses(m, network)
    return m


def _add_paths(m: Model) -> None:
    entering: dict[int, list[tuple[int, int]]] = {move: [] for move in m.MOVES}
    leaving: dict[int, list[tuple[int, int]]] = {move: [] for move in m.MOVES}
    for tail, head in m.ARCS:
        entering[head].append((tail, head))
        leaving[tail].append((tail, head))

    @m.Constraint(m.DRIVERS, m.PIECES, m.MOVES)
    def flow_in(m: Model, d: int, p: int, move: int) -> Expression:
        opens = m.opens[d, p, move] if move in m.OPENERS else 0
        return m.makes[d, p, move] == opens + sum(m.follows[d, p, arc] for arc in entering[move])

    @m.Constraint(m.DRIVERS, m.PIECES, m.MOVES)
    def flow_out(m: Model, d: int, p: int, move: int) -> Expression:
        closes = m.closes[d, p, move] if move in m.CLOSERS else 0
        return m.makes[d, p, move] == closes + sum(m.follows[d, p, arc] for arc in leaving[move])


def _add_rules(m: Model, network: Network) -> None:
    def limit(d: int, name: str, pieces: tuple[int, ...] = (1, 2)) -> Expression:
        """That of the driver's type, if it has so many pieces, and else 0."""
        typed = ((m.has_type[d, t], each) for t, each in enumerate(network.limits))
        return sum(has * getattr(each, name) for has, each in typed if each.pieces in pieces)

    @m.Expression(m.DRIVERS, m.PIECES)
    def works(m: Model, d: int, p: int) -> Expression:
        return sum(m.has_type[d, t] for t in m.TYPES if network.limits[t].pieces >= p)

    @m.Expression(m.DRIVERS, m.PIECES)
    def begin(m: Model, d: int, p: int) -> Expression:
        return sum(int(network.begin[move]) * m.opens[d, p, move] for move in m.OPENERS)

    @m.Expression(m.DRIVERS, m.PIECES)
    def end(m: Model, d: int, p: int) -> Expression:
        return sum(int(network.end[move]) * m.closes[d, p, move] for move in m.CLOSERS)

    m.order = pyo.Constraint(
        m.DRIVERS, rule=lambda m, d: m.works[d, 1] <= (m.works[d - 1, 1] if d else 1)
    )
    for name in ("one_path", "piece", "work", "window", "spread", "rest"):
        m.add_component(name, pyo.ConstraintList())
    for d in m.DRIVERS:
        for p, having in ((1, (1, 2)), (2, (2,))):
            m.one_path.add(sum(m.opens[d, p, move] for move in m.OPENERS) == m.works[d, p])
            m.piece.add(m.end[d, p] - m.begin[d, p] >= limit(d, "shortest", having))
            m.piece.add(m.end[d, p] - m.begin[d, p] <= limit(d, "longest", having))
            m.window.add(m.end[d, p] <= limit(d, "latest"))
            m.spread.add(m.end[d, p] - m.begin[d, 1] <= limit(d, "spread"))
        work = sum(m.end[d, p] - m.begin[d, p] for p in m.PIECES)
        m.work.add(work >= limit(d, "least_work"))
        m.work.add(work <= limit(d, "most_work"))
        m.window.add(m.begin[d, 1] >= limit(d, "earliest"))
        m.rest.add(m.end[d, 1] >= limit(d, "break_from", (2,)))
        m.rest.add(m.begin[d, 2] <= limit(d, "break_until", (2,)))
        m.rest.add(m.begin[d, 2] - m.end[d, 1] >= limit(d, "gap", (2,)) - limit(d, "latest", (1,)))


def _add_buses(m: Model, network: Network) -> None:
    def made(which: Mask) -> Expression:
        moves = np.flatnonzero(which & network.exists).tolist()
        return sum(m.makes[d, p, move] for d in m.DRIVERS for p in m.PIECES for move in moves)

    @m.Constraint(range(network.tasks))
    def once(m: Model, task: int) -> Expression:
        total = made(network.task == task)
        return pyo.Constraint.Infeasible if isinstance(total, int) else total == 1

    leaves, parks = network.lot_runs()

    @m.Constraint(np.unique(network.begin[leaves]).tolist())
    def stock(m: Model, h: int) -> Expression:
        return made(leaves & (network.begin <= h)) <= made(parks & (network.end <= h))

    if leaves.any():
        m.night = pyo.Constraint(expr=made(leaves) == made(parks))

    drivers, blocks = sum(m.has_type.values()), made(network.kind == FROM_GARAGE)
    m.cost = pyo.Expression(m.OBJECTIVES, initialize={1: drivers, 2: blocks})


def routes_of(problem: DriverSchedulingData, m: Model) -> list[list[Hashable]]:
    made = (
        [move for p in m.PIECES for move in m.MOVES if m.makes[d, p, move].value > 0.5]
        for d in m.DRIVERS
    )
    return [problem._label(moves) for moves in made if moves]
