"""The LP, the dive and the tree, against the full master of small lines."""

import math
import threading

import pytest

import workbench as wb
from tests.related.drivers.lines import line, optimum
from workbench.experiments.rivals import compact
from workbench.related import DriverScheduling
from workbench.related.drivers import relaxation
from workbench.related.drivers.data import DriverOptions
from workbench.related.drivers.oracle import Decisions

#: With fractional LPs, buses at the lot, twelve trips, and no plan with or without an LP solution.
VARIED = [0, 4, 8, 12, 17, 19, 38, 46, 48, 49]
TREE_ALONE = {"dives": 0, "early_stop": False}


def assert_is_right(seed, **options):
    best, fewest = wb.optimize(line(seed), **options), optimum(seed, True)
    if fewest == math.inf:
        assert best.costs is None and best.reason.startswith("infeasible: ")
    else:
        assert (best.value, best.bound, best.optimal) == (fewest, fewest, True)
        assert wb.check(line(seed), best)
    return best


@pytest.fixture
def multipliers_on_any_size(monkeypatch):
    monkeypatch.setattr(relaxation, "_FEW_TASKS", 0)


@pytest.mark.parametrize("stabilisation", ["none", "proximal"])
@pytest.mark.parametrize("pricing", ["base", "pieces"])
def test_every_variant_reaches_the_lp_over_all_duties(pricing, stabilisation):
    for seed in VARIED:
        relaxed = wb.relax(line(seed), pricing=pricing, stabilisation=stabilisation)
        assert relaxed.value == pytest.approx(optimum(seed, False))


@pytest.mark.parametrize("seed", range(20))
def test_the_defaults_reach_the_integer_optimum(seed):
    assert_is_right(seed)


@pytest.mark.parametrize("pricing", ["base", "pieces"])
def test_branching_alone_reaches_the_integer_optimum(pricing):
    results = [assert_is_right(seed, pricing=pricing, **TREE_ALONE) for seed in VARIED]
    assert sum((each.trace.technique == "branching").sum() for each in results) > 20
    assert any("lot" in duty for each in results for duty in each.routes)


@pytest.mark.usefixtures("multipliers_on_any_size")
@pytest.mark.parametrize("seed", [0, 8, 17, 38, 46, 49])
def test_multipliers_never_give_a_false_bound(seed):
    trace, exact = assert_is_right(seed, dives=2).trace, optimum(seed, False)
    assert exact - 0.05 < trace.lb[trace.step == "pricing"].max() <= exact
    assert wb.relax(line(seed)).value == pytest.approx(exact)


@pytest.mark.usefixtures("multipliers_on_any_size")
def test_multipliers_meet_a_least_number_of_duties_or_refute_it():
    outcomes = set()
    for seed in (0, 8, 17, 46):
        problem = line(seed)
        relaxer = relaxation.Relaxer(problem._network, DriverOptions(), problem._record())
        root, most = relaxer.relax(Decisions(), None, 99, True), problem._network.most_duties()
        for least in range(math.floor(root.least) + 1, most + 1):
            outcome = relaxer.relax(Decisions(least_duties=least), root, 10**9, True)
            assert outcome.least <= optimum(seed, False, least)
            if outcome.least == math.inf:
                outcomes.add("refuted")
            elif outcome.is_settled:
                assert outcome.amounts.sum() >= least - 0.2
                outcomes.add("met")
    assert outcomes == {"met", "refuted"}


def test_later_dives_leave_enough_work_for_the_last_driver():
    """The LP's value is 7.5, and twenty dives that merely minimised found no plan."""
    problem = DriverScheduling.generate(8, 3, relaxed=False).relaxed((0, 90), (0, 0))
    best = wb.optimize(problem, branching=False)
    assert (best.value, best.optimal) == (8, True) and wb.check(problem, best)


def test_a_dive_is_optimal_only_if_it_reaches_the_rounded_bound():
    outcomes = set()
    for seed in (8, 12, 13, 17, 18, 21, 30, 46, 47, 48):
        best = wb.optimize(line(seed), dives=1, branching=False, early_stop=False)
        assert best.bound == math.ceil(optimum(seed, False) - 1e-6)
        assert best.optimal == (best.value == best.bound)
        assert best.optimal or "branching is off" in best.reason
        outcomes.add(best.optimal)
    assert outcomes == {True, False}


def test_a_limit_on_the_drivers():
    assert wb.optimize(line(17), at_most=(5, None)).value == optimum(17, True) == 5
    assert wb.optimize(line(17), at_most=(4, None)).reason.startswith("infeasible")


@pytest.mark.parametrize("seed", [10, 25, 31, 42, 15])
def test_the_compact_model_agrees(seed):
    rival = compact(line(seed))
    assert (rival.value or math.inf) == optimum(seed, True)
    assert wb.check(line(seed), rival) if rival.costs else rival.reason.startswith("infeasible")


@pytest.mark.parametrize("options", [{}, {"multipliers": False}])
def test_a_generated_line_lies_between_its_peak_and_its_planted_plan(options):
    problem = wb.load("drivers/ours-5-1")
    peak = max(
        sum(other.departure <= trip.departure < other.arrival for other in problem.trips)
        for trip in problem.trips
    )
    best, bound = wb.optimize(problem, **options), wb.relax(problem, **options).value
    assert peak - 1e-6 <= bound <= best.value + 1e-6 and best.value <= 5
    assert best.optimal and wb.check(problem, best)


def test_the_same_seed_gives_the_same_plan():
    one, other = (wb.optimize(wb.load("drivers/ours-4-2"), seed=3) for _ in range(2))
    assert one.routes == other.routes


def test_a_stopped_run_claims_no_more_than_it_knows():
    stop, problem = threading.Event(), DriverScheduling.generate(20)
    stop.set()
    for best in (wb.optimize(problem, stop=stop), wb.optimize(problem, time_limit=0.05)):
        assert not best.optimal and 0 < best.bound <= 20
        assert best.reason and "infeasible" not in best.reason


@pytest.mark.parametrize("goal", [{"weights": (1, 1)}, {"at_most": (None, 3)}])
def test_blocks_are_not_optimised(goal):
    with pytest.raises(wb.InputError, match="drivers alone"):
        wb.optimize(line(0), **goal)
