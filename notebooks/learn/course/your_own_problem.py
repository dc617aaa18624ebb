"""The exercises on the protocol: a rota of shifts."""

from typing import Any

import workbench as wb

from .exercises import (
    Hint,
    Unanswered,
    brief,
    call,
    checker,
    choice,
    errors_as_hints,
    same,
    shown_call,
)


def _shifts(answer: Any) -> str:
    for hours, count in ((2, 1), (3, 3), (6, 12)):
        given, shown = call(answer, hours), shown_call(answer, (hours,))
        if not isinstance(given, list | tuple) or not all(isinstance(c, wb.Column) for c in given):
            raise Hint(f"{shown} must give a list of `wb.Column(costs=..., rows=...)`.")
        runs = [
            list(range(a, b)) for a in range(hours) for b in range(a + 2, min(a + 4, hours) + 1)
        ]
        with errors_as_hints(f"Reading the rows of {shown}", answer):
            covered = [sorted(column.rows) for column in given]
        for column, rows in zip(given, covered, strict=True):
            if rows not in runs:
                raise Hint(
                    f"{shown} has a shift with the rows `{brief(rows)}`. A shift is 2 to 4"
                    f" consecutive hours, from 0 to {hours - 1}."
                )
            if not same(column.costs, (1, len(rows) ** 2)):
                raise Hint(
                    f"The shift `{brief(rows)}` has the costs `{brief(column.costs)}`. They are one"
                    " person, and the square of its length."
                )
        if missing := [rows for rows in runs if rows not in covered]:
            raise Hint(f"{shown} lacks the shift `{missing[0]}`.")
        if len(given) != count:
            raise Hint(f"{shown} has a shift twice.")
    return "Once you can say what a column is, the hard part is done."


def _rota(answer: Any) -> str:
    for hours, staff, points, hint in (
        (
            8,
            8,
            [[2, 32], [3, 22], [4, 16]],
            (
                'Each hour is a row of sense `"="`, and `enumerate` must return every shift that'
                " all the gaps admit."
            ),
        ),
        (
            12,
            4,
            [[3, 48], [4, 36]],
            (
                "The staff limits the whole plan, so it belongs to the master: see `max_columns` of"
                " `wb.Rows`."
            ),
        ),
    ):
        rota, shown = call(answer, hours, staff), shown_call(answer, (hours, staff))
        if getattr(rota, "rows", None) is ...:
            raise Unanswered
        if lacking := [name for name in ("rows", "price", "enumerate") if not hasattr(rota, name)]:
            raise Hint(f"{shown} has no `{lacking[0]}`.")
        with errors_as_hints(f"Solving {shown}", rota.price):
            front = wb.solve(rota, time_limit=20)
        if front.points.tolist() != points:
            raise Hint(
                f"The front of {shown} came out as `{front.points.tolist()}`, not `{points}`."
                f" {hint}"
            )
    return "The workbench has just proved two fronts of a problem that it had never heard of."


check = checker(
    _shifts,
    _rota,
    choice(
        "c",
        a=(
            "Column generation stops when `price` returns nothing. Is the master's value a lower"
            " bound then?"
        ),
        b=(
            "The workbench checks the columns that you return. How could it know of one that you do"
            " not?"
        ),
        c=(
            "The “lower bound” is too high, so the gaps are too small. Try the heuristic first, and"
            " fall back on an exact search whenever it finds nothing."
        ),
    ),
)
