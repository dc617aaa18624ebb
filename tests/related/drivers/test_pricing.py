"""Both pricers, against a list of every duty."""

import random
from itertools import pairwise

import numpy as np
import pytest

from tests.related.drivers.lines import duties, line
from workbench.core.deadline import Deadline
from workbench.related.drivers import network as moves
from workbench.related.drivers.labeling import LabelPricer
from workbench.related.drivers.pieces import PiecePricer
from workbench.related.drivers.search import duty_of

KINDS = {
    (0, "garage"): moves.FROM_GARAGE,
    (0, "lot"): moves.FROM_LOT,
    (0, "layover"): moves.FROM_LAYOVER,
    (1, ""): moves.FIRST,
    (2, ""): moves.SECOND,
    (3, "layover"): moves.TO_LAYOVER,
    (3, "garage"): moves.TO_GARAGE,
    (3, "lot"): moves.TO_LOT,
}


def coded(duty):
    return tuple(moves.MOVES * trip + KINDS[task, way] for trip, task, way in duty.steps)


def obeys(duty, forced, barred):
    steps = set(pairwise([None, *duty.tasks, None]))
    return not steps & set(barred) and all(
        (before == i) == (after == j) for i, j in forced for before, after in steps
    )


def successions(draw, every, count):
    """No two share a first or a second task. Many span a break."""
    chosen = {}
    for duty in draw.choices(every, k=count):
        steps = list(pairwise(duty.tasks)) or [(0, 1)]
        jumps = [(i, j) for i, j in steps if j != i + 1]
        before, after = draw.choice(jumps * 3 + steps)
        if after not in chosen.values():
            chosen[before] = after
    return tuple(chosen.items())


@pytest.mark.parametrize("kind", [PiecePricer, LabelPricer])
@pytest.mark.parametrize("seed", range(24))
def test_finds_the_least_reduced_cost_under_any_duals_and_decisions(kind, seed):
    network, draw = line(seed)._network, random.Random(seed)
    pricer = kind(network, Deadline())
    every = [duty for duty in duties(seed) if network.exists[list(coded(duty))].all()]
    for decided in (0, 0, 1, 2, 4):
        forced, barred = successions(draw, every, decided), successions(draw, every, 3 * decided)
        costs = np.array([draw.uniform(-1, 0.7) if each else np.inf for each in network.exists])
        allowed = {coded(duty) for duty in every if obeys(duty, forced, barred)}
        values = {duty: sum(costs[move] for move in duty) for duty in allowed}
        graph, least = network.graph(network.exists, forced, barred), min([99, *values.values()])

        found = [duty_of(route) for route in pricer.price(graph, costs, 99.0)]
        assert set(found) <= allowed
        assert min([99, *(values[duty] for duty in found)]) == pytest.approx(least)
        assert not len(pricer.price(graph, costs, least - 1e-9))
