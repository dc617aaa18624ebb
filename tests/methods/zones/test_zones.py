"""The default method against brute force and the reference fronts."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, strategies
from tests.stopping import StopAfter, assert_honest
from workbench.methods.zones import branches, planner

options = st.fixed_dictionaries(
    {
        "ng_size": st.sampled_from([8, 1, 3]),
        "labeling": st.sampled_from(["auto", "one-way", "two-way"]),
        "cuts": st.sampled_from(["always", "auto"]),
        "branching": st.sampled_from(["auto", "always"]),
        "local_search": st.booleans(),
        "threads": st.sampled_from([1, 1, 3]),
        "stabilisation": st.sampled_from(["auto", "slacks", "none"]),
    }
)


def assert_exact(problem, **settings):
    front = wb.solve(problem, **settings)
    assert front.complete, front.reason
    assert front.points.tolist() == brute_force.front(problem)
    assert front.proven.all()
    assert wb.check(problem, front)
    assert bool(front.reason) == (len(front) == 0)


@given(strategies.routings(), options)
def test_routing_matches_brute_force(problem, settings):
    assert_exact(problem, **settings)


@given(strategies.orienteerings(), options)
def test_orienteering_matches_brute_force(problem, settings):
    assert_exact(problem, **settings)


@given(
    strategies.coverings(),
    options,
    st.sampled_from("gf"),
    st.sampled_from(["search", "mip"]),
)
def test_covering_matches_brute_force(problem, settings, completion, master):
    assert_exact(problem, completion=completion, integer_master=master, **settings)


@given(strategies.partitionings())
def test_partitioning_matches_brute_force(problem):
    assert_exact(problem)


@pytest.mark.parametrize("seed", range(5))
def test_a_fixed_cost_for_each_route_is_met_by_branching_on_the_fleet(seed):
    costs = np.random.default_rng(seed).integers(1, 40, (2, 8, 8))
    costs[:, 0] += 5000
    problem = wb.Routing(costs, demand=[0] + [1] * 7, capacity=3)
    front = wb.solve(
        problem, cuts="never", branching="always"
    )  # a capacity cut would round the fleet up
    assert front.complete
    assert front.points.tolist() == brute_force.front(problem)
    assert "branching" in set(front.trace.technique)


def test_long_routes_branch_on_the_fleet_unasked_and_keep_an_honest_gap():
    problem, counter = wb.load("R211_C2_15"), StopAfter(np.inf)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(planner, "_BRANCH_WHEN", 0)
        patch.setattr(branches, "_GROWTH", 1)
        front = wb.solve(problem, method="branch-and-price", stop=counter)
        stop = StopAfter(0.9 * counter.looks)
        stopped = wb.solve(problem, method="branch-and-price", stop=stop)
    truth = wb.solve(problem, branching="never").points.tolist()
    assert "branching" in set(front.trace.technique)
    assert front.points.tolist() == truth
    assert_honest(stopped, truth)


def test_a_part_of_the_fleet_that_proves_nothing_leaves_the_front_open(monkeypatch):
    costs = np.random.default_rng(0).integers(1, 40, (2, 8, 8))
    costs[:, 0] += 5000
    problem, parts = wb.Routing(costs, demand=[0] + [1] * 7, capacity=3), []
    in_turns = planner.in_turns
    monkeypatch.setattr(
        planner,
        "in_turns",
        lambda run, own, _: in_turns(run, own, lambda c: iter([parts.append(c)])),
    )
    front = wb.solve(problem, cuts="never", branching="always")
    assert len(parts) == 2
    assert not front.complete
