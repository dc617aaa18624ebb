"""The data of a routing problem."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.arrays import Floats
from workbench.core.errors import InputError
from workbench.core.objective import Objective
from workbench.core.wording import counted
from workbench.inputs import checked
from workbench.inputs.rounding import Rounding
from workbench.problems.sites import Sites


class RoutingData(Sites):
    _kind = "routing"

    def __init__(
        self,
        costs: Sequence[ArrayLike] | ArrayLike,
        *,
        travel: ArrayLike | None = None,
        demand: ArrayLike | None = None,
        capacity: float | None = None,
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
        pair = _as_pair(costs)
        first = next(each for each in pair if not isinstance(each, str))
        nodes = checked.node_count("costs", first)
        self._set_sites(nodes, ids, coordinates, name, Rounding(rounding, decimals))
        self.costs = _matrix("costs[0]", pair[0], nodes), _matrix("costs[1]", pair[1], nodes)
        names = checked.objective_names(objectives, _default_names(pair))
        (one,), first_unit = self._scale(names[0], self.costs[0], terms=2 * nodes)
        (other,), second_unit = self._scale(names[1], self.costs[1], terms=2 * nodes)
        self._integer_costs = np.array([one, other])
        self.objectives = Objective(names[0], first_unit), Objective(names[1], second_unit)

        self._set_times(first if travel is None else travel, ready, due, service)
        self._allowed = np.isfinite(self.costs[0] + self.costs[1] + self.travel)
        self.vehicles = checked.count("vehicles", vehicles)
        self.demand = checked.numbers("demand", 0 if demand is None else demand, (nodes,))
        self.capacity = checked.limit("capacity", capacity)
        if self.capacity is not None and demand is None:
            raise InputError("capacity is given, but no demand")
        self._loads, _ = self._scale(
            "demand and capacity", self.demand, np.array(self.capacity or 0)
        )

    def __repr__(self) -> str:
        facts = [
            counted(self.customers, "customer"),
            " against ".join(o.name for o in self.objectives),
        ]
        facts += ["time windows"] * self._has_windows
        facts += [f"capacity {self.capacity:.14g}"] if self.capacity is not None else []
        facts += [f"at most {counted(self.vehicles, 'vehicle')}"] if self.vehicles else []
        return self._titled(", ".join(facts))

    def _arguments(self) -> dict[str, Any]:
        return self._site_arguments() | {
            "costs": [checked.listed(matrix) for matrix in self.costs],
            "demand": checked.listed(self.demand),
            "capacity": self.capacity,
            "vehicles": self.vehicles,
            "objectives": [objective.name for objective in self.objectives],
        }


def _as_pair(costs: Any) -> tuple[Any, Any]:
    """Two matrices, or one and the word "vehicles"."""
    if isinstance(costs, Mapping):
        raise InputError("give costs as a pair of matrices, and their names as objectives")
    try:
        if hasattr(costs, "columns"):
            costs = costs.to_numpy()
        if not isinstance(costs[0], str) and np.ndim(costs[0][0]) == 0 and np.ndim(costs[0]) == 1:
            return costs, "vehicles"
    except KeyError:  # a pair of data frames with labelled columns
        pass
    except (TypeError, IndexError, ValueError):
        raise InputError("costs must be a square matrix or a pair of them") from None
    if len(costs) not in (1, 2) or all(isinstance(each, str) for each in costs):
        raise InputError("costs must be one or two matrices")
    return costs[0], costs[1] if len(costs) == 2 else "vehicles"


def _matrix(name: str, costs: Any, nodes: int) -> Floats:
    if isinstance(costs, str):
        if costs != "vehicles":
            raise InputError(f"{name} is {costs!r}; give a matrix or the word 'vehicles'")
        costs = np.zeros((nodes, nodes))
        costs[0, 1:] = 1
    return checked.numbers(name, costs, (nodes, nodes), infinite=True)


def _default_names(pair: tuple[Any, Any]) -> list[str]:
    if any(isinstance(each, str) for each in pair):
        return [each if isinstance(each, str) else "distance" for each in pair]
    return ["cost1", "cost2"]
