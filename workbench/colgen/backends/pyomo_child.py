"""The process in which Pyomo solves. Questions and answers are pickled on its standard streams."""

import os
import pickle
import shutil
import sys
import threading
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.tempfiles import TempfileManager

from workbench.colgen.backends.program import GUROBI_REMEDY
from workbench.colgen.backends.pyomo import Request, kill_descendants
from workbench.core.arrays import Floats
from workbench.core.errors import InputError, SolverError

# Every solver has its own words for a zero gap. Others must report a bound that shows one.
_OPTIONS: dict[str, dict[str, Any]] = {
    "highs": {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "threads": 1},
    "gurobi": {
        "MIPGap": 0,
        "MIPGapAbs": 0,
        "Threads": 1,
        "IntFeasTol": 1e-6,
        "OptimalityTol": 1e-7,
        "DualReductions": 0,
    },
    "cbc": {"ratioGap": 0, "allowableGap": 0},
    "glpk": {"mipgap": 0},
}
_CLOSED_GAP = 1e-3


def answer(question: str | Request | None) -> object:
    """Whether the named solver is there, or the solution of a program; a failure is returned."""
    if question is None:  # the parent asks only for a sign of life
        return None
    try:
        return _require(question) if isinstance(question, str) else _solve(question)
    except (InputError, SolverError) as error:
        return error
    except Exception as error:  # each of Pyomo's interfaces raises its own kinds
        return SolverError(f"Pyomo reported '{error}'; solver='highs' needs no licence or set-up")


def _require(name: str) -> bool:
    with suppress(Exception):
        solver = pyo.SolverFactory(name)
        if solver.available(exception_flag=False) and solver.license_is_valid():
            return True
    if "gurobi" in name.split("_"):
        raise InputError(f"Pyomo finds no {name!r} with a valid licence: {GUROBI_REMEDY}")
    raise InputError(
        f"Pyomo finds no solver {name!r}: install it (`pyomo help --solvers` lists the names), "
        "or use solver='highs' or 'pyomo:highs'"
    )


def _solve(request: Request) -> tuple[Floats, Floats] | None:
    """Values and row duals, or None if the program is proved infeasible."""
    model = _model(request)
    if model is None:
        return None
    family = next((name for name in _OPTIONS if name in request.solver.split("_")), "")
    options = _OPTIONS.get(family, {})
    results = pyo.SolverFactory(request.solver).solve(model, load_solutions=False, options=options)
    ending = results.solver.termination_condition
    if ending == pyo.TerminationCondition.infeasible:
        return None
    if ending != pyo.TerminationCondition.optimal:
        raise SolverError(f"Pyomo's {request.solver} ended with '{ending}'")
    model.solutions.load_from(results)
    values = np.array([x.value or 0 for x in model.x.values()], float)
    if request.whole is not None:
        bound = results.problem.lower_bound
        if not family and (bound is None or request.costs @ values - bound > _CLOSED_GAP):
            raise SolverError(
                f"Pyomo's {request.solver} did not close its gap: use integer_master='search', "
                "or solver='highs'"
            )
        return values, np.zeros(0)
    duals = np.zeros(len(request.row_lower))
    for i, row in model.row.items():
        duals[i] = model.dual.get(row, 0)
    return values, duals


def _model(request: Request) -> Any:
    """None if a row without any variable cannot hold."""
    lower, upper = request.row_lower.tolist(), request.row_upper.tolist()
    terms: list[list[tuple[int, float]]] = [[] for _ in lower]
    for j, column in enumerate(request.columns):
        for i, coefficient in zip(*column, strict=True):
            terms[i].append((j, coefficient))
    if any(not (terms[i] or lower[i] <= 0 <= upper[i]) for i in range(len(terms))):
        return None

    m = pyo.ConcreteModel()
    m.x = pyo.Var(
        range(len(request.columns)),
        domain=pyo.NonNegativeReals,
        bounds=lambda _, j: (0, float(request.upper[j])),
    )
    m.objective = pyo.Objective(expr=sum(c * m.x[j] for j, c in enumerate(request.costs.tolist())))

    @m.Constraint(range(len(terms)))
    def row(m: Any, i: int) -> Any:
        if not terms[i] or (lower[i], upper[i]) == (-np.inf, np.inf):
            return pyo.Constraint.Skip
        total = sum(coefficient * m.x[j] for j, coefficient in terms[i])
        return total == upper[i] if lower[i] == upper[i] else (lower[i], total, upper[i])

    if request.whole is None:
        m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    else:
        for j in request.whole.tolist():
            m.x[j].domain = pyo.NonNegativeIntegers
    return m


def _listen(stream: IO[bytes], questions: "SimpleQueue[str | Request]") -> None:
    """Even in the middle of a solve, this process ends with its parent."""
    try:
        while True:
            questions.put(pickle.load(stream))
    finally:
        _leave()


def _leave() -> None:
    kill_descendants(os.getpid())
    shutil.rmtree(TempfileManager.tempdir, ignore_errors=True)
    os._exit(0)


def _serve(folder: str) -> None:
    TempfileManager.tempdir = folder
    asked, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # On Windows, loading a library can hang for as long as a thread is reading standard input.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what solvers print must stay out of the answers
    questions: SimpleQueue[str | Request] = SimpleQueue()
    threading.Thread(target=_listen, args=[asked, questions], daemon=True).start()
    while True:
        pickle.dump(answer(questions.get()), answers)
        answers.flush()


if __name__ == "__main__":
    try:
        _serve(sys.argv[1])
    finally:
        _leave()
