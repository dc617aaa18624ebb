"""The entries of a road network, validated."""

from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from workbench.inputs.fields import (
    LARGEST,
    FieldError,
    Id,
    Place,
    entries,
    identifier,
    number,
    record,
    rounded,
)
from workbench.related.breaks.network import DAY


class Node(NamedTuple):
    id: Id
    x: float
    y: float


class Arc(NamedTuple):
    tail: Id
    head: Id
    km: float
    #: In km/h: one for each of the day's equal periods, or one for the whole day.
    speeds: tuple[float, ...]


class Customer(NamedTuple):
    node: Id
    demand: float = 0
    service: float = 0


def node(place: Place, value: Any) -> Node:
    label, x, y = record(place, value, Node)
    x, y = number((*place, "x"), x, -LARGEST), number((*place, "y"), y, -LARGEST)
    return Node(identifier((*place, "id"), label), x, y)


def arc(place: Place, value: Any) -> Arc:
    tail, head, km, speeds = record(place, value, Arc)
    tail, head = identifier((*place, "tail"), tail), identifier((*place, "head"), head)
    if tail == head:
        raise FieldError((*place, "head"), f"the arc leads from {tail!r} back to it")
    if isinstance(speeds, list | tuple | np.ndarray):
        speeds = entries((*place, "speeds"), speeds, _speed, DAY)
    else:
        speeds = (_speed((*place, "speeds"), speeds),)
    return Arc(tail, head, number((*place, "km"), km, most=1e6), speeds)


def _speed(place: Place, value: Any) -> float:
    return number(place, value, 0.01, 1e6)


def customer(place: Place, value: Any, decimals: int) -> Customer:
    given = Customer(value) if isinstance(value, str | Real) else record(place, value, Customer)  # type: ignore[arg-type]
    return Customer(
        identifier((*place, "node"), given.node),
        rounded((*place, "demand"), given.demand, 6),
        rounded((*place, "service"), given.service, decimals, most=7 * DAY),
    )
