"""The exercises on enumeration."""

from .exercises import Case, checker, choice, function, number

check = checker(
    function(
        Case(
            ({"a": 0, "b": 3, "c": 12}, 100, 110),
            {"a", "b"},
            "A plan with route r costs at least the LP bound plus r's reduced cost. Return the"
            " names of the routes that leave room for a better plan.",
        ),
        Case(
            ({"a": 8.5, "b": 9.2}, 100.5, 110),
            {"a"},
            "A better plan costs at most 109.",
            [
                (
                    {"a", "b"},
                    (
                        "A plan with b costs at least 109.7, and so at least 110. That is no better"
                        " than ours."
                    ),
                ),
                ([], "A plan with a could cost exactly 109, which is better than ours."),
            ],
        ),
        moral=(
            "Looking only for strictly better plans takes a whole unit off the gap. It is the"
            " technique `gap` of the next lesson."
        ),
    ),
    number(
        389,
        "The pool holds every plan that costs at most LP + γ, and you have found none of those.",
        {
            388.3: "Nearly. Costs are whole numbers.",
            388: "A plan of 388 would have been in the pool.",
            395: "A plan of 390 could use a route that is outside the pool.",
            379: "That was known before. The search has shown more.",
        },
        "The optimum lies between 389 and 395. A pool that was too small is not wasted: it raises"
        " the lower bound.",
    ),
    choice(
        "b",
        a=(
            "Pricing wants one best route. But if a plan swaps a route for one with other"
            " customers, does it still visit everyone once?"
        ),
        b=(
            "Only such a route can take the other's place in every plan. This weak rule is why"
            " enumeration leans so heavily on completion bounds."
        ),
        c=(
            "Take two orders of the same customers that end at the same place, one of them cheaper"
            " and earlier. Does any plan need the other?"
        ),
    ),
)
