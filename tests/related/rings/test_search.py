"""Bounds and optima against the master over every ring."""

import math

import pytest

import workbench as wb
from tests.licences import skip_if_unlicensed
from tests.related.rings.enumeration import full_master, tight
from tests.stopping import StopAfter
from workbench.core.columns import Columns
from workbench.core.deadline import Deadline
from workbench.experiments.rivals import compact
from workbench.related import RingStar
from workbench.related.rings import search
from workbench.related.rings.branching import Decisions
from workbench.related.rings.search import greedy_rings

NO_CUTS = {"capacity_cuts": False, "clique_cuts": False}
FRACTIONAL = [2, 6, 8, 12, 25, 27, 31, 38]
INFEASIBLE = [3, 14, 21, 23, 30]  # the LP of 23 is feasible, and no plain reason shows for 30


def assert_optimum(problem, best, truth):
    if truth == math.inf:
        assert best.costs is None and best.reason.startswith("infeasible")
    else:
        assert best.optimal and best.value == best.bound == round(truth)
        assert wb.check(problem, best)


@pytest.mark.parametrize("seed", [0, 1, *FRACTIONAL, *INFEASIBLE])
def test_the_optimum_is_the_full_masters(seed):
    assert_optimum(tight(seed), wb.optimize(tight(seed)), full_master(tight(seed))[0])


@pytest.mark.parametrize("cuts", [NO_CUTS, {"capacity_cuts": False}, {"clique_cuts": False}, {}])
@pytest.mark.parametrize("seed", [8, 27])
def test_the_mip_alone_finds_it_with_any_cuts(seed, cuts):
    best = wb.optimize(tight(seed), annealing=False, **cuts)
    assert_optimum(tight(seed), best, full_master(tight(seed))[0])


def test_scarce_fibres_need_a_branch_on_an_edge(monkeypatch):
    split, parts = Decisions.split, []

    def noted(*arguments):
        parts.extend(found := split(*arguments))
        return found

    monkeypatch.setattr(Decisions, "split", noted)
    best = wb.optimize(tight(38), annealing=False, **NO_CUTS)
    assert_optimum(tight(38), best, full_master(tight(38))[0])
    assert any(part.using for part in parts)


@pytest.mark.parametrize("seed", FRACTIONAL[:4])
def test_the_uncut_root_is_the_full_lp(seed):
    truth = full_master(tight(seed), whole=False)[0]
    assert wb.relax(tight(seed)).value == pytest.approx(truth)
    root = wb.optimize(tight(seed), root_only=True, **NO_CUTS)
    assert root.bound == math.ceil(truth - 1e-6)
    assert not root.optimal and "after the root" in root.reason


@pytest.mark.parametrize("family", NO_CUTS)
def test_each_family_raises_the_root_bound(family):
    root = wb.optimize(tight(6), root_only=True, **NO_CUTS | {family: True})
    assert math.ceil(full_master(tight(6), whole=False)[0]) < root.bound <= full_master(tight(6))[0]


@pytest.mark.parametrize("seed", [0, 8, 12])
def test_rings_can_be_charged_for_or_limited(seed):
    problem = tight(seed)
    assert_optimum(problem, wb.optimize(problem, (1, 40)), full_master(problem, per_ring=40)[0])
    for most in (1, 2):
        best = wb.optimize(problem, at_most=(None, most))
        assert_optimum(problem, best, full_master(problem, most_rings=most)[0])


@pytest.mark.parametrize("seed", [1, 2])
def test_costs_too_large_for_an_lp_to_tell_apart_are_still_proved(seed):
    small = tight(seed)
    edges = [(u, v, 10**7 * cost + u * v % 5, fibres) for u, v, cost, fibres in small.edges]
    links = [(i, j, 10**7 * cost + j) for i, j, cost in small.attachments]
    problem = RingStar(edges, small.depots, small.demand, small.capacity, attachments=links)
    assert_optimum(problem, wb.optimize(problem), full_master(problem)[0])


def test_two_cycles_or_a_path_between_depots_are_no_ring():
    """Both would cost 6 or less; the only ring takes the two dear edges."""
    triangles = [("A", "a"), ("a", "p"), ("p", "A"), ("B", "b"), ("b", "q"), ("q", "B")]
    edges = [*((*ends, 1, 1) for ends in triangles), ("a", "b", 50, 1), ("p", "q", 50, 1)]
    problem = RingStar(edges, ["A", "B"], {"a": 1, "b": 1}, 2)
    best = wb.optimize(problem, at_most=(None, 1), annealing=False)
    assert best.optimal and best.costs == (103, 1)
    assert wb.optimize(problem).routes in (
        rings := [["A", "a", "p", "A", "a@a"], ["B", "b", "q", "B", "b@b"]],
        rings[::-1],
    )


@pytest.mark.parametrize("looks", [1, 10, 40, 120])
def test_a_stopped_run_claims_only_what_is_true(looks):
    problem, truth = tight(12), round(full_master(tight(12))[0])
    best = wb.optimize(problem, stop=StopAfter(looks), **NO_CUTS)
    assert best.bound <= truth and "infeasible" not in best.reason
    assert best.optimal == (best.bound == best.value) != bool(best.reason)
    assert best.costs is None or wb.check(problem, best)


@pytest.mark.parametrize("solver", ["gurobi", "pyomo:highs"])
def test_other_solvers_agree(solver):
    skip_if_unlicensed(solver)
    assert_optimum(tight(6), wb.optimize(tight(6), solver=solver), full_master(tight(6))[0])


@pytest.mark.parametrize("seed", [1, 6, 23, 27])
def test_the_pyomo_model_agrees(seed):
    assert_optimum(tight(seed), compact(tight(seed)), full_master(tight(seed))[0])


@pytest.mark.parametrize("seed", [1, 2, 14, 23, 30])
def test_feasibility_is_decided_even_if_the_greedy_plan_fails(seed, monkeypatch):
    monkeypatch.setattr(search, "greedy_rings", lambda *_: Columns.of([]))
    problem = tight(seed)
    assert search.is_feasible(problem._network, problem._record()) == (seed not in INFEASIBLE)


def test_a_large_network_is_generated_and_has_a_greedy_plan():
    """Finding the plan by column generation took minutes, before any time limit applied."""
    problem = RingStar.generate(100, 0)
    rings = greedy_rings(problem._network, Deadline())
    routes = [problem._label(ring.route) for ring in rings]
    assert wb.check(problem, wb.Solution(tuple(rings.costs.sum(axis=0).tolist()), routes))


@pytest.mark.parametrize("seed", range(3))
def test_a_generated_network_of_eight_nodes(seed):
    problem = RingStar.generate(8, seed)
    assert_optimum(problem, wb.optimize(problem), full_master(problem)[0])
