"""An independent check of a result."""

from workbench.core.errors import CheckError, InputError
from workbench.problems.base import Problem, Routes
from workbench.results.front import Front
from workbench.results.solution import Solution


def check(problem: Problem, solution: Solution | Front | Routes) -> bool:
    """Check a solution, each solution of a front, or a list of routes against the raw data.

    The check shares no code with the solvers. It shows that a plan is feasible and costs what it
    claims, not that it is optimal.

    Parameters
    ----------
    problem
        A built-in problem.
    solution
        A `Solution`, a `Front`, or routes as lists of the customers' ids.

    Returns
    -------
    bool
        True, since a fault is an error.

    Raises
    ------
    CheckError
        With the first rule that is broken, or the cost that is wrong.
    InputError
        If an argument is of another kind.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"check takes a built-in problem first, not a {type(problem).__name__}")
    if isinstance(solution, Front):
        return all(check(problem, each) for each in solution.solutions)
    if not isinstance(solution, Solution):
        try:
            routes = [list(route) for route in solution]
        except TypeError:
            raise InputError("check takes a Solution, a Front or a list of routes") from None
        problem._recompute(routes)
        return True
    if solution.costs is None:
        raise CheckError(f"there is no plan to check: {solution.reason}")
    actual = problem._recompute_solution(solution)
    for objective, claimed, cost, leeway in zip(
        problem.objectives, solution.costs, actual, problem._leeway, strict=True
    ):
        step = float(objective.unit)
        noise = min(1e-9 * abs(cost), step / 4) + leeway * step
        if not abs(claimed - cost) <= noise:
            raise CheckError(
                f"the {objective.name} is {cost:.15g}, not the {claimed:.15g} that is claimed"
            )
    return True
