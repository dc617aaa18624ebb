"""The method: a start from the merged depots, the root LP, a dive, and the tree."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from workbench.colgen.bound import NO_CAPS, Goal
from workbench.colgen.generation import Generator, LinearOptimum
from workbench.colgen.master import Answer
from workbench.colgen.record import Record
from workbench.colgen.steering import Box, Steering
from workbench.colgen.tree import WHOLE, Tree, bound_root, dive
from workbench.core.arrays import Floats
from workbench.core.columns import Columns
from workbench.problems.base import Watch
from workbench.related.depots.aggregation import aggregate
from workbench.related.depots.data import DepotOptions
from workbench.related.depots.flows import Flow, housed, least_fleet, merged_flow, rescheduled
from workbench.related.depots.network import Network
from workbench.related.depots.nodes import DepotNode, Search
from workbench.related.depots.pricer import ArcPricer, BlockPricer, SharedMaster
from workbench.related.depots.problem import DepotScheduling

_LONG_BLOCK = 7  # trips to a vehicle, beyond which arcs make the better columns
_BOX = 0.15  # of the empty running to a trip


class Start(NamedTuple):
    flow: Flow
    blocks: Columns  # of the plans made from it


def optimize(problem: DepotScheduling, record: Record, goal: Goal, options: DepotOptions) -> None:
    _search(problem._network(), record, goal, options, None)
    if options.method == "dive" and not record.is_settled(goal):
        record.deadline.expire("found by a dive, which proves nothing")


def _search(
    network: Network, record: Record, goal: Goal, options: DepotOptions, earlier: Search | None
) -> Search | None:
    """Return the search, whose blocks can start a goal nearby. Arcs do better afresh."""
    start = None if record.is_settled(goal) else _start(network, record, goal)
    if start is None or record.is_settled(goal):
        return earlier
    if earlier and not isinstance(earlier.pricer, ArcPricer):
        search, steering = replace(earlier, goal=goal, dives=0), Steering()
        search.generator.add(start.blocks)
    else:
        pricer, steering = _root(network, record, goal, options, start)
        generator = Generator(pricer, options.solver, record.deadline, master=SharedMaster)
        search = Search(record, goal, options, pricer, generator, network)
    root = DepotNode(search, network, steering)
    least = bound_root(record, goal, root)
    if options.dive != "none":
        dive(record, goal, root)
    if options.method == "exact":
        Tree(record, goal).search(root, least)
    return search


def front(network: Network, record: Record, options: DepotOptions) -> None:
    """The least empty running for each size of fleet, the smallest first."""
    ceiling, search, value = record.ledger.ceilings[1], None, math.inf
    fewest = min(least_fleet(network, record.deadline) or ceiling, ceiling)
    goals = [Goal((1, 0), (NO_CAPS[0], most)) for most in range(fewest - 1, ceiling)]
    # The merged depots' value is convex in the fleet: once a vehicle saves nothing, none will.
    record.phase, useful = "start", 1
    for goal in goals[1:]:
        if not (start := _start(network, record, goal)) or start.flow.value >= value:
            break
        useful, value = useful + 1, start.flow.value
    # The optimum without a cap shows where the front ends, which settles the goals beyond.
    record.phase = "epsilon"
    for goal in [*goals[:useful], Goal((1, 0)), *goals[useful:]]:
        search = _search(network, record, goal, options, search)


def relax(
    problem: DepotScheduling, record: Record, goal: Goal, options: DepotOptions, watch: Watch
) -> LinearOptimum:
    """The root LP over whole blocks."""
    network = problem._network()
    pricer, steering = BlockPricer(network, Columns.of([])), Steering()
    if start := _start(network, record, goal):
        pricer, steering = _root(network, record, goal, replace(options, columns="blocks"), start)
    show = watch(pricer)

    def observe(answer: Answer, columns: Columns, entering: Columns, is_exact: bool) -> None:
        # While the box holds the duals back, the master's value is no bound.
        is_bound = is_exact and answer.slack < WHOLE
        show(answer, network.labelled(columns), network.labelled(entering), is_bound)

    generator = Generator(
        pricer, options.solver, record.deadline, observe=observe, steering=lambda: steering
    )
    optimum = generator.solve(goal)
    return optimum._replace(columns=network.labelled(optimum.columns))


def warm_up(kind: type[DepotScheduling]) -> None:
    tiny, options = kind.generate(6, 2), DepotOptions(aggregation=True)
    relax(tiny, tiny._record(), Goal((1, 0)), options, lambda _: lambda *_: None)


def _start(network: Network, record: Record, goal: Goal) -> Start | None:
    """Enter the bound of the merged depots and plans made from it. None if there is no solution."""
    deadline, found = record.deadline, [Columns.of([])]
    with record.step("upper_bound", goal, "merged") as row:
        flow = merged_flow(network, goal.weights, goal.caps[1], deadline)
        if flow is None:
            record.close_up_to(goal, record.cutoff(goal))
            return None
        row["lb"], blocks, value = flow.value, housed(network, flow.chains, deadline), np.inf
        # Choose the depots for the chains and the chains for the depots in turn, while that helps.
        while blocks is not None and goal.value((plan := network.plan(blocks)).costs) < value:
            found.append(blocks)
            row["ub"] = value = goal.value(record.offer(plan, "merged").costs)
            blocks = _improved(network, blocks, goal, record)
    record.close_up_to(goal, int(np.ceil(flow.value * (1 - 1e-12))) - 1)
    return Start(flow, Columns.join(found).distinct() if found[1:] else found[0])


def _improved(network: Network, blocks: Columns, goal: Goal, record: Record) -> Columns | None:
    depot_of = np.zeros(network.home, np.int64)
    for block in blocks:
        depot_of[block.rows[:-1]] = block.rows[-1] - network.home
    # A cap on the fleet is kept by never giving a depot more vehicles than it has now.
    used = np.bincount(blocks.rows.max(axis=1) - network.home, minlength=len(network.fleet))
    within = network if goal.caps == NO_CAPS else replace(network, fleet=tuple(used.tolist()))
    if (better := rescheduled(within, depot_of, goal.weights, record.deadline)) is None:
        return None
    return housed(network, [block.rows[:-1] for block in better], record.deadline)


def _root(
    network: Network, record: Record, goal: Goal, options: DepotOptions, start: Start
) -> tuple[BlockPricer, Steering]:
    flow, blocks = start
    of_depots = flow.fleet_dual if sum(network.fleet) <= goal.caps[1] else 0.0
    duals = np.append(flow.duals, [of_depots] * len(network.fleet))
    running = max(flow.value - goal.weights[1] * len(flow.chains), 0) / network.home
    width = max(_BOX * running, goal.weights[0] or _BOX * goal.weights[1])

    def steer(centre: Floats) -> Steering:
        return Box(centre, width) if options.stabilisation == "box" else Steering()

    steering = steer(duals)
    if options.aggregation:
        blocks, duals = aggregate(
            record, goal, network, flow.chains, blocks, duals, options.solver, steer
        )
        steering = Box(duals, width / 100)
    uses_arcs = options.columns == "arcs"
    if options.columns == "auto" and not options.aggregation:
        uses_arcs = network.home > _LONG_BLOCK * (least_fleet(network, record.deadline) or 0)
    if uses_arcs:
        return ArcPricer(network, blocks), Steering()
    return BlockPricer(network, blocks), steering
