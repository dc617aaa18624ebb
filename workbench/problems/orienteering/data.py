"""The data of a team orienteering problem."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.errors import InputError
from workbench.core.objective import Objective
from workbench.core.wording import counted
from workbench.inputs import checked
from workbench.inputs.rounding import Rounding
from workbench.problems.sites import Sites


class OrienteeringData(Sites):
    _kind, _has_optional_customers = "orienteering", True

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
        (cost,), cost_unit = self._scale(names[0], self.costs, terms=2 * nodes)
        self._set_times(costs if travel is None else travel, ready, due, service)
        self.vehicles = checked.count("vehicles", vehicles)
        self.profit = checked.numbers("profit", profit, (nodes,), signed=True)
        for node in np.flatnonzero(self.profit < 0):
            raise InputError(
                f"the profit of {self.ids[node]!r} is negative: {self.profit[node]:.14g}"
            )

        (earned,), profit_unit = self._scale(
            names[1], np.append(0, self.profit[1:]), terms=2 * nodes
        )
        self._integer_costs = np.array([cost, np.tile(-earned[:, None], nodes)])
        self._allowed = np.isfinite(self.costs) & np.isfinite(self.travel)
        self.objectives = (
            Objective(names[0], cost_unit),
            Objective(names[1], profit_unit, maximise=True),
        )

    def __repr__(self) -> str:
        facts = [
            counted(self.customers, "customer"),
            " against ".join(o.name for o in self.objectives),
        ]
        facts += [f"at most {counted(self.vehicles, 'vehicle')}"] if self.vehicles else []
        return self._titled(", ".join(facts))

    def _arguments(self) -> dict[str, Any]:
        return self._site_arguments() | {
            "costs": checked.listed(self.costs),
            "profit": checked.listed(self.profit),
            "vehicles": self.vehicles,
            "objectives": [objective.name for objective in self.objectives],
        }
