"""The exercises on trade-offs."""

from .exercises import Case, checker, choice, function, number

check = checker(
    function(
        Case(
            ([(1, 9), (4, 4), (5, 6)],),
            {(1, 9), (4, 4)},
            "(4, 4) is better than (5, 6) in both costs, and neither of the first two dominates the"
            " other.",
            [
                (
                    [],
                    (
                        "Does each point dominate itself in your test? It must be better in at"
                        " least"
                        " one cost."
                    ),
                )
            ],
        ),
        Case(
            ([(2, 5), (2, 3), (7, 3)],),
            {(2, 3)},
            "To dominate, it is enough to be equal in one cost and better in the other.",
        ),
        Case(
            ([(6, 1), (5, 5), (3, 2), (1, 7)],),
            {(6, 1), (3, 2), (1, 7)},
            "Compare each point with all the others, whichever comes first.",
        ),
        moral="Every method of this course ends with that filter.",
    ),
    number(
        0.75,
        "Write the weighted sum of each point as a function of w, and set the two equal.",
        {
            0.25: "That is the weight on the second cost. Here w multiplies the first.",
            3: "That is the ratio of the two weights. They must add up to 1.",
        },
        "In general two points tie at w = Δc₂ / (Δc₁ + Δc₂). A supported point wins only between"
        " its ties with its two neighbours, and that range can be very narrow.",
    ),
    choice(
        "b",
        a=(
            "Take a point of the front that has been skipped. Could the solver really have"
            " preferred the next one to it, under the same ε?"
        ),
        b=(
            "Two plans may tie in the first cost, and the solver may return the worse one. The next"
            " step finds the better, so a final filter mends the list."
        ),
        c="ε falls by at least 1 in every step, and the second cost cannot fall for ever.",
    ),
)
