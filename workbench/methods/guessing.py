"""Heuristic plans along the whole front, before anything is proved."""

from collections.abc import Callable

from workbench.core.arrays import Weights
from workbench.core.ledger import Plan

_SHARES = (0.5, 0.25, 0.75, 0.1, 0.9)


def guess_along_front(guess: Callable[[Weights], list[Plan]]) -> None:
    """Guess for each cost alone, then for mixtures scaled to the range between those plans."""
    points = [plan.costs for weights in ((1, 0), (0, 1)) for plan in guess(weights)]
    if points:
        width, height = (max(costs) - min(costs) + 1 for costs in zip(*points, strict=True))
        for share in _SHARES:
            guess((share / width, (1 - share) / height))
