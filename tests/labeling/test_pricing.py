"""The pricer and the enumeration against a list of all routes, under random duals."""

from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, strategies

NOISE = 1e-5
networks = st.one_of(strategies.routings(), strategies.orienteerings(), strategies.coverings())
options = st.fixed_dictionaries(
    {
        "ng_size": st.sampled_from([8, 1, 3]),
        "labeling": st.sampled_from(["auto", "one-way", "two-way"]),
        "completion": st.sampled_from("gf"),
    }
)


class Case(NamedTuple):
    problem: object
    decomposition: wb.Decomposition
    columns: dict  # by route: every feasible elementary one
    ng_size: int


@st.composite
def cases(draw):
    problem, chosen = draw(networks), draw(options)
    covers = {}
    if isinstance(problem, wb.Covering):
        problem, covers = at_radius(problem, draw(st.sampled_from([20, 1, 35])))
    columns = {}
    for route, costs in brute_force.feasible_routes(problem).items():
        rows = {node - 1 for node in route}.union(*(covers.get(node, ()) for node in route))
        columns[route] = wb.Column(in_steps(problem, costs), sorted(rows), route)
    return Case(problem, problem.decomposition(**chosen), columns, chosen["ng_size"])


def at_radius(problem, radius):
    """The problem at one radius, and the rows that each facility covers there."""
    common = {"reach": problem.reach, "mandatory": problem.mandatory, "radius": radius}
    trips = wb.Covering(np.ones_like(problem.distance), max_stops=1, **common).decomposition()
    everything = wb.Gap(wb.Prices((0, 0), np.zeros(len(trips.rows))), 1)
    limits = {"max_stops": problem.max_stops, "max_length": problem.max_length}
    covers = {column.route[0]: column.rows for column in trips.enumerate([everything])}
    return wb.Covering(problem.distance, **limits, **common), covers


def in_steps(problem, costs):
    return tuple(int(cost) // o.unit for cost, o in zip(costs, problem.objectives, strict=True))


def draw_prices(data, case):
    """Duals of the size of the costs, so that some routes pay and others do not."""
    prices = data.draw(strategies.prices_for(case.decomposition.rows))
    per_stop = [np.dot(prices.weights, c.costs) / len(c.route) for c in case.columns.values()]
    if per_stop and min(per_stop) > 1e4:
        duals = prices.duals + np.median(per_stop) * case.decomposition.rows.required
        return wb.Prices(prices.weights, duals, prices.count_dual, prices.tolerance)
    return prices


def draw_gap(data, case):
    """A gap that admits a share of the routes, and just reaches the last of them."""
    prices = draw_prices(data, case)
    reduced = sorted(map(prices.reduced_cost, case.columns.values())) or [0]
    share = data.draw(st.sampled_from([0.3, 0.05, 0.7, 0, 1]))
    return wb.Gap(prices, reduced[int(share * (len(reduced) - 1))] + NOISE)


def assert_holds_all_within(case, gaps, pool):
    rows, by_rows = case.decomposition.rows, {}
    for column in pool:
        expected = case.columns[tuple(column.route)]
        assert (column.costs, sorted(column.rows)) == (expected.costs, expected.rows)
        assert all(gap.prices.reduced_cost(column) <= gap.limit + NOISE for gap in gaps)
        required, optional = split(rows, column)
        by_rows.setdefault(required, []).append((optional, column.costs))
    # A covering tour may lose a stop that covers nothing new; other routes keep their customers.
    can_shrink = isinstance(case.problem, wb.Covering)
    for column in case.columns.values():
        if all(gap.admits(column) for gap in gaps):
            required, optional = split(rows, column)
            assert (can_shrink and not required) or any(
                (stops <= optional if can_shrink else stops == optional)
                and first <= column.costs[0]
                and second <= column.costs[1]
                for stops, (first, second) in by_rows.get(required, [])
            ), column


def split(rows, column):
    required = frozenset(row for row in column.rows if rows.required[row])
    return required, set(column.rows) - required


@given(cases(), st.data())
def test_pricing_finds_the_best_route(case, data):
    for _ in range(3):
        prices = draw_prices(data, case)
        found = list(case.decomposition.price(prices))
        for column in found:
            assert prices.reduced_cost(column) < 0
            if len(set(column.route)) == len(column.route):  # the others only relax the master
                assert column.costs == case.columns[tuple(column.route)].costs
        best = min([0, *map(prices.reduced_cost, found)])
        truth = min([0, *map(prices.reduced_cost, case.columns.values())])
        assert best <= truth + NOISE
        if case.ng_size >= len(case.problem.ids):
            assert best == pytest.approx(truth, rel=0, abs=NOISE)


@given(cases(), st.sampled_from([1, 2, 3]), st.data())
def test_enumeration_lists_every_route_within_the_gaps(case, count, data):
    gaps = [draw_gap(data, case) for _ in range(count)]
    assert_holds_all_within(case, gaps, case.decomposition.enumerate(gaps))


@given(cases(), st.data())
def test_a_resumed_enumeration_misses_nothing(case, data):
    prices, limit = draw_gap(data, case)
    case.decomposition.enumerate([wb.Gap(prices, limit - 15)], keep=True)
    for wider in (wb.Gap(prices, limit - 4), wb.Gap(prices, limit)):
        assert_holds_all_within(case, [wider], case.decomposition.resume(wider))


@given(strategies.partitionings(), st.data())
def test_listed_columns_are_priced_and_enumerated(problem, data):
    decomposition = problem.decomposition()
    prices = data.draw(strategies.prices_for(decomposition.rows))
    reduced = np.array(
        [
            prices.reduced_cost(wb.Column(in_steps(problem, costs), rows))
            for costs, rows in zip(problem.costs, problem.columns, strict=True)
        ]
    )
    best = min([0, *map(prices.reduced_cost, decomposition.price(prices))])
    assert best == pytest.approx(reduced.min(initial=0))
    limit = np.median(reduced) + NOISE
    pool = decomposition.enumerate([wb.Gap(prices, limit)])
    assert sorted(c.route[0] for c in pool) == np.flatnonzero(reduced <= limit).tolist()
