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
from workbench.problems.fleets.data import LATENESS, WORDS
from workbench.problems.fleets.problem import WithFleet
from workbench.problems.fleets.vehicle import Vehicle


class RoutingData(WithFleet):
    _kind = "routing"

    def __init__(
        self,
        costs: Sequence[ArrayLike] | ArrayLike,
        *,
        travel: ArrayLike | None = None,
        demand: ArrayLike | None = None,
        capacity: float | Sequence[float] | None = None,
        ready: ArrayLike | None = None,
        due: ArrayLike | None = None,
        service: ArrayLike | None = None,
        vehicles: int | None = None,
        fleet: Sequence[Vehicle] | None = None,
        max_late: ArrayLike | None = None,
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
        self._set_fleet(fleet, vehicles, capacity, demand)
        self._second = pair[1] if isinstance(pair[1], str) and pair[1] in WORDS else ""
        self._summed = tuple(map(self._matrix, range(2 - bool(self._second)), pair))
        self.costs: tuple[Floats, Any] = self._summed[0], self._second or self._summed[1]
        self._is_bottleneck = self._second not in ("", LATENESS)
        self._set_times(first if travel is None else travel, ready, due, service)
        self._set_max_late(max_late)
        names = checked.objective_names(objectives, _default_names(pair))
        if not self._is_plain:
            self._scale_fleet(names)
            return
        (one,), first_unit = self._scale(names[0], self.costs[0], terms=2 * nodes)
        (other,), second_unit = self._scale(names[1], self._summed[1], terms=2 * nodes)
        self._integer_costs = np.array([one, other])
        self.objectives = Objective(names[0], first_unit), Objective(names[1], second_unit)
        self._allowed = np.isfinite(sum(self._summed, self.travel))
        self._loads, _ = self._scale(
            "demand and capacity", self.demand, np.array(self.capacity or 0)
        )

    def _matrix(self, objective: int, costs: Any) -> Floats:
        name, nodes = f"costs[{objective}]", len(self.ids)
        if isinstance(costs, str):
            if costs != "vehicles":
                words = ", ".join(map(repr, WORDS))
                raise InputError(
                    f"{name} is {costs!r}; give a matrix or the word 'vehicles', "
                    f"or as the second objective one of {words}"
                )
            costs = np.zeros((nodes, nodes))
            costs[np.ix_(self._depots, self._customers)] = 1
        return checked.numbers(name, costs, (nodes, nodes), infinite=True)

    def _set_max_late(self, max_late: Any) -> None:
        if max_late is not None and self._second != LATENESS:
            raise InputError('max_late applies only where the second objective is "lateness"')
        given = np.inf if max_late is None else max_late
        late = checked.numbers("max_late", given, self.due.shape, infinite=True)
        self.max_late = late if self._second == LATENESS else None
        if self._second == LATENESS:
            self._max_late = np.where(np.isin(range(len(late)), self._depots), 0, late)

    def __repr__(self) -> str:
        facts = [
            counted(self.customers, "customer"),
            " against ".join(o.name for o in self.objectives),
        ]
        facts += ["time windows"] * self._has_windows
        return self._titled(", ".join(facts + self._fleet_facts()))

    def _arguments(self) -> dict[str, Any]:
        costs = [*map(checked.listed, self._summed), *[self._second] * bool(self._second)]
        late = {"max_late": checked.listed(self.max_late)} if self._second == LATENESS else {}
        names = [objective.name for objective in self.objectives]
        own = {"costs": costs, **self._fleet_arguments(), "objectives": names, **late}
        return self._site_arguments() | own


def _as_pair(costs: Any) -> tuple[Any, Any]:
    """Two matrices, or one and a word."""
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


def _default_names(pair: tuple[Any, Any]) -> list[str]:
    if any(isinstance(each, str) for each in pair):
        return [each if isinstance(each, str) else "distance" for each in pair]
    return ["cost1", "cost2"]
