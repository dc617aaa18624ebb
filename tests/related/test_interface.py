"""The shared entry points, on a problem so small that only they can go wrong."""

import json
import subprocess
import sys
import threading
from dataclasses import dataclass
from typing import Literal

import pytest
from matplotlib.figure import Figure

import workbench as wb
from workbench import related
from workbench.cli import report
from workbench.core.ledger import Plan, Region
from workbench.core.objective import Objective
from workbench.experiments.rivals import compact
from workbench.inputs.options import Options, ranged
from workbench.plots import plot_timeline
from workbench.related.base import RelatedProblem
from workbench.related.table import CLASS_NAMES


@dataclass(frozen=True)
class Picking(Options):
    seed: int = 0
    proves: bool = True
    pace: Literal["slow", "fast"] = "fast"
    share: float = ranged(0.5, 0, 1)
    rounds: int | None = ranged(None, 1)


class Menu(RelatedProblem):
    """Pick one dish."""

    _kind, _noun, _options = "rings", "duty", Picking

    def __init__(self, dishes, name=""):
        self.dishes, self.name = [tuple(dish) for dish in dishes], name
        self.objectives = Objective("price"), Objective("wait")

    def _arguments(self):
        return {"dishes": self.dishes, "name": self.name}

    def _recompute(self, routes):
        return self.dishes[routes[0][0]]

    def _sizes(self):
        return {"dishes": len(self.dishes)}

    def _extent(self):
        return (1, 1), (9, 9)

    def _default_weights(self):
        return 1, 10

    def _infeasibility(self, caps=None):
        return "" if self.dishes else "the kitchen is shut"

    def _optimize(self, record, goal, options):
        self._solve(record, options)

    def _solve(self, record, options):
        for at, dish in enumerate(self.dishes):
            record.offer(Plan(dish, ((at,),)))
        if options.proves:
            record.ledger.close(Region((9, 9)))

    def _model(self):
        import pyomo.environ as pyo

        m = pyo.ConcreteModel()
        m.OBJECTIVES = pyo.Set(initialize=[1, 2])
        m.pick = pyo.Var(range(len(self.dishes)), domain=pyo.Binary)
        m.one = pyo.Constraint(expr=sum(m.pick.values()) == 1)
        m.cost = pyo.Expression(
            m.OBJECTIVES, rule=lambda m, k: sum(self.dishes[i][k - 1] * m.pick[i] for i in m.pick)
        )
        return m

    def _routes_of(self, model):
        return [[at] for at, picked in model.pick.items() if picked.value > 0.5]


class HeuristicMenu(Menu):
    _is_heuristic = True


MENU = Menu([(2, 5), (4, 3), (5, 5)], "lunch")


@pytest.fixture(autouse=True)
def menus_are_known(monkeypatch):
    for module in ("related.table", "related.files"):
        monkeypatch.setattr(f"workbench.{module}.class_of", lambda kind: Menu)


def test_optimize_uses_the_problems_own_weights_unless_given_others():
    best = wb.optimize(MENU)
    assert (best.costs, best.value, best.bound, best.optimal) == ((4, 3), 34, 34, True)
    assert wb.check(MENU, best)
    assert wb.optimize(MENU, (1, 0)).costs == (2, 5)
    assert "1 duty" in repr(best)
    assert list(best.timetable()) == ["duty", "stop", "id"]


def test_a_problem_may_word_its_own_routes(monkeypatch):
    monkeypatch.setattr(Menu, "_in_words", lambda self, route, arrow: f"dish {route[0]}")
    best = wb.optimize(MENU)
    assert "Duty 1: dish 1" in report.solution_text(best) and "dish 1" in best._repr_html_()


def test_no_plan_has_an_empty_timetable(monkeypatch):
    monkeypatch.setattr(Menu, "_timetable", None)
    assert wb.optimize(Menu([])).timetable().empty


def test_a_method_that_closes_nothing_proves_nothing():
    best = wb.optimize(MENU, proves=False)
    assert (best.optimal, best.bound) == (False, 11)
    assert "without a proof" in best.reason


def test_the_compact_model_is_a_rival():
    rival = compact(MENU, 10)
    assert (rival.routes, rival.value, rival.optimal) == ([[1]], 34, True)


def test_a_heuristic_claims_nothing_even_at_the_floors():
    problem = HeuristicMenu([(1, 1)])
    best, front = wb.optimize(problem, seed=3), wb.solve(problem)
    assert (best.costs, best.optimal, best.bound) == ((1, 1), False, None)
    assert not front.complete and not front.proven.any() and not len(front.lower_bound_set)
    assert "heuristic" in best.reason and "heuristic" in front.reason
    assert "1 point, heuristic" in repr(front)
    assert "1 point, heuristic" in report.front_text(front)


def test_the_timeline_of_a_heuristic_has_no_lanes_for_bounds():
    ax = plot_timeline(wb.solve(HeuristicMenu([(2, 5)])), Figure().add_subplot())
    assert [label.get_text() for label in ax.get_yticklabels()] == ["search", "points"]


def test_a_heuristic_that_finds_nothing_does_not_say_infeasible():
    reason = wb.optimize(HeuristicMenu([(5, 5)]), at_most=(3, None)).reason
    assert reason.startswith("the search found no plan")


@pytest.mark.parametrize("kind", [Menu, HeuristicMenu])
@pytest.mark.parametrize("task", [wb.optimize, wb.solve, wb.relax])
def test_a_plain_infeasibility_is_the_reason(kind, task):
    assert task(kind([])).reason == "infeasible: the kitchen is shut"


def test_a_front_is_saved_and_resumed(tmp_path):
    wb.solve(MENU, proves=False).save(tmp_path / "front.json")
    front = wb.load_front(tmp_path / "front.json")
    assert (front.points.tolist(), front.complete) == ([[2, 5], [4, 3]], False)
    assert wb.solve(MENU, resume=front, stop=threading.Event()).complete
    with pytest.raises(wb.InputError, match="saved front"):
        wb.load(tmp_path / "front.json")


def test_a_problem_is_saved_and_loaded(tmp_path):
    MENU.save(tmp_path / "menu.json")
    assert repr(wb.load(tmp_path / "menu.json")) == "<Menu lunch: 3 dishes>"


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"kind": "rings", "dish": []}, "line 3: unknown field 'dish'; did you mean dishes"),
        ({"kind": "rings"}, "the field 'dishes' is missing"),
        ({"kind": "ring"}, "line 2: its kind is 'ring'; choose from"),
        ({"kind": "rings", "version": 2}, "line 3: its version is '2'"),
    ],
)
def test_a_fault_in_a_json_file_is_located(tmp_path, fields, message):
    (tmp_path / "menu.json").write_text(json.dumps(fields, indent=1))
    with pytest.raises(wb.InputError, match=message):
        wb.load(tmp_path / "menu.json")


@pytest.mark.parametrize(
    ("wrapper", "message"),
    [("// lunch\n{}", "line 1: this is not JSON"), ("[\n{}\n]", "one JSON object, not a list")],
)
def test_a_json_file_is_recognised_inside_other_text(tmp_path, wrapper, message):
    (tmp_path / "menu.txt").write_text(wrapper.format(json.dumps({"kind": "rings"}, indent=1)))
    with pytest.raises(wb.InputError, match=message):
        wb.load(tmp_path / "menu.txt")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"prove": True}, "did you mean proves"),
        ({"threads": 2}, "'threads' does not apply to this problem; known: seed, proves"),
        ({"proves": 1}, "True or False"),
        ({"seed": -1}, "whole number, 0 or more"),
        ({"seed": 1.5}, "whole number"),
        ({"pace": "quick"}, "choose from slow, fast"),
        ({"share": float("nan")}, "from 0 to 1"),
        ({"rounds": 0}, "1 or more"),
        ({"time_limit": 0}, "positive"),
        ({"stop": True}, "threading.Event"),
    ],
)
def test_a_wrong_option_is_refused(options, message):
    with pytest.raises(wb.InputError, match=message):
        wb.optimize(MENU, **options)


def test_one_table_of_a_feed_points_to_the_feed(tmp_path):
    (tmp_path / "stop_times.txt").write_text("trip_id,stop_id\n1,2\n")
    with pytest.raises(wb.InputError, match="give the feed's folder"):
        wb.load(tmp_path / "stop_times.txt")


def test_progress_must_be_a_function():
    with pytest.raises(wb.InputError, match="progress must be a function"):
        wb.solve(MENU, progress=False)


def test_each_class_is_found_by_its_name_and_knows_its_folder():
    assert {getattr(related, name)._kind: name for name in dir(related)} == CLASS_NAMES


@pytest.mark.parametrize(
    ("name", "fingerprint"),
    [
        ("depots/ours-n100m3s0", "b58cc90ea767"),
        ("drivers/ours-6-1", "604058ac568d"),
        ("rings/ours-12-0", "b61647cbeed4"),
        ("rides/ours-16-0", "98a0576431a8"),
        ("breaks/ours-40-3", "3dc645368bda"),
    ],
)
def test_a_generated_name_keeps_its_data(name, fingerprint):
    """The recorded benchmarks rest on this, and so does resuming a saved front by name."""
    assert wb.load(name)._fingerprint().startswith(fingerprint)


def test_importing_the_package_loads_no_related_problem():
    script = "import sys, workbench, workbench.cli, workbench.related; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    ours = [name.split(".") for name in loaded if name.startswith("workbench.")]
    assert ours and not [parts for parts in ours if CLASS_NAMES.keys() & parts]
    assert not {"numba", "pyomo", "matplotlib", "pandas"} & set(loaded)
