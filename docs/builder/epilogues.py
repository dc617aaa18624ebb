"""What runs after a notebook's last cell, where no student's experiment can trip it.

A function is named after its notebook, and its parameters after the notebook's variables; `widgets`
are those that it shows. It checks the lesson's code and what the prose takes for granted. Then it
works the widgets, and leaves them as the site should picture them.
"""

from math import isclose

import numpy as np

import workbench as wb


def start(problem, front, plan):
    assert front.complete and 2 * front.supported.sum() < len(front) == 44
    assert wb.check(problem, plan)


def explorer(explorer):
    explorer.run.click()
    assert explorer.wait(600) and len(explorer.front)


def trade_offs(problem, plans, front, by_weight, found):
    assert all(wb.check(problem, plan) for plan in plans.values())
    assert np.less(plans["A"].costs, plans["C"].costs).all()
    assert found == [plan.costs for plan in front.solutions]
    assert 2 * len(by_weight) == 2 * front.supported.sum() < len(front) == 16


def two_models(problem, arcs, sets, bounds):
    assert problem.demand.sum() <= problem.capacity
    assert round(arcs.distance()) == round(sets.distance()) == 229
    ours, tightened, flow, routes = bounds.values()
    assert ours < min(tightened, flow) and max(tightened, flow) < 0.85 * 229 < routes


def duals_as_prices(rolls, at_least, enough, widgets):
    (game,) = widgets
    assert at_least < enough
    while game.best.click() or not game.add.disabled:
        game.add.click()
    assert f"{rolls:.2f} rolls" in game.caption.value and "LP's optimum" in game.caption.value
    game.restart.click()
    game.best.click()
    assert "It pays" in game.caption.value


def column_generation(problem, values, driving, collected, widgets):
    assert driving < collected
    assert isclose(values[-1], 228) and wb.optimize(problem).value == 229
    widgets[0].stepper.slider.value = 6


def dantzig_wolfe(plain, master, lp_bound, routes, arcs, free, widgets):
    assert lp_bound(plain) + 0.1 < lp_bound(master) < plain.cost() - 0.1
    assert free + 1 < routes.value and isclose(lp_bound(arcs), routes.value)
    (view,) = widgets
    side, view.side.value = view.side.value, view.side.max
    view.side.value = side
    values = [float(part.split("<")[0]) for part in view.caption.value.split("<b>")[1:]]
    assert values[0] < values[1] < values[2]


def labeling(problem, prices, bound, widgets):
    pricers = (problem.decomposition(ng_size=size) for size in (1, 2, 3))
    best = [min(each.price(prices), key=prices.reduced_cost).route for each in pricers]
    assert [len(set(route)) < len(route) for route in best] == [True, True, False]
    assert bound[1] < bound[6] and isclose(bound[6], bound.iloc[-1])
    for each in widgets:
        each.stepper.slider.value = 4


def starting_and_converging(problem, Master, round_trips, converge, values, generate):
    optimum = wb.relax(problem).value
    assert Master(problem, round_trips).solve().value == np.inf
    assert converge(Master(problem, penalty=5)).bought > 0
    plain, smoothed = generate(0), generate(0.5)
    assert np.allclose([values[-1], plain[-1][0], smoothed[-1][0], smoothed[-1][1]], optimum)
    assert len(smoothed) < len(plain)


def branch_and_price(problem, best, solved, widgets):
    (tree,) = widgets
    assert best == wb.optimize(problem).value and solved > 3
    tree.branch.click()
    assert "Nodes solved: 3" in tree.caption.value
    tree.finish.click()
    assert f"{best} is proved optimal" in tree.caption.value


def cuts(problem, root, runs, least, widgets):
    optimum, (view,) = wb.optimize(problem).value, widgets
    assert all(root.value + 1 < rounds[-1][0].value < optimum + 1e-6 for rounds in runs.values())
    assert abs(least) < 1e-6
    view.cuts.value = view.cuts.max
    view.family.value = "subset-row cuts"
    view.cuts.value = 2
    assert "Subset-row cut" in view.caption.value
    view.family.value = "capacity cuts"
    assert "Capacity cut" in view.caption.value


def from_lp_to_proof(problem, limits, lp, optimum, plan, widgets):
    assert optimum == wb.optimize(problem, at_most=limits).value and wb.check(problem, plan)
    widgets[0].gap.value = optimum - lp.value + 1


def from_optimum_to_front(fronts, front, runs, widgets):
    assert all(f.complete and np.array_equal(f.points, front.points) for f in fronts.values())
    assert all(run.complete and len(run) == 44 for run in runs.values())
    for each in widgets:
        each.stepper.slider.value = 2 * each.stepper.slider.max // 3


def no_time_for_a_proof(searches, lower, stages, widgets):
    assert all(lower - 1e-6 <= lengths[-1] < 1.1 * lower for lengths in searches)
    (view,) = widgets
    view.stage.value = len(stages)
    assert "The front is complete" in view.caption.value
    view.stage.value = 2


def your_own_problem(front, runs, CleverPacking):
    assert front.complete and front.points[[0, -1]].tolist() == [[5, 259], [14, 0]]
    for other in (*runs.values(), wb.solve(CleverPacking())):
        assert np.array_equal(other.points, front.points)


def writing_a_pricer(problem, prices, search, fast_search, arguments, mine, theirs):
    found, pricer = search(*arguments), problem.decomposition(ng_size=problem.customers)
    assert found == fast_search(*arguments)
    assert isclose(min(found)[0], min(map(prices.reduced_cost, pricer.price(prices))))
    assert mine.complete and np.array_equal(mine.points, theirs.points)
    assert all(wb.check(problem, plan.routes) for plan in mine.solutions)
