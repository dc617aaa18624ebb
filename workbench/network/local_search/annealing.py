"""The kernel of the local search. Every feasible draft, accepted or not, meets the archive."""

import numpy as np

from workbench.core.arrays import Flag, Records, Weights
from workbench.core.decomposition import LARGEST_COST
from workbench.core.jit import copy, helper, is_raised, kernel
from workbench.network.local_search.archive import (
    END,
    Archive,
    count_up_to,
    depth_behind,
    make_room,
)
from workbench.network.local_search.draft import (
    OUT,
    ROUTES,
    TOP,
    WORK,
    Aim,
    Day,
    Draft,
    below,
    chance,
    keep,
    resize,
)
from workbench.network.local_search.moves import (
    borrow,
    cover,
    exchange,
    line_up,
    measure_reach,
    ruin,
    take_out,
)
from workbench.network.local_search.routes import (
    cheapest_place,
    choose_kinds,
    insert,
    schedule,
    shuffle_kinds,
    totals,
    undo,
)

EPISODE = np.dtype(
    [
        ("weights", "f8", 2),
        ("start", "f8"),  # it starts from the last archived plan of at most this first cost
        ("rounds", "i8"),
        ("heat", "f8"),  # the first temperature, in typical detours
        ("most_removed", "i8"),
        ("drops_a_route", "?"),
        ("follows_the_front", "?"),  # it then judges a draft by the archive, not by its weights
        ("tilt", "f8"),  # how far the weights of a round's insertions may stray
        ("borrowing", "f8"),  # the share of the ruins that start with a route of another plan
        ("radius", "i8"),
    ],
    align=True,
)
_COLD = 0.03  # the last temperature, in typical detours
_NEW_ROUTES = 0.05  # the share of the rounds that open one, whatever it costs
_FINE_STEP, _LEAST_FINE, _MOST_FINE = 1.002, 1e-2, 1e4


@helper
def _load(day: Day, draft: Draft, archive: Archive, rank: int) -> None:
    stops, begin = archive.stops[archive.line[rank]], 0
    for node in range(len(draft.route_of)):
        draft.route_of[node] = OUT
    top, route = draft.counts[TOP], 0
    while route < top or stops[begin] > 0:
        size = 0
        while stops[begin + size] > 0:
            size += 1
        copy(draft.tours[route, 1 : size + 1], stops[begin:])
        resize(draft, route, size)
        draft.kind[route] = -stops[begin + size] if size else 0
        schedule(day, draft, route)
        begin, route = begin + size + int(size > 0), route + 1
    draft.counts[TOP] = draft.counts[ROUTES]


@helper
def _offer(draft: Draft, archive: Archive, first: float, second: float) -> None:
    line = make_room(archive, first, second)
    if line >= 0:
        stops, end = archive.stops[line], 0
        for route in range(draft.counts[TOP]):
            size = draft.size[route] + int(draft.size[route] > 0)
            copy(stops[end : end + size], draft.tours[route, 1:])
            end += size
            if size:
                stops[end - 1] = -draft.kind[route]
        stops[end], archive.is_new[line] = END, True
        draft.counts[WORK] += end + archive.size[0]


@helper
def _typical_detour(day: Day, draft: Draft, weights: Weights) -> float:
    """The mean of what an arc of the plan costs beyond the cheapest that leaves its tail."""
    total, count = 0.0, 1
    for route in range(draft.counts[TOP]):
        for at in range(1, draft.size[route] + 1):
            arc, cheapest = draft.arc[route, at], day.cheapest[draft.tours[route, at]]
            detour = weights[0] * (arc[0] - cheapest[0]) + weights[1] * (arc[1] - cheapest[1])
            total, count = (total + detour, count + 1) if detour < np.inf else (total, count)
    return total / count


@helper
def _recreate(day: Day, draft: Draft, archive: Archive, aim: Aim) -> None:
    # Optional customers may pay only together, so some rounds take the first ones at a loss.
    at_a_loss = below(draft, 4) if chance(draft) < 0.4 else 0
    alone = chance(draft) < _NEW_ROUTES
    waiting, missing = draft.waiting[: line_up(day, draft)], 0
    for node in waiting:
        missing += day.required[node]
    for node in waiting:
        allowance = np.inf if day.required[node] or at_a_loss > 0 else 0.0
        _, route, at = cheapest_place(day, draft, node, aim, allowance, alone)
        alone = False
        if route >= 0:
            missing, at_a_loss = missing - day.required[node], at_a_loss - (not day.required[node])
            if not day.required[node] and not missing:  # then the plan so far is one too
                first, second, overload = totals(day, draft)
                if first < np.inf and not overload:
                    _offer(draft, archive, first, second)
            insert(day, draft, node, route, at)


@helper
def _shortfall(day: Day, draft: Draft, radius: int) -> float:
    """What the draft leaves undone. Those who are often left out count for more."""
    total = 0.0
    for node in range(1, len(draft.route_of)):
        if draft.route_of[node] < 0 and day.required[node]:
            total += 1 + draft.absences[node]
    for near in draft.near:
        total += near > radius
    draft.counts[WORK] += 60 + len(draft.route_of)
    return total


@helper
def _line_near(draft: Draft, archive: Archive, first: float) -> int:
    """Of a random archived plan, more likely one of about this first cost."""
    away = int((2 * chance(draft) - 1) ** 3 * archive.size[0] / 2)
    return int(archive.line[min(max(count_up_to(archive, first) + away, 0), archive.size[0] - 1)])


@kernel
def run_episodes(day: Day, draft: Draft, archive: Archive, episodes: Records, stop: Flag) -> None:
    """Accept a draft that leaves less undone, or costs at most a falling allowance more.

    Until the archive has a plan, each episode goes on from the draft of the last. The loop is in
    one piece, since each level of helpers would compile all of it again.
    """
    for number in range(len(episodes)):
        episode = episodes[number]
        weights, radius = (episode["weights"][0], episode["weights"][1]), episode["radius"]
        draft.radius[0] = radius
        if archive.size[0]:
            _load(day, draft, archive, max(count_up_to(archive, episode["start"]) - 1, 0))
        fleet, detour = len(draft.size), _typical_detour(day, draft, weights)
        if episode["drops_a_route"] and draft.counts[ROUTES] > 1:
            fleet, route = draft.counts[ROUTES] - 1, below(draft, draft.counts[ROUTES])
            take_out(day, draft, route, 1, draft.size[route] + 1, (0, 0))
            keep(draft)
        if len(draft.near):
            measure_reach(day, draft)
        (first, second, overload), shortfall = totals(day, draft), _shortfall(day, draft, radius)
        kept, temperature = (first, second), episode["heat"] * detour
        cooling = (_COLD / episode["heat"]) ** (1 / episode["rounds"])
        for _ in range(episode["rounds"]):
            if is_raised(stop):
                return
            allowance, temperature = -temperature * np.log(1 - chance(draft)), temperature * cooling
            # The fine settles where most accepted drafts fit. Until one has, it is prohibitive.
            step = _FINE_STEP**3 if overload else 1 / _FINE_STEP
            draft.fine[0] = min(max(draft.fine[0] * step, _LEAST_FINE), _MOST_FINE)
            fine = draft.fine[0] * detour / day.typical_use if archive.size[0] and detour else 1e100
            tilt = 1 + episode["tilt"] * (2 * chance(draft) - 1)
            aim = Aim(weights[0] * tilt, weights[1] * (2 - tilt), fine, fleet)
            if shortfall or chance(draft) < 0.5 or not exchange(day, draft, weights, allowance):
                if archive.size[0] and not shortfall and chance(draft) < episode["borrowing"]:
                    borrow(day, draft, archive.stops[_line_near(draft, archive, kept[0])])
                ruin(day, draft, episode["most_removed"])
                shuffle_kinds(day, draft, aim)
                _recreate(day, draft, archive, aim)
                choose_kinds(day, draft, aim)
                if len(draft.near):
                    cover(day, draft, radius, aim)
            elif len(draft.near):
                measure_reach(day, draft)
            (first, second, over), missing = totals(day, draft), _shortfall(day, draft, radius)
            if episode["follows_the_front"]:
                loss = depth_behind(archive, weights, first, second)
                loss -= depth_behind(archive, weights, kept[0], kept[1])
            else:
                loss = weights[0] * (first - kept[0]) + weights[1] * (second - kept[1])
            if first < np.inf and not missing and not over and second <= LARGEST_COST:
                _offer(draft, archive, first, second)
            is_cheap = loss + fine * (over - overload) < allowance
            if first < np.inf and (missing < shortfall or (missing == shortfall and is_cheap)):
                keep(draft)
                kept, shortfall, overload = (first, second), missing, over
            else:
                undo(day, draft)
            for node in range(1, len(draft.route_of) if shortfall else 0):
                if draft.route_of[node] < 0 and day.required[node]:
                    draft.absences[node] += 1
                    shortfall += 1
