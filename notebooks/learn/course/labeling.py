"""The exercises on labeling."""

from .exercises import Case, checker, choice, function

_LABEL = (-5, 40, 3, {1, 2})

check = checker(
    function(
        Case(
            ((-9, 30, 2, {2}), _LABEL),
            True,
            "The first is cheaper, earlier and lighter, and is barred from fewer customers.",
        ),
        Case(((-1, 30, 2, {2}), _LABEL), False, "The first has the higher reduced cost."),
        Case(
            ((-9, 50, 2, {2}), _LABEL),
            False,
            "The first is later, so it may miss a window that the second keeps.",
        ),
        Case(
            ((-9, 30, 4, {2}), _LABEL),
            False,
            "The first carries more, so it may lack room that the second has.",
        ),
        Case(
            ((-9, 30, 2, {2, 3}), _LABEL),
            False,
            "The second may still go to customer 3, and the first may not. For sets, `a <= b` tests"
            " inclusion.",
        ),
        Case(
            ((-9, 40, 3, {1, 2}), _LABEL),
            True,
            "A tie is no obstacle: the first must only be no worse.",
        ),
        moral=(
            "This test is the innermost loop of the solver. Every rule that you add to a route adds"
            " a condition to it."
        ),
    ),
    function(
        Case(([1, 2], {1: {1, 2}, 2: {1, 2}, 3: {2, 3}}), True, "Nobody is visited twice here."),
        Case(
            ([1, 2, 1], {1: {1, 2}, 2: {1, 2}, 3: {2, 3}}),
            False,
            "Customer 1 is a neighbour of 2, so at 2 the label still remembers it.",
        ),
        Case(
            ([1, 2, 3, 1], {1: {1, 2}, 2: {1, 2}, 3: {2, 3}}),
            True,
            "Customer 1 is no neighbour of 3, so it is forgotten there.",
        ),
        Case(
            ([1, 3, 2, 1], {1: {1, 2}, 2: {1, 2}, 3: {2, 3}}),
            True,
            "Customer 1 is forgotten at 3, and what is forgotten does not come back at 2.",
        ),
        Case(
            ([1, 2, 3, 1], {1: {1}, 2: {1, 2}, 3: {1, 3}}),
            False,
            "Both 2 and 3 have customer 1 as a neighbour, so it is remembered all the way.",
        ),
        moral=(
            "A cycle is allowed only if it passes a customer that is far from where it began. Such"
            " cycles are long, and seldom pay."
        ),
    ),
    choice(
        "b",
        a="Some ng-routes have cycles, so the two sets of ways home differ. Which is the larger?",
        b=(
            "The cheapest ng way home costs no more than the cheapest true one. A label that is"
            " hopeless even by that generous measure is hopeless indeed."
        ),
        c="To prune safely, the bound must never overstate what the way home costs. Does it?",
    ),
)
