"""The exercises on the arc model and the route model."""

from .exercises import Case, checker, function, number

_COST = [[0, 4, 6], [5, 0, 1], [7, 2, 0]]

check = checker(
    function(
        Case(
            ((1,), _COST),
            (9, [1, 0]),
            "The route goes from the depot to 1 and back. The list has an entry for each customer,"
            " and none for the depot.",
            [
                ((0, [1, 0]), "A route starts and ends at the depot, 0."),
                ((4, [1, 0]), "The way home is missing."),
            ],
        ),
        Case(
            ((2, 1), _COST),
            (13, [1, 1]),
            "Add up the arcs 0 → 2, 2 → 1 and 1 → 0.",
            [((12, [1, 1]), "The matrix is not symmetric: `cost[i][j]` is from i to j.")],
        ),
        Case(((2,), _COST), (13, [0, 1]), "Customer 2 has the second entry."),
        moral=(
            "That is all that the model ever sees of a route: a cost, and a column of ones and"
            " zeros."
        ),
    ),
    number(
        150,
        "A route serves at most two of the three visits. Can fractions of the three pairs make up"
        " exactly one visit to each customer?",
        {
            200: "That is the best plan. The LP may take half of a route.",
            100: "One route in all gives only two visits, and three are needed.",
        },
        "Half of each of the three pairs visits everyone once. A real plan costs 200, so the route"
        " model has gaps too. Remember this triangle: it returns in lessons 8 and 9.",
    ),
    function(
        Case(
            ([(1,), (1, 2), (2, 3), (3, 1, 4)], 1, 2),
            {(1,), (2, 3), (3, 1, 4)},
            "Drop a route only if it has both customers.",
            [([(1, 2)], "Return the routes that are still allowed.")],
        ),
        Case(
            ([(2, 5, 1), (5, 2), (1, 5)], 1, 2),
            {(5, 2), (1, 5)},
            "The two need not be next to each other, nor in this order.",
        ),
        moral=(
            "The model itself has not changed. The arc model does not even know which customers"
            " share a vehicle, and would need new variables for this rule."
        ),
    ),
)
