"""Every kind of problem by its name in saved files. The related ones load on demand."""

from workbench.problems.base import Problem
from workbench.problems.covering.problem import Covering
from workbench.problems.orienteering.problem import Orienteering
from workbench.problems.partitioning.problem import Partitioning
from workbench.problems.routing.problem import Routing
from workbench.related import table

_KINDS: tuple[type[Problem], ...] = (Routing, Orienteering, Covering, Partitioning)


def class_of(kind: str) -> type[Problem]:
    if kind in table.CLASS_NAMES:
        return table.class_of(kind)
    return {each._kind: each for each in _KINDS}[kind]
