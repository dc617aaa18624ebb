"""Searches the branches of a front side by side, so that its gap goes on falling."""

import math
from collections.abc import Callable, Iterable, Iterator

from workbench.core.ledger import Ledger, Region
from workbench.methods.run import Run

_AT_ONCE = 2  # each holds labels and tables of its own
_GROWTH = 1.15  # of the work, between two looks at the gap


def in_turns(
    run: Run, children: Iterable[Run], steps_of: Callable[[Run], Iterator[None]]
) -> Iterator[None]:
    """The children must hold every solution between them. The one with least work goes next."""
    active: list[tuple[Run, Iterator[None]]] = []
    proofs: list[Ledger] = []
    waiting, looked_at = iter(children), run.work
    following = next(waiting, None)
    while active or following:
        while following and len(active) < _AT_ONCE:
            active.append((following, steps_of(following)))
            proofs.append(following.ledger)
            following = next(waiting, None)
        active.sort(key=lambda each: each[0].work)
        if next(active[0][1], True):
            del active[0]
        elif not following and run.work > _GROWTH * looked_at:
            looked_at, gap = run.work, max(each.gap() for each in proofs)
            if gap < math.inf:
                run.ledger.rule_out(Region(run.ledger.ceilings, tolerance=gap))
        yield
    run.ledger.close_common(proofs)
