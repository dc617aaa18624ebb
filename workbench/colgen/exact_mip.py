"""A Pyomo MIP with two integer costs, held by a back end and checked in integers.

Solvers work to a tolerance of about 1e-6, which hides whole units once coefficients near a
million. So no row has a large coefficient, every solution is checked exactly, and one that fails
is cut off.
"""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from workbench.colgen.backends import open_program
from workbench.colgen.backends.program import Program, SparseColumns
from workbench.core.arrays import Floats, Ints, Point
from workbench.core.deadline import Deadline
from workbench.core.errors import SolverError
from workbench.core.ledger import Plan, within
from workbench.core.objective import Objectives

#: The largest coefficient with which a solver is trusted to tell one unit from the next.
TRUSTED = 10**5
_BASE = 1000  # of the digits that larger costs are split into
_LARGEST_OBJECTIVE = 1e7


class Violation(Exception):
    """The variables with these indices cannot all be 1."""

    def __init__(self, indices: Sequence[Hashable]) -> None:
        self.indices = indices


class Formulation(NamedTuple):
    """A model with binary `x`, linear `cost[k]`, and bounds on any other variable.

    It may admit too much: `routes` turns the indices of the chosen `x` into a plan's routes, or
    raises `Violation`.
    """

    model: pyo.ConcreteModel
    routes: Callable[[list[Any]], Sequence[Sequence[int]]]


class _Row(NamedTuple):
    columns: Sequence[int] | Ints
    coefficients: Sequence[float] | Floats | Ints
    lower: float = -np.inf
    upper: float = np.inf


class ExactMip:
    """The model is translated once, and stays in the solver while its objective and caps move."""

    def __init__(
        self, formulation: Formulation, objectives: Objectives, solver: str, deadline: Deadline
    ) -> None:
        model, self._routes = formulation
        self._solver, self._deadline = solver, deadline
        self._indices = list(model.x)
        others = [v for v in model.component_data_objects(pyo.Var) if not v.is_binary()]
        variables = [*model.x.values(), *others]
        self._position = {id(variable): at for at, variable in enumerate(variables)}
        self._least = [variable.lb for variable in variables]  # programs count from 0
        self._upper = [variable.ub - variable.lb for variable in variables]
        self._whole = list(range(len(self._indices)))
        self._rows = [self._row(c) for c in model.component_data_objects(pyo.Constraint)]
        self._costs = np.zeros((2, len(self._indices)), np.int64)
        for k in model.OBJECTIVES:
            columns, values, _ = self._terms(model.cost[k])
            step = objectives[k - 1].step
            self._costs[k - 1, columns] = [round(Fraction(value) / step) for value in values]
        self._cap_rows = [self._add_cap(costs) for costs in self._costs]
        self._program: Program | None = None

    def minimise(
        self, axis: int, caps: Point, offer: Callable[[Plan], object]
    ) -> tuple[Plan, bool] | None:
        """A plan within the caps, and whether it is proved best; None if none exists.

        Every feasible plan met on the way is offered, and may be left out from then on.
        """

        def found(values: Floats) -> None:
            with suppress(Violation):
                offer(self._plan(values))

        costs, cuts = self._costs[axis], set()
        while (values := self._solve(costs, caps, found)) is not None:
            x = values[: len(costs)]
            try:
                plan = self._plan(values)
                offer(plan)
                if within(plan.costs, caps):
                    is_sharp = abs(costs @ x - plan.costs[axis]) < 0.5
                    return plan, bool(is_sharp and np.abs(costs).max(initial=0) <= TRUSTED)
                signs = np.where(x > 0.5, 1, -1)
            except Violation as violation:
                barred = set(violation.indices)
                signs = np.array([index in barred for index in self._indices], int)
            if signs.tobytes() in cuts:
                raise SolverError("the MIP's solution breaks a constraint once rounded to integers")
            cuts.add(signs.tobytes())
            columns = np.flatnonzero(signs)
            self._rows.append(_Row(columns, signs[columns], upper=int((signs > 0).sum()) - 1))
            self._program = None
        return None

    def _plan(self, values: Floats) -> Plan:
        chosen = np.flatnonzero(values[: len(self._indices)] > 0.5)
        routes = self._routes([self._indices[at] for at in chosen])
        first, second = self._costs[:, chosen].sum(axis=1).tolist()
        return Plan((first, second), tuple(sorted(map(tuple, routes))))

    def _solve(self, costs: Ints, caps: Point, found: Callable[[Floats], None]) -> Floats | None:
        if not self._indices:  # solvers have no status for a model without variables
            holds = all(row.lower <= 0 <= row.upper for row in self._rows if not len(row.columns))
            return np.zeros(0) if holds and within((0, 0), caps) else None
        program = self._program = self._program or self._load()
        scale = min(_LARGEST_OBJECTIVE / np.abs(costs).max(initial=1), 1.0)
        program.set_costs(np.arange(len(costs), dtype=np.int32), costs * scale)
        for rows, cap, each in zip(self._cap_rows, caps, self._costs, strict=True):
            positive, negative = sum(each[each > 0].tolist()), sum(each[each < 0].tolist())
            digits = _digits(max(cap, negative - 1), len(rows))
            for row, digit in zip(rows, digits, strict=True):
                program.set_row_upper(row, digit if cap < positive else np.inf)
        return program.solve_integer(np.array(self._whole, np.int32), found)

    def _add_cap(self, costs: Ints) -> range:
        """The rows of `costs @ x <= cap`: one, or one for each digit, linked by integer carries."""
        count, largest = 1, int(np.abs(costs).max(initial=0))
        while largest > (TRUSTED if count == 1 else _BASE**count):
            count += 1
        carried: dict[int, int] = {}
        for place, digits in enumerate(_digits(costs, count)):
            terms = {at: digit for at, digit in enumerate(digits.tolist()) if digit} | carried
            if place < count - 1:
                carry = len(self._upper)
                self._upper.append(len(costs))
                self._whole.append(carry)
                terms[carry], carried = -_BASE, {carry: 1}
            self._rows.append(_Row(list(terms), list(terms.values())))
        return range(len(self._rows) - count, len(self._rows))

    def _terms(self, expression: Any) -> tuple[list[int], list[float], float]:
        """Columns, coefficients, and the value when every variable is at its lower bound."""
        form = generate_standard_repn(expression, quadratic=False)
        columns = [self._position[id(variable)] for variable in form.linear_vars]
        values = list(form.linear_coefs)
        shift = sum(value * self._least[at] for at, value in zip(columns, values, strict=True))
        return columns, values, form.constant + shift

    def _row(self, constraint: Any) -> _Row:
        self._deadline.check()
        columns, values, constant = self._terms(constraint.body)
        lower = -np.inf if constraint.lb is None else constraint.lb - constant
        upper = np.inf if constraint.ub is None else constraint.ub - constant
        return _Row(columns, values, lower, upper)

    def _load(self) -> Program:
        columns, values, lower, upper = zip(*self._rows, strict=True)
        program = open_program(
            self._solver, np.array(lower, float), np.array(upper, float), self._deadline
        )
        column = np.concatenate(columns).astype(np.int32)
        row = np.repeat(np.arange(len(columns), dtype=np.int32), list(map(len, columns)))
        order = np.argsort(column, kind="stable")
        start = np.searchsorted(column[order], np.arange(len(self._upper) + 1)).astype(np.int32)
        matrix = SparseColumns(start, row[order], np.concatenate(values).astype(float)[order])
        program.add_columns(np.zeros(len(self._upper)), matrix)
        most = np.array(self._upper, float)
        for bound in np.unique(most).tolist():
            program.set_upper(np.flatnonzero(most == bound).astype(np.int32), bound)
        return program


def _digits(value: Any, count: int) -> list[Any]:
    """Least significant first. The last digit takes the sign, and all that is left."""
    lower = [value // _BASE**place % _BASE for place in range(count - 1)]
    return [*lower, value // _BASE ** (count - 1)]
