"""Exact bi-objective vehicle routing: every best trade-off, with a proof that none is missing."""

from workbench.api.checking import check
from workbench.api.loading import load
from workbench.api.opening import load_front
from workbench.api.optimizing import optimize
from workbench.api.relaxing import relax
from workbench.api.solving import solve
from workbench.core.columns import Column
from workbench.core.decomposition import Decomposition, Gap, Prices, Rows
from workbench.core.errors import CheckError, InputError
from workbench.core.trace import Trace
from workbench.problems.covering.problem import Covering
from workbench.problems.fleets.vehicle import Vehicle
from workbench.problems.orienteering.problem import Orienteering
from workbench.problems.partitioning.problem import Partitioning
from workbench.problems.routing.problem import Routing
from workbench.results.front import Front
from workbench.results.solution import Solution

__version__ = "0.1.0"

__all__ = [
    "CheckError",
    "Column",
    "Covering",
    "Decomposition",
    "Front",
    "Gap",
    "InputError",
    "Orienteering",
    "Partitioning",
    "Prices",
    "Routing",
    "Rows",
    "Solution",
    "Trace",
    "Vehicle",
    "check",
    "load",
    "load_front",
    "optimize",
    "relax",
    "solve",
]
