"""Why a request cannot be served, even by a vehicle of its own."""

import math

from workbench.related.rides.data import DialARideData

_TOLERANCE = 1e-9


def plain_reason(problem: DialARideData) -> str:
    reasons = ((each, _why_unservable(problem, each)) for each in range(1, problem.requests + 1))
    faults = [f"request {each} cannot be served: {why}" for each, why in reasons if why]
    return "; ".join(faults[:5] + [f"nor can {len(faults) - 5} more"] * (len(faults) > 5))


def _why_unservable(problem: DialARideData, request: int) -> str:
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
