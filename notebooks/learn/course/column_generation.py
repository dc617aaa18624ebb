"""The exercises on column generation for routing."""

from .exercises import Case, checker, choice, function

_COST = [[0, 4, 6, 3], [4, 0, 1, 5], [6, 1, 0, 7], [3, 5, 7, 0]]
_ROUTES = [(1,), (2,), (3,), (1, 2), (1, 3), (1, 2, 3)]

check = checker(
    function(
        Case(
            ((1, 2), _COST, [8, 12, 6]),
            -9,
            "The route drives 0 → 1 → 2 → 0, and collects the prices of 1 and 2.",
            [
                (-7, "Customer k has the price `duals[k - 1]`."),
                (9, "It is the cost minus the prices."),
                (-15, "The way home is missing."),
                (-19, "The two arcs at the depot are missing."),
            ],
        ),
        Case(
            ((3,), _COST, [8, 12, -2]),
            8,
            "A price may be negative, and is subtracted all the same.",
        ),
        moral="Prices of customers are all that pricing needs to know of the master.",
    ),
    function(
        Case(
            (_ROUTES, _COST, [8, 12, 6]),
            {(1, 2), (1, 3), (1, 2, 3)},
            "Return every route whose reduced cost is below 0.",
            [
                (
                    set(_ROUTES),
                    (
                        "A route of reduced cost 0 gains nothing. If it entered, the loop"
                        " would add the"
                        " routes in use again and again."
                    ),
                )
            ],
        ),
        Case(
            (_ROUTES, _COST, [4, 7, 4]), [], "No route pays at these prices, so the list is empty."
        ),
        Case(
            ([(1, 2)], _COST, [4 + 1e-9, 7, 4]),
            [],
            "This reduced cost is −0.000000001: noise from the LP solver. Ask for less than"
            " `-1e-6`.",
        ),
        moral=(
            "Put it in the loop above in place of `pricer.price`, with the list of lesson 2, and"
            " you have written every part of column generation."
        ),
    ),
    choice(
        "c",
        a="Look at the stopping argument again. Did it use how the earlier routes were chosen?",
        b="If a heuristic finds nothing, do you know that no reduced cost is negative?",
        c=(
            "Any route of negative reduced cost will do on the way, so solvers try quick heuristics"
            " first. Only the claim that there is none needs an exact search."
        ),
    ),
)
