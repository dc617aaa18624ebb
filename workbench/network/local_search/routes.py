"""Changes to a route, with or without a fleet. A problem compiles only the variant that it uses."""

from collections.abc import Callable
from typing import Any, cast

from numba import types
from numba.extending import overload

from workbench.core.jit import Function, copy, helper
from workbench.network.local_search import fleet_routes, plain_routes
from workbench.network.local_search.draft import (
    OUT,
    TOUCHED,
    Day,
    Draft,
    keep,
    resize,
    touch,
)


def _either(plain: Callable[..., Any], of_fleet: Function) -> Function:
    """One of two helpers, by the type of the day that is their first argument."""

    def chosen(*_: Any) -> None: ...

    options = {"_nrt": False, "forceinline": True, "no_cfunc_wrapper": True}

    @overload(chosen, jit_options=options, strict=False)
    def _(day: Any, *_: Any) -> Any:
        return plain if day[Day._fields.index("fleet")] == types.none else of_fleet

    return cast(Function, chosen)


def _leave_be(day: Day, draft: Draft, aim: Any) -> None:
    pass


schedule = _either(plain_routes.schedule, fleet_routes.schedule)
cheapest_place = _either(plain_routes.cheapest_place, fleet_routes.cheapest_place)
shuffle_kinds = _either(_leave_be, fleet_routes.shuffle_kinds)
choose_kinds = _either(_leave_be, fleet_routes.choose_kinds)
totals = _either(plain_routes.totals, fleet_routes.totals)


@helper
def undo(day: Day, draft: Draft) -> None:
    for route in draft.touched[: draft.counts[TOUCHED]]:
        for node in draft.tours[route, 1 : draft.size[route] + 1]:
            draft.route_of[node] = OUT
    for route in draft.touched[: draft.counts[TOUCHED]]:
        resize(draft, route, draft.old_size[route])
        copy(draft.tours[route, : draft.size[route] + 1], draft.old_tours[route])
        draft.kind[route] = draft.old_kind[route]
        schedule(day, draft, route)
    keep(draft)


@helper
def insert(day: Day, draft: Draft, node: int, route: int, at: int) -> None:
    touch(draft, route)
    resize(draft, route, draft.size[route] + 1)
    tour = draft.tours[route]
    for later in range(draft.size[route], at, -1):
        tour[later] = tour[later - 1]
    tour[at] = node
    schedule(day, draft, route)
