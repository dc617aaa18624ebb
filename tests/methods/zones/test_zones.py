"""The default method against brute force and the reference fronts."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, strategies
from workbench.methods.zones import planner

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
    front = wb.solve(problem, cuts="never")  # a capacity cut would round the fleet up
    assert front.complete
    assert front.points.tolist() == brute_force.front(problem)
    assert (front.trace.step == "bound").sum() > 5


def test_a_part_of_the_fleet_that_proves_nothing_leaves_the_front_open(monkeypatch):
    costs = np.random.default_rng(0).integers(1, 40, (2, 8, 8))
    costs[:, 0] += 5000
    problem, parts = wb.Routing(costs, demand=[0] + [1] * 7, capacity=3), []
    monkeypatch.setattr(planner, "zones", parts.append)
    front = wb.solve(problem, cuts="never")
    assert len(parts) == 2
    assert not front.complete
