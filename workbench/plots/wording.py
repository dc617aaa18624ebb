"""The phrases that titles and tables share. They are plain text: the caller escapes them."""

from collections.abc import Sequence

from workbench.core.decomposition import Decomposition
from workbench.core.wording import counted, percent
from workbench.problems.base import Problem
from workbench.problems.decomposed import interface_of
from workbench.results.front import Front
from workbench.results.solution import Solution


def number(value: float) -> str:
    return f"{value:,.12g}"


def objective_names(problem: object) -> list[str]:
    """Of a built-in problem, a user's decomposition, or None."""
    objectives = getattr(problem, "objectives", ("cost1", "cost2"))
    return [str(getattr(objective, "name", objective)) for objective in objectives]


def column_noun(problem: Problem | Decomposition | None) -> str:
    known = interface_of(problem)
    return known._drawn_noun or known._noun


def costs_text(problem: object, costs: Sequence[float]) -> str:
    pairs = zip(objective_names(problem), costs, strict=True)
    return ", ".join(f"{name} {number(cost)}" for name, cost in pairs)


def solution_summary(solution: Solution) -> str:
    if solution.costs is None:
        return f"No plan: {solution.reason}"
    routes = counted(len(solution.routes), column_noun(solution.problem))
    return f"{routes}: {costs_text(solution.problem, solution.costs)}"


def front_summary(front: Front) -> str:
    name = getattr(front.problem, "name", "")
    status = "complete" if front.complete else "incomplete"
    if front._is_heuristic:
        status = "heuristic"
    elif 0 < front.gap < 1:
        status += f", gap {percent(front.gap)}"
    return f"{name}{': ' * bool(name)}{counted(len(front), 'point')}, {status}"


def front_state(front: Front) -> str:
    """For someone who knows no term of art."""
    if not len(front):
        return "no plan" if front.complete else "no plan yet"
    claim = "there may be better ones" if front._is_heuristic else front._gap_in_words
    return f"{counted(len(front), 'plan')}; {claim}"


def change(old: float, new: float) -> str:
    share = f" ({(new - old) / abs(old):+.1%})" if old and new != old else ""
    return f"{'+' * (new > old)}{number(round(new - old, 9))}{share}"
