"""The solvers that can hold the master problem."""

import numpy as np

from workbench.colgen.backends.program import Program
from workbench.core.arrays import Floats
from workbench.core.deadline import Deadline
from workbench.core.errors import InputError


def open_program(solver: str, lower: Floats, upper: Floats, deadline: Deadline) -> Program:
    """An empty program with these row bounds, on "highs", "gurobi" or "pyomo:<solver>"."""
    if solver == "highs":
        from workbench.colgen.backends.highs import HighsProgram

        return HighsProgram(lower, upper, deadline)
    if solver == "gurobi":
        from workbench.colgen.backends.gurobi import GurobiProgram

        return GurobiProgram(lower, upper, deadline)
    if isinstance(solver, str) and solver.startswith("pyomo:"):
        from workbench.colgen.backends.pyomo import PyomoProgram

        return PyomoProgram(lower, upper, deadline, solver.removeprefix("pyomo:"))
    raise InputError(f"unknown solver {solver!r}; use 'highs', 'gurobi' or 'pyomo:<solver>'")


def require_solver(solver: str) -> None:
    """Raise `InputError` now if the solver is unknown or not installed."""
    open_program(solver, np.zeros(1), np.ones(1), Deadline())
