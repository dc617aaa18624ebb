"""The tables of a `RingStar`, validated. An error names its place, and the node or edge."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Floats
from workbench.inputs.fields import (
    LARGEST,
    Entry,
    FieldError,
    Id,
    Place,
    entries,
    identifier,
    number,
    record,
    require_distinct,
    whole,
)

MOST_NODES, _MOST_LINES = 100, 2000
_MOST_LOAD = 10**5  # beyond it, a MIP solver's tolerance could hide a whole unit of demand


class Edge(NamedTuple):
    one: Id
    other: Id
    cost: float
    fibres: int


class Customer(NamedTuple):
    node: Id
    demand: int


class Attachment(NamedTuple):
    customer: Id
    node: Id
    cost: float


class _Position(NamedTuple):
    node: Id
    x: float
    y: float


def edges(given: Any) -> tuple[Edge, ...]:
    def read(place: Place, value: Any) -> Edge:
        one, other, cost, fibres = record(place, value, Edge)
        one, other = _node((*place, "one"), one), _node((*place, "other"), other)
        with _about(f"the edge from {one!r} to {other!r}"):
            if one == other:
                raise FieldError(place, "it is a loop")
            cost, fibres = number((*place, "cost"), cost), whole((*place, "fibres"), fibres)
        return Edge(one, other, cost, fibres)

    checked = entries(("edges",), given, read, _MOST_LINES)
    require_distinct("edges", (tuple(sorted(edge[:2], key=repr)) for edge in checked), "", "edge")
    return checked


def depots(given: Any, edges: Sequence[Edge]) -> tuple[Id, ...]:
    def read(place: Place, value: Any) -> Id:
        depot = _node(place, value)
        if not any(depot in edge[:2] for edge in edges):
            raise FieldError(place, f"no edge ends at {depot!r}")
        return depot

    checked = entries(("depots",), given, read, MOST_NODES)
    require_distinct("depots", checked, "", "node")
    return checked


def demand(given: Any, depots: Sequence[Id]) -> tuple[Customer, ...]:
    def read(place: Place, value: Any) -> Customer:
        node, amount = record(place, value, Customer)
        if (node := _node((*place, "node"), node)) in depots:
            raise FieldError(place, f"{node!r} is a depot, and cannot be a customer too")
        with _about(f"customer {node!r}"):
            return Customer(node, load(place, amount))

    return _by_node("demand", given, read)


def load(place: Place, value: Any) -> int:
    return whole(place, value, 1, _MOST_LOAD)


def ids(depots: Sequence[Id], demand: Sequence[Customer], edges: Sequence[Edge]) -> tuple[Id, ...]:
    """The depots, the customers, and the other ends of edges."""
    ends = (end for edge in edges for end in edge[:2])
    every = tuple(dict.fromkeys([*depots, *(customer.node for customer in demand), *ends]))
    if len(every) > MOST_NODES:
        raise FieldError(("edges",), f"there are {len(every)} nodes; the limit is {MOST_NODES}")
    for text, times in Counter(map(str, every)).items():
        if times > 1:
            raise FieldError(("edges",), f"the node {text} is written both as a number and as text")
    return every


def attachments(
    given: Any, demand: Sequence[Customer], depots: Sequence[Id], ids: Sequence[Id]
) -> tuple[Attachment, ...]:
    customers = [customer.node for customer in demand]
    if given is None:
        return tuple(Attachment(customer, customer, 0) for customer in customers)

    def read(place: Place, value: Any) -> Attachment:
        customer, node, cost = record(place, value, Attachment)
        customer, node = _node((*place, "customer"), customer), _node((*place, "node"), node)
        if customer not in customers:
            raise FieldError(place, f"{customer!r} is not a customer")
        if node in depots or node not in ids:
            what = "a depot" if node in depots else "not a node"
            raise FieldError(place, f"{customer!r} attaches to {node!r}, which is {what}")
        with _about(f"from {customer!r} to {node!r}"):
            return Attachment(customer, node, number((*place, "cost"), cost))

    checked = entries(("attachments",), given, read, _MOST_LINES)
    require_distinct("attachments", (line[:2] for line in checked), "", "attachment")
    return checked


def coordinates(given: Any, ids: Sequence[Id]) -> Floats | None:
    if given is None:
        return None

    def read(place: Place, value: Any) -> _Position:
        node, x, y = record(place, value, _Position)
        if (node := _node((*place, "node"), node)) not in ids:
            raise FieldError(place, f"{node!r} is not a node")
        with _about(f"node {node!r}"):
            return _Position(node, number(place, x, -LARGEST), number(place, y, -LARGEST))

    places = {node: (x, y) for node, x, y in _by_node("coordinates", given, read)}
    for node in ids:
        if node not in places:
            raise FieldError(("coordinates",), f"{node!r} is missing")
    return np.array([places[node] for node in ids], float)


def _by_node(name: str, given: Any, read: Callable[[Place, Any], Entry]) -> tuple[Entry, ...]:
    """A table that may also be a dictionary from each node to the rest of its line."""
    if isinstance(given, Mapping):
        given = [
            [node, *(rest if isinstance(rest, list | tuple | np.ndarray) else [rest])]
            for node, rest in given.items()
        ]
    checked: tuple[Any, ...] = entries((name,), given, read, MOST_NODES)
    require_distinct(name, (line.node for line in checked), "", "node")
    return checked


def _node(place: Place, value: Any) -> Id:
    if "@" in str(node := identifier(place, value)):
        raise FieldError(place, f"the node {node!r} has an @, which marks attachments in a plan")
    return node


@contextmanager
def _about(subject: str) -> Iterator[None]:
    try:
        yield
    except FieldError as error:
        raise FieldError(error.place, f"{error.fault} ({subject})") from None
