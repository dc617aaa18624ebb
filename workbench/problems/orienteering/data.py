"""The data of a team orienteering problem."""

from collections.abc import Collection, Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.errors import InputError
from workbench.core.objective import Objective
from workbench.core.wording import counted
from workbench.inputs import checked
from workbench.inputs.rounding import Rounding
from workbench.problems.fleets.data import PROFIT
from workbench.problems.fleets.problem import WithFleet
from workbench.problems.fleets.vehicle import Vehicle


class OrienteeringData(WithFleet):
    _kind, _has_optional_customers = "orienteering", True
    _second = PROFIT

    def __init__(
        self,
        costs: ArrayLike,
        profit: ArrayLike,
        *,
        travel: ArrayLike | None = None,
        ready: ArrayLike | None = None,
        due: ArrayLike | None = None,
        service: ArrayLike | None = None,
        vehicles: int | None = None,
        demand: ArrayLike | None = None,
        capacity: float | Sequence[float] | None = None,
        fleet: Sequence[Vehicle] | None = None,
        mandatory: Collection[int] = (),
        ids: Sequence[Hashable] | None = None,
        coordinates: ArrayLike | None = None,
        name: str = "",
        objectives: Sequence[str] | None = None,
        rounding: str = "nearest",
        decimals: int = 6,
    ) -> None:
        nodes = checked.node_count("costs", costs)
        self._set_sites(nodes, ids, coordinates, name, Rounding(rounding, decimals))
        self.costs = checked.numbers("costs", costs, (nodes, nodes), infinite=True)
        names = checked.objective_names(objectives, ("cost", "profit"))
        self._set_times(costs if travel is None else travel, ready, due, service)
        self._set_fleet(fleet, vehicles, capacity, demand)
        self._summed = (self.costs,)
        self._required = self.mandatory = tuple(sorted({*checked.indices("mandatory", mandatory)}))
        for node in set(self.mandatory).difference(self._customers):
            raise InputError(f"mandatory holds {node}, which is not the index of a customer")
        self.profit = checked.numbers("profit", profit, (nodes,), signed=True)
        for node in np.flatnonzero(self.profit < 0).tolist():
            raise InputError(
                f"the profit of {self.ids[node]!r} is negative: {self.profit[node]:.14g}"
            )
        if not self._is_plain:
            self._scale_fleet(names, maximise=True)
            return
        (cost,), cost_unit = self._scale(names[0], self.costs, terms=2 * nodes)
        (earned,), profit_unit = self._scale(
            names[1], np.append(0, self.profit[1:]), terms=2 * nodes
        )
        self._integer_costs = np.array([cost, np.tile(-earned[:, None], nodes)])
        self._allowed = np.isfinite(self.costs) & np.isfinite(self.travel)
        self.objectives = (
            Objective(names[0], cost_unit),
            Objective(names[1], profit_unit, maximise=True),
        )

    @property
    def _is_plain(self) -> bool:
        return super()._is_plain and self.capacity is None and not self.mandatory

    def __repr__(self) -> str:
        facts = [
            counted(self.customers, "customer"),
            " against ".join(o.name for o in self.objectives),
        ]
        facts += [f"{len(self.mandatory)} mandatory"] * bool(self.mandatory)
        return self._titled(", ".join(facts + self._fleet_facts()))

    def _arguments(self) -> dict[str, Any]:
        is_as_ever = self._is_plain and not self.demand.any()
        more = {} if is_as_ever else self._fleet_arguments() | {"mandatory": list(self.mandatory)}
        return (
            self._site_arguments()
            | more
            | {
                "costs": checked.listed(self.costs),
                "profit": checked.listed(self.profit),
                "vehicles": self.vehicles,
                "objectives": [objective.name for objective in self.objectives],
            }
        )
