"""An instance as arrays over its nodes, with tightened windows."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Ints

if TYPE_CHECKING:
    from workbench.related.rides.data import DialARide

_TOLERANCE = 1e-9


class Nodes(NamedTuple):
    """The depot, the pickups, the deliveries and the depot again."""

    travel: Floats
    service: Floats
    change: Floats
    #: The windows as given, and as the rides tighten them.
    ready: Floats
    due: Floats
    early: Floats
    late: Floats
    #: The other end of the ride or route, and the longest time between the starts of the two.
    partner: Ints
    span: Floats


def nodes_of(problem: "DialARide") -> Nodes:
    count = problem.requests
    pickups = np.arange(1, count + 1)
    deliveries = pickups + count
    places = np.vstack([problem.coordinates, problem.coordinates[:1]])
    travel = np.hypot(*(places[:, None] - places).T)
    service = np.append(problem.service, 0)
    ready = np.append(problem.ready, problem.return_window[0])
    due = np.append(problem.due, problem.return_window[1])
    least = service[pickups] + travel[pickups, deliveries]
    most = service[pickups] + problem.max_ride
    early, late = ready.copy(), due.copy()
    early[deliveries] = np.maximum(early[deliveries], early[pickups] + least)
    late[deliveries] = np.minimum(late[deliveries], late[pickups] + most)
    early[pickups] = np.maximum(early[pickups], early[deliveries] - most)
    late[pickups] = np.minimum(late[pickups], late[deliveries] - least)
    duration = math.inf if problem.max_duration is None else problem.max_duration
    return Nodes(
        travel, service, np.r_[0, problem.passengers, -problem.passengers, 0], ready, due, early,
        late, np.r_[2 * count + 1, deliveries, pickups, 0], np.r_[duration, most, most, duration],
    )  # fmt: skip


def why_unservable(problem: "DialARide", request: int) -> str:
    """Why not even a vehicle of its own can serve the request; "" if one can."""
    nodes, delivery = problem._nodes, request + problem.requests
    outward = nodes.service[0] + nodes.travel[0, request]
    direct, homeward = nodes.travel[request, delivery], nodes.travel[delivery, 0]
    ride, back = nodes.service[request] + direct, nodes.service[delivery] + homeward
    boards = max(nodes.ready[0] + outward, nodes.ready[request])
    alights = max(boards + ride, nodes.ready[delivery])
    leaves = min(nodes.due[0], nodes.late[request] - outward)
    returns = max(alights + back, nodes.ready[-1])
    longest = problem.max_ride[request - 1]
    last_boarding = nodes.due[request]
    tests = (
        (nodes.change[request], problem.capacity or math.inf,
         "it has {} passengers, and a vehicle seats {}"),
        (direct, longest, "the direct ride takes {}, and max_ride is {}"),
        (boards, nodes.due[request], "its pickup cannot start before {}, and is due by {}"),
        (alights, nodes.due[delivery], "its delivery cannot start before {}, and is due by {}"),
        (nodes.ready[delivery] - last_boarding - nodes.service[request], longest,
         "its windows force a ride of {}, and max_ride is {}"),
        (returns, nodes.due[-1], "the vehicle cannot be back before {}, and is due by {}"),
        (max(outward + ride + back, returns - leaves), nodes.span[0],
         "its route would last {}, and max_duration is {}"),
    )  # fmt: skip
    faults = (text.format(f"{a:.8g}", f"{b:.8g}") for a, b, text in tests if a > b + _TOLERANCE)
    return next(faults, "")
