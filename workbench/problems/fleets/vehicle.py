"""One kind of vehicle, as the user describes it."""

from collections.abc import Collection, Mapping, Sequence, Set
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.arrays import Floats
from workbench.core.errors import InputError
from workbench.inputs import checked

_COUNTLESS = 10**15


@dataclass(frozen=True, eq=False, repr=False)
class Vehicle:
    """A kind of vehicle, for the `fleet` of a `Routing` or an `Orienteering`.

    A node where some vehicle starts or ends is a depot, and all others are customers. A limit that
    is left out does not apply.

    Parameters
    ----------
    name
        What `Solution.vehicles` calls it.
    count
        The most routes of this kind.
    capacity
        A number, or one for each column of the problem's `demand`.
    start, end
        Node indices. By default it ends where it starts; with "open", at its last customer.
    fixed, rates
        A route costs `fixed[k] + rates[k] * sum(costs[k])` in each objective k that is a matrix.
        One number is for the first objective.
    costs, travel
        A pair of matrices, and a matrix of times, in place of the problem's. Either of the pair
        may be None, and one matrix alone is the first.
    shift
        Its earliest departure and latest end. The depots' windows hold as well.
    max_length
        On the sum of the first matrix, before `rates`.
    max_duration
        From departure to end, with waiting and service. It may leave as late as it likes.
    max_stops
        The most customers on a route.
    serves
        The indices of the customers that it may visit; by default all.

    Raises
    ------
    InputError
        With the vehicle and the field at fault.

    Examples
    --------
    >>> km = [[0, 4, 5], [4, 0, 2], [5, 2, 0]]
    >>> fleet = [
    ...     wb.Vehicle("diesel", rates=(1, 3)),
    ...     wb.Vehicle("electric", count=1, fixed=(5, 0), rates=(1, 0), max_length=12),
    ... ]
    >>> front = wb.solve(wb.Routing((km, km), fleet=fleet, objectives=("cost", "CO2")))
    >>> [(plan.costs, plan.vehicles) for plan in front.solutions]
    [((11, 33), ['diesel']), ((16, 0), ['electric'])]
    """

    name: str
    count: int | None = None
    capacity: float | Sequence[float] | None = None
    _: KW_ONLY
    start: int = 0
    end: int | Literal["open"] | None = None
    fixed: float | Sequence[float] = (0, 0)
    rates: float | Sequence[float] = (1, 1)
    costs: Sequence[ArrayLike | None] | ArrayLike | None = None
    travel: ArrayLike | None = None
    shift: Sequence[float | None] | None = None
    max_length: float | None = None
    max_duration: float | None = None
    max_stops: int | None = None
    serves: Collection[int] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"a vehicle's name must be text, not {self.name!r}")
        try:
            values = {
                "name": str(self.name),
                "count": _count("count", self.count, 0),
                "capacity": capacity_of(self.capacity),
                "start": _node("start", self.start),
                "end": _end(self.end),
                "fixed": _per_objective("fixed", self.fixed, 0),
                "rates": _per_objective("rates", self.rates, 1),
                "costs": _own_costs(self.costs),
                "travel": _matrix("travel", self.travel),
                "shift": _shift(self.shift),
                "max_length": checked.limit("max_length", self.max_length),
                "max_duration": checked.limit("max_duration", self.max_duration),
                "max_stops": _count("max_stops", self.max_stops, 1),
                "serves": _serves(self.serves),
            }
        except InputError as error:
            raise self._fault(str(error)) from None
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        given = self._given() | {
            name: ... for name in ("costs", "travel") if getattr(self, name) is not None
        }
        shown = [f"{name}={value!r}" for name, value in given.items() if name != "name"]
        return f"Vehicle({', '.join([repr(self.name), *shown])})".replace("=Ellipsis", "=...")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Vehicle) and self._arguments() == other._arguments()

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def _last(self) -> int | None:
        """The depot where it ends, if any."""
        return None if self.end == "open" else self.start if self.end is None else self.end

    @property
    def _hours(self) -> tuple[float, float]:
        first, last = self.shift or (None, None)
        return first or 0, np.inf if last is None else last

    def _capacities(self, loads: int) -> Floats:
        return np.broadcast_to(np.inf if self.capacity is None else self.capacity, loads)

    def _charges(self, objective: int) -> tuple[float, float]:
        """Its fixed cost and its rate."""
        return self.fixed[objective], self.rates[objective]  # type: ignore[index]

    def _fault(self, what: str) -> InputError:
        return InputError(f"vehicle {self.name!r}: {what}")

    def _given(self) -> dict[str, Any]:
        values = ((each, getattr(self, each.name)) for each in fields(self))
        return {
            each.name: value
            for each, value in values
            if value is not None and (each.default is None or value != each.default)
        }

    def _arguments(self) -> dict[str, Any]:
        """As JSON can hold them."""
        return {name: _listed(value) for name, value in self._given().items()}


def capacity_of(given: Any) -> float | tuple[float, ...] | None:
    """One number, or several, in which infinity sets no limit."""
    if not _is_list(given):
        return _tidy(checked.limit("capacity", given))
    each = [np.inf if value is None else value for value in given]
    limits = tuple(map(_tidy, checked.numbers("capacity", each, (len(each),), True).tolist()))
    return capacity_of(limits[0]) if len(limits) == 1 else limits


def _is_list(value: Any) -> bool:
    return np.iterable(value) and not isinstance(value, str | Set | Mapping)


def _tidy(number: Any) -> Any:
    return int(number) if number is not None and number % 1 == 0 else number


def _listed(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_listed, value))
    if isinstance(value, np.ndarray):
        return checked.listed(value)
    return "inf" if value == np.inf else value


def _count(name: str, value: Any, least: int) -> int | None:
    is_unlimited = isinstance(value, int | float) and value > _COUNTLESS
    return checked.count(name, None if is_unlimited else value, least)


def _node(name: str, value: Any, other: str = "") -> int:
    try:
        return checked.count(name, -1 if value is None else value, 0) or 0
    except InputError:
        raise InputError(f"{name} must be the index of a node{other}, not {value!r}") from None


def _end(value: Any) -> int | str | None:
    is_plain = value is None or (isinstance(value, str) and value == "open")
    return value if is_plain else _node("end", value, ' or "open"')


def _per_objective(name: str, value: Any, second: float) -> tuple[float, ...]:
    pair = value if _is_list(value) else (value, second)
    return tuple(map(_tidy, checked.numbers(name, pair, (2,)).tolist()))


def _matrix(name: str, matrix: Any) -> Floats | None:
    if matrix is None:
        return None
    nodes = checked.node_count(name, matrix)
    return checked.numbers(name, matrix, (nodes, nodes), infinite=True)


def _own_costs(costs: Any) -> tuple[Floats | None, Floats | None] | None:
    if costs is None:
        return None
    is_listed = isinstance(costs, list | tuple | np.ndarray) and np.iterable(costs)
    if not is_listed or not all(each is None or _is_table(each) for each in costs):
        return _matrix("costs", costs), None
    if len(costs) not in (1, 2):
        raise InputError("costs must be one or two matrices")
    first, second = (*costs, None)[:2]
    return _matrix("costs[0]", first), _matrix("costs[1]", second)


def _is_table(value: Any) -> bool:
    return hasattr(value, "columns") or (_is_list(value) and any(map(np.ndim, value[:1])))


def _shift(shift: Any) -> tuple[float, float] | None:
    if shift is None:
        return None
    if not _is_list(shift) or len(shift := list(shift)) != 2:
        raise InputError(f"shift must be its earliest departure and latest end, not {shift!r}")
    first = float(checked.numbers("shift[0]", 0 if shift[0] is None else shift[0], ()))
    last = checked.limit("shift[1]", shift[1])
    if last is not None and last < first:
        raise InputError(f"shift ends at {last:.14g}, before it starts at {first:.14g}")
    return _tidy(first), np.inf if last is None else _tidy(last)


def _serves(serves: Any) -> tuple[int, ...] | None:
    return None if serves is None else tuple(sorted(set(checked.indices("serves", serves))))
