"""The exercises on proving a front."""

from .exercises import Case, checker, choice, function

check = checker(
    function(
        Case(
            ([(10, 50), (20, 30)],),
            {(19, 49)},
            "A new point between these two must beat the right one in the first cost, and the left"
            " one in the second.",
            [
                (
                    {(20, 50)},
                    (
                        "A point with a first cost of 20 or a second of 50 would be dominated or"
                        " known. Costs are whole numbers."
                    ),
                ),
                (
                    {(9, 29)},
                    (
                        "Take the first cost from the next point, and the second from the previous"
                        " one."
                    ),
                ),
            ],
        ),
        Case(
            ([(10, 50), (20, 30), (25, 12)],),
            {(19, 49), (24, 29)},
            "Each pair of neighbours has a corner.",
        ),
        Case(([(10, 50)],), [], "One point has no neighbour."),
        moral="The whole unknown part of the front has become a short list of points.",
    ),
    function(
        Case(
            ((19, 49), 0.5, 30),
            4,
            "The band must reach from the LP's value up to the weighted sum of the corner.",
            [
                (34, "That is the corner's weighted sum. The band starts at the LP's value."),
                (-4, "Subtract the other way round."),
            ],
        ),
        Case(
            ((20, 40), 0.75, 21), 4, "The weight w is on the first cost, and 1 − w on the second."
        ),
        Case(
            ((19, 49), 0.5, 36),
            0,
            "This corner is below the LP's line, so it is closed already. A gap is never negative.",
        ),
        moral="Zones gives each corner to the weight for which this number is least.",
    ),
    choice(
        "c",
        a=(
            "It does hold them all, if it is wide enough: the inequality is true for any gap. What"
            " happens to its size?"
        ),
        b="The band holds every plan up to its edge, whether supported or not.",
        c=(
            "The front is curved, so one straight line is far from most of it, and pools explode"
            " with the gap. One wide band is roughly the thesis's method `m1`."
        ),
    ),
)
