"""Both splits against all possible cuts, and the moves."""

from itertools import product

import numpy as np
import pytest

from tests.related.breaks.networks import all_cuts, durations, pareto, town
from workbench.core.deadline import Deadline
from workbench.related.breaks import checker
from workbench.related.breaks.data import Search
from workbench.related.breaks.fronts import Fronts
from workbench.related.breaks.relinking import Relinking, between
from workbench.related.breaks.roads import Roads
from workbench.related.breaks.split import Cuts, split

CASES = [(seed, vehicles) for seed in range(4) for vehicles in (2, 3, 7)]


def tour_of(seed):
    return np.random.default_rng(seed).permutation(7) + 1


def split_with_breaks(problem, tour, **options):
    relinking = Relinking(Roads(problem), Search(**options), None, problem._record())
    return sorted(
        tuple(sum(piece.front[point, :2] for piece, point in cover).tolist())
        for cover in relinking.split(tour)
    )


@pytest.mark.parametrize(("seed", "vehicles"), CASES)
def test_split_finds_the_best_cuts(seed, vehicles):
    problem, tour = town(seed, 7, vehicles=vehicles), tour_of(seed)
    roads, duration = Roads(problem), durations(problem)
    cuts = Cuts.of(roads.fleet)
    count = split(roads.clock, roads.fleet, tour, cuts, Deadline().flag)
    routes = np.split(tour, cuts.bounds[1:count])
    total = sum(duration(tuple(route)) for route in routes) if count <= vehicles else np.inf
    assert total == min(sum(map(duration, cut)) for cut in all_cuts(tour, vehicles))


@pytest.mark.parametrize(("seed", "vehicles"), CASES)
def test_split_with_breaks_finds_the_front_of_all_cuts(seed, vehicles):
    problem, tour = town(seed, 7, vehicles=vehicles), tour_of(seed)
    fronts, duration, points = Fronts(Roads(problem), 50, Deadline()), durations(problem), []
    for cut in all_cuts(tour.tolist(), vehicles):
        sums = [(0, 0)] * (sum(map(duration, cut)) < np.inf)
        for route in cut:
            front = fronts.front(route)[:, :2].tolist()
            sums = pareto((a + c, b + d) for (a, b), (c, d) in product(sums, front))
        points += sums
    assert split_with_breaks(problem, tour) == pareto(points)


def test_a_cap_on_labels_keeps_the_extremes():
    problem, tour = town(0, 7, vehicles=4), tour_of(0)
    whole, capped = (split_with_breaks(problem, tour, split_labels=cap) for cap in (200, 3))
    assert len(whole) > 12
    assert (len(capped), capped[0], capped[-1]) == (3, whole[0], whole[-1])


def test_reordering_between_breaks_drives_less_and_keeps_the_breaks():
    problem = town(1, 7, capacity=99, max_duration=600)
    roads, route, gains = Roads(problem), (3, 1, 6, 2, 7, 4, 5), 0
    fronts = Fronts(roads, 50, Deadline())
    for point, (driving, working, _, _) in enumerate(fronts.front(route).tolist()):
        found = fronts.schedule(route, point)
        walk = checker.decode(problem, roads.walk(found.start, found.waypoints))
        assert checker.costs(problem, [walk]) == (found.driving, found.working)
        assert found.driving <= driving
        assert found.working <= working
        breaks = [stop for stop in found.waypoints if stop.until]
        assert breaks == [stop for stop in fronts.waypoints(route, point) if stop.until]
        gains += found.driving < driving and bool(breaks)
    assert gains


def test_relinking_takes_the_fewest_swaps():
    """Two cycles over five places need three."""
    steps = [tour.tolist() for tour in between(np.arange(1, 6), np.array([2, 3, 1, 5, 4]))]
    assert steps == [[2, 1, 3, 4, 5], [2, 3, 1, 4, 5], [2, 3, 1, 5, 4]]
