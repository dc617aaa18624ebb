"""The data of a covering tour problem."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.arrays import Point
from workbench.core.decomposition import LARGEST_COST
from workbench.core.errors import InputError
from workbench.core.objective import Objective
from workbench.inputs import checked
from workbench.inputs.rounding import Rounding
from workbench.problems.sites import Places


class CoveringData(Places):
    _kind, _is_bottleneck = "covering", True

    def __init__(
        self,
        distance: ArrayLike,
        reach: ArrayLike,
        *,
        mandatory: Sequence[int] = (),
        max_stops: int | None = None,
        max_length: float | None = None,
        radius: float | None = None,
        ids: Sequence[Hashable] | None = None,
        customer_ids: Sequence[Hashable] | None = None,
        coordinates: ArrayLike | None = None,
        customer_coordinates: ArrayLike | None = None,
        name: str = "",
        rounding: str = "nearest",
        decimals: int = 6,
    ) -> None:
        nodes, customers = checked.node_count("distance", distance), _customer_count(reach)
        self._set_sites(nodes, ids, coordinates, name, Rounding(rounding, decimals))
        self.distance = checked.numbers("distance", distance, (nodes, nodes), infinite=True)
        self.reach = checked.numbers("reach", reach, (nodes, customers), infinite=True)
        self.mandatory = _facilities(mandatory, nodes)
        self.max_stops = checked.count("max_stops", max_stops)
        self.max_length = checked.limit("max_length", max_length)
        self.radius = checked.limit("radius", radius)
        self.customer_ids = checked.identifiers(customer_ids, customers, "customer_ids")
        self.customer_coordinates = checked.positions(
            "customer_coordinates", customer_coordinates, customers
        )

        longest = np.array(self.max_length or 0)
        (self._lengths, self._longest), length_unit = self._scale(
            "distance", self.distance, longest, terms=2 * nodes
        )
        (reaches,), radius_unit = self._scale("reach", self.reach, terms=2)
        self._is_optional = ~np.isin(np.arange(nodes), [0, *self.mandatory])
        can_cover = np.isfinite(self.reach) & self._is_optional[:, None]
        self._reaches = np.where(can_cover, reaches, LARGEST_COST + 1)
        self.objectives = Objective("length", length_unit), Objective("radius", radius_unit)

    @property
    def customers(self) -> int:
        """How many customers there are to cover."""
        return len(self.customer_ids)

    def __repr__(self) -> str:
        stops = f", at most {self.max_stops} stops a route" if self.max_stops else ""
        facilities = f"{len(self.ids) - 1} facilities ({len(self.mandatory)} mandatory)"
        return self._titled(
            f"{facilities}, {self.customers} customers, length against radius{stops}"
        )

    def _default_caps(self) -> Point:
        if self.radius is None or self.radius > LARGEST_COST:
            return LARGEST_COST, LARGEST_COST
        # Rounded as the distances are, so that one equal to the radius stays within it.
        radius = self.objectives[1].cap(self._rule.rounded(np.array([self.radius]))[0])
        return LARGEST_COST, min(radius, LARGEST_COST)

    def _infeasibility(self, caps: Point = (LARGEST_COST, LARGEST_COST)) -> str:
        nearest, value = self._reaches.min(axis=0), self.objectives[1].value
        for customer in np.flatnonzero(nearest > caps[1]):
            label = self.customer_ids[customer]
            if nearest[customer] > LARGEST_COST:
                return f"no optional facility can cover customer {label!r}"
            return (
                f"nothing covers customer {label!r} within the radius {value(caps[1]):.14g}: "
                f"the nearest optional facility is at {value(int(nearest[customer])):.14g}"
            )
        return ""

    def _arguments(self) -> dict[str, Any]:
        arrays = ("distance", "reach", "customer_coordinates")
        plain = ("mandatory", "max_stops", "max_length", "radius", "customer_ids")
        return (
            self._site_arguments()
            | {name: checked.listed(getattr(self, name)) for name in arrays}
            | {name: getattr(self, name) for name in plain}
        )


def _customer_count(reach: Any) -> int:
    try:
        customers = np.shape(reach)[1]
    except (IndexError, ValueError):
        raise InputError(
            "reach must be a matrix: a line for each node, an entry for each customer"
        ) from None
    if not 1 <= customers <= checked.MOST_CUSTOMERS:
        raise InputError(
            f"reach has {customers} customers; from 1 to {checked.MOST_CUSTOMERS} are possible"
        )
    return customers


def _facilities(mandatory: Any, nodes: int) -> tuple[int, ...]:
    """The depot may be listed, and is left out."""
    listed = set(checked.indices("mandatory", mandatory))
    if max(listed, default=0) >= nodes:
        raise InputError(
            f"mandatory holds {max(listed)}; facilities are numbered from 1 to {nodes - 1}"
        )
    return tuple(sorted(listed - {0}))
