"""The tables of a `RingStar`, validated. An error names its place, and the node or edge."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats
from workbench.inputs import fields
from workbench.inputs.fields import LARGEST, FieldError, Id, Line, Place, Reader, Table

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


def edges(given: Table) -> tuple[Edge, ...]:
    def read(place: Place, value: object) -> Edge:
        one, other, *_ = fields.record(place, value, Edge, _node, _node)
        with fields.about(f"the edge from {one!r} to {other!r}"):
            if one == other:
                raise FieldError(place, "it is a loop")
            return fields.record(place, value, Edge, _node, _node, fields.number, fields.whole)

    checked = fields.entries(("edges",), given, read, _MOST_LINES)
    pairs = (tuple(sorted(edge[:2], key=repr)) for edge in checked)
    fields.require_distinct("edges", pairs, "", "edge")
    return checked


def depots(given: Table, edges: Sequence[Edge]) -> tuple[Id, ...]:
    def read(place: Place, value: object) -> Id:
        depot = _node(place, value)
        if not any(depot in edge[:2] for edge in edges):
            raise FieldError(place, f"no edge ends at {depot!r}")
        return depot

    checked = fields.entries(("depots",), given, read, MOST_NODES)
    fields.require_distinct("depots", checked, "", "node")
    return checked


def demand(given: Table, depots: Sequence[Id]) -> tuple[Customer, ...]:
    def read(place: Place, value: object) -> Customer:
        node, amount = fields.record(place, value, Customer, _node)
        if node in depots:
            raise FieldError(place, f"{node!r} is a depot, and cannot be a customer too")
        with fields.about(f"customer {node!r}"):
            return Customer(node, load(place, amount))

    return _by_node("demand", given, read)


def load(place: Place, value: object) -> int:
    return fields.whole(place, value, 1, _MOST_LOAD)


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
    given: Table | None, demand: Sequence[Customer], depots: Sequence[Id], ids: Sequence[Id]
) -> tuple[Attachment, ...]:
    customers = [customer.node for customer in demand]
    if given is None:
        return tuple(Attachment(customer, customer, 0) for customer in customers)

    def read(place: Place, value: object) -> Attachment:
        customer, node, cost = fields.record(place, value, Attachment, _node, _node)
        if customer not in customers:
            raise FieldError(place, f"{customer!r} is not a customer")
        if node in depots or node not in ids:
            what = "a depot" if node in depots else "not a node"
            raise FieldError(place, f"{customer!r} attaches to {node!r}, which is {what}")
        with fields.about(f"from {customer!r} to {node!r}"):
            return Attachment(customer, node, fields.number((*place, "cost"), cost))

    checked = fields.entries(("attachments",), given, read, _MOST_LINES)
    fields.require_distinct("attachments", (line[:2] for line in checked), "", "attachment")
    return checked


def coordinates(given: Table | None, ids: Sequence[Id]) -> Floats | None:
    if given is None:
        return None

    def read(place: Place, value: object) -> _Position:
        node, x, y = fields.record(place, value, _Position, _node)
        if node not in ids:
            raise FieldError(place, f"{node!r} is not a node")
        with fields.about(f"node {node!r}"):
            return _Position(node, *(fields.number(place, each, -LARGEST) for each in (x, y)))

    places = {node: (x, y) for node, x, y in _by_node("coordinates", given, read)}
    for node in ids:
        if node not in places:
            raise FieldError(("coordinates",), f"{node!r} is missing")
    return np.array([places[node] for node in ids], float)


def _by_node(name: str, given: Table, read: Reader[Line]) -> tuple[Line, ...]:
    """A table that may also be a dictionary from each node to the rest of its line."""
    if isinstance(given, Mapping):
        given = [
            [node, *(rest if isinstance(rest, list | tuple | np.ndarray) else [rest])]
            for node, rest in given.items()
        ]
    checked = fields.entries((name,), given, read, MOST_NODES)
    fields.require_distinct(name, (line[0] for line in checked), "", "node")
    return checked


def _node(place: Place, value: object) -> Id:
    if "@" in str(node := fields.identifier(place, value)):
        raise FieldError(place, f"the node {node!r} has an @, which marks attachments in a plan")
    return node
