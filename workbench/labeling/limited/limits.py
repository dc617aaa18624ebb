"""A clock, a duration and any number of capped sums, as one vector in which less is better.

A head and a tail that meet at a node make a route if their vectors add up to at most `caps`.
"""

from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Bits, Ints, Mask
from workbench.core.jit import ZERO, helper
from workbench.labeling.completion import Completion, next_fit
from workbench.labeling.network import NEVER, earliest_starts

# With a free departure a path has three times (Savelsbergh 1992): its earliest start at the last
# node, its least duration, and how long before the horizon it must leave. The sums follow.
TIME, DURATION, HURRY, SUMS = range(4)
_GUARDS = np.uint64(0x8080808080808080)


class Limits(NamedTuple):
    """The clock starts at 0, and must be back at node 0 by `due[0]`."""

    travel: Ints
    ready: Ints
    due: Ints
    use: Ints  # [from, to, sum]
    caps: Ints  # [resource]
    most: Ints  # [node, resource]: with more, no path gets home from there
    first_hurry: int
    has_duration: bool  # if not, DURATION and HURRY stay 0
    promised: Ints  # a later start counts as lateness
    is_soft: bool

    def narrowed(self, allowed: Mask) -> "Limits":
        """With `most` lowered by the least that the way home uses."""
        most = np.tile(self.caps, (len(self.due), 1))
        most[:, DURATION] -= least_use(self.travel.T, allowed.T) * self.has_duration
        for at in range(self.use.shape[2]):
            most[:, SUMS + at] -= least_use(self.use[:, :, at].T, allowed.T)
        return self._replace(most=most)

    def reversed(self) -> "Limits":
        """The mirror image. It knows nothing of lateness, and has yet to be `narrowed`."""
        horizon = self.due[0]
        return self._replace(
            travel=self.travel.T.copy(),
            ready=np.append(self.first_hurry, horizon - self.due[1:]),
            due=horizon - self.ready,
            use=self.use.transpose(1, 0, 2).copy(),
            first_hurry=0,
        )


class Half(NamedTuple):
    """Labels of the opposite direction, in one table or more. Their load is the first sum."""

    tails: Completion
    resources: Ints  # [tail]


def least_use(use: Ints, allowed: Mask) -> Ints:
    """From the depot to each node; `NEVER` if there is no path."""
    return earliest_starts(use, np.zeros(len(use), np.int64), np.full(len(use), NEVER - 1), allowed)


@helper
def follow(limits: Limits, old: Ints, node: int, to: int, new: Ints) -> bool:
    """Write the resources after an arc. Return whether they are within the limits."""
    travel, ready, due = limits.travel[node, to], limits.ready[to], limits.due[to]
    new[TIME] = max(old[TIME] + travel, ready)
    if new[TIME] > due:
        return False
    new[DURATION] = new[HURRY] = 0
    if limits.has_duration:
        horizon, driven = limits.due[0], old[DURATION] + travel
        new[DURATION] = max(driven, ready + old[HURRY] - horizon)
        new[HURRY] = max(old[HURRY], horizon + driven - due)
    fits = new[DURATION] <= limits.most[to, DURATION]
    for at in range(SUMS, len(new)):
        new[at] = old[at] + limits.use[node, to, at - SUMS]
        fits &= new[at] <= limits.most[to, at]
    return bool(fits)


@helper
def uses_no_more(one: Ints, other: Ints, first: int) -> bool:
    for at in range(first, len(one)):
        if one[at] > other[at]:
            return False
    return True


@helper
def next_match(
    limits: Limits,
    half: Half,
    begin: int,
    end: int,
    time: int,
    used: Ints,
    memory: Bits,
    budget: float,
) -> int:
    """The first of the other half's labels in a range that makes a route with this one, or -1."""
    free, fits = limits.caps[SUMS] - used[SUMS] if len(used) > SUMS else 0, False
    match = begin - 1
    while not fits:
        match = next_fit(half.tails, match + 1, end, time, free, memory, budget)
        if match < 0:
            break
        fits = True
        for at in range(DURATION, len(used)):
            fits &= used[at] + half.resources[match, at] <= limits.caps[at]
    return match


@helper
def key_of(limits: Limits, resources: Ints) -> Any:
    """Seven bits each of up to eight resources after the clock, to compare them all at once."""
    key = ZERO
    for at in range(DURATION, min(len(resources), 9)):
        share = min(max(resources[at], 0) / (limits.caps[at] + 1), 1.0)
        key = key << np.uint64(8) | np.uint64(127 * share)
    return key


@helper
def may_use_no_more(one: Any, other: Any) -> bool:
    """Of two keys. A byte that is too large borrows its guard bit."""
    return bool(((other | _GUARDS) - one) & _GUARDS == _GUARDS)
