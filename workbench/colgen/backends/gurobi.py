"""The master on Gurobi, through gurobipy."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from workbench.colgen.backends.program import GUROBI_REMEDY, Found, SparseColumns
from workbench.core.arrays import Floats, Indices
from workbench.core.deadline import Deadline
from workbench.core.errors import InputError, SolverError

try:
    import gurobipy as gp
    from gurobipy import GRB
except ImportError:
    raise InputError(
        "solver='gurobi' needs gurobipy: run `pip install gurobipy`, or use solver='highs'"
    ) from None

_AUTOMATIC, _PRIMAL_SIMPLEX, _DUAL_SIMPLEX = -1, 0, 1
_PARAMETERS = {
    "OutputFlag": 0,  # first, so that nothing is printed from here on
    "Threads": 1,
    "MIPGap": 0,
    "MIPGapAbs": 0,
    # The tolerances of HiGHS, on which the master's own margins rest.
    "OptimalityTol": 1e-7,
    "IntFeasTol": 1e-6,
}
# Threads cannot share an environment, and each one takes a licence token: so each run has one.
_environments: WeakKeyDictionary[Deadline, Any] = WeakKeyDictionary()


class GurobiProgram:
    def __init__(self, lower: Floats, upper: Floats, deadline: Deadline) -> None:
        self._model, self._deadline = gp.Model(env=_environment(deadline)), deadline
        self._columns: list[Any] = []
        self._rows = [self._row(*bounds) for bounds in zip(lower, upper, strict=True)]

    def add_columns(self, costs: Floats, matrix: SparseColumns) -> None:
        rows, values = [self._rows[row] for row in matrix.row.tolist()], matrix.value.tolist()
        for cost, (begin, end) in zip(costs.tolist(), pairwise(matrix.start.tolist()), strict=True):
            column = gp.Column(values[begin:end], rows[begin:end])
            self._columns.append(self._model.addVar(obj=cost, column=column))
        self._model.update()

    def delete_columns(self, positions: Indices) -> None:
        self._model.remove(self._at(positions))
        self._columns = self._at(np.delete(np.arange(len(self._columns)), positions))
        self._model.update()

    def set_costs(self, positions: Indices, costs: Floats) -> None:
        self._model.setAttr("Obj", self._at(positions), costs.tolist())

    def set_upper(self, positions: Indices, upper: float) -> None:
        self._model.setAttr("UB", self._at(positions), [upper] * len(positions))

    def set_row_upper(self, row: int, upper: float) -> None:
        self._model.update()
        assert self._rows[row].Sense == GRB.LESS_EQUAL, "only rows without a lower bound move"
        self._rows[row].RHS = upper

    def solve(self, dual: bool = False) -> tuple[Floats, Floats]:
        # New columns and new costs leave the basis primal feasible.
        status = self._run(Method=_DUAL_SIMPLEX if dual else _PRIMAL_SIMPLEX)
        if status != GRB.OPTIMAL:
            self._model.reset()  # a stale basis is the usual cause
            status = self._run(Method=_AUTOMATIC)
        _require_optimal(status)
        return self._answer()

    def solve_integer(
        self, whole: Indices, found: Found | None = None, lean: bool = False
    ) -> Floats | None:
        flag, columns = self._deadline.flag, self._columns

        def watch(model: Any, where: int) -> None:
            if found and where == GRB.Callback.MIPSOL:
                found(np.array(model.cbGetSolution(columns)))
            if flag[0]:
                model.terminate()

        self._model.setAttr("VType", self._at(whole), [GRB.INTEGER] * len(whole))
        status = self._run(watch, Method=_AUTOMATIC, DualReductions=1)
        if status == GRB.INF_OR_UNBD:
            status = self._run(watch, DualReductions=0)
        if status == GRB.INFEASIBLE:
            return None
        _require_optimal(status)
        return np.array(self._model.getAttr("X", columns))

    def _row(self, lower: float, upper: float) -> Any:
        if lower == -np.inf:
            return self._model.addLConstr(gp.LinExpr(), GRB.LESS_EQUAL, upper)
        if upper == np.inf:
            return self._model.addLConstr(gp.LinExpr(), GRB.GREATER_EQUAL, lower)
        slack = self._model.addVar(ub=upper - lower) if lower < upper else gp.LinExpr()
        return self._model.addLConstr(slack, GRB.EQUAL, upper)

    def _at(self, positions: Indices) -> list[Any]:
        return [self._columns[position] for position in positions.tolist()]

    def _run(self, watch: Callable[[Any, int], None] | None = None, **parameters: int) -> int:
        model = self._model
        for name, value in {**parameters, "TimeLimit": self._deadline.remaining + 0.01}.items():
            model.setParam(name, value)
        try:
            model.optimize(watch)
        except gp.GurobiError as error:
            if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise SolverError(f"Gurobi reported '{error}'") from None
            raise SolverError(
                f"a model of {model.NumVars} variables and {model.NumConstrs} constraints is too "
                "large for Gurobi's free licence, which allows 2000 of each: use solver='highs', "
                "or install a full licence (free for academics)"
            ) from None
        if model.Status == GRB.INTERRUPTED:  # Gurobi can catch Ctrl-C before Python does
            self._deadline.expire("interrupted")
        self._deadline.check()
        return int(model.Status)

    def _answer(self) -> tuple[Floats, Floats]:
        values = self._model.getAttr("X", self._columns)
        return np.array(values), np.array(self._model.getAttr("Pi", self._rows))


def _environment(deadline: Deadline) -> Any:
    if deadline not in _environments:
        try:
            _environments[deadline] = gp.Env(params=_PARAMETERS)
        except gp.GurobiError as error:
            raise InputError(
                f"Gurobi cannot start ({error}). Check its licence: {GUROBI_REMEDY}"
            ) from None
    return _environments[deadline]


def _require_optimal(status: int) -> None:
    if status != GRB.OPTIMAL:
        names = (name for name in dir(GRB.Status) if getattr(GRB.Status, name) == status)
        raise SolverError(f"Gurobi ended with the status {next(names, status)}")
