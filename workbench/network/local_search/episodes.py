"""Where on the front the local search works next.

Long, hot episodes at one weight find new kinds of plan. Short, cold ones, each at the slope of the
front around its plan, spread those along the front and fill in between (Pareto local search).
"""

import numpy as np

from workbench.core.arrays import Floats, Point, Records, Weights
from workbench.core.decomposition import LARGEST_COST
from workbench.network.local_search.annealing import EPISODE

_FIRST_ROUNDS, _MOST_ROUNDS = 10, 1500  # of a long episode, for each customer
_SHORT_ROUNDS, _SHORT_SHARE = 30, 1.0
_HEAT, _COLD = (1, 6), 0.3
_REMOVED, _FEW_REMOVED = 16, 10
_EPISODES, _ENOUGH = 50, 30
_FOLLOWING = 0.4  # the share of the long episodes that wander along a full front
_TIE_BREAK = 1e-4  # of the cost that has no weight
_GOLDEN = (5**0.5 - 1) / 2


def rounds_after(so_far: int, customers: int, has_one_goal: bool) -> int:
    """Episodes grow with the search, so that it is good whenever it stops."""
    rounds = max(so_far / (4 if has_one_goal else _EPISODES), min(so_far / 10, _ENOUGH * customers))
    return int(min(max(rounds, _FIRST_ROUNDS * customers), _MOST_ROUNDS * customers))


def share_at(turn: int) -> float:
    """The weight of the first cost in each long episode: both ends often, and all between."""
    return float(turn % 8 == 0) if turn % 4 == 0 else turn * _GOLDEN % 1


def weights_at(share: float, points: Floats) -> Weights:
    """Scaled to the ranges of the costs, which count as at least a twentieth of their sizes."""
    if not len(points):
        return share, 1 - share
    width, height = np.maximum(np.ptp(points, axis=0), np.abs(points).min(axis=0) / 20 + 1e-3)
    return share / width, (1 - share) / height


def within_caps(
    weights: Weights, caps: Point, points: Floats, random: np.random.Generator
) -> tuple[Weights, int]:
    """The rank of the plan that best meets a goal with caps, and weights that lead near it."""
    values = points @ np.array(weights, float)
    excess = np.maximum(points - caps, 0) / (np.abs(points) + 1)
    rank = int(np.lexsort((values, excess.sum(axis=1)))[0])
    if excess[rank].any():
        return weights_at(excess[rank, 0] / excess[rank].sum(), points), rank
    if rank == values.argmin():
        return weights, rank
    return weights_at(random.uniform(0.3, 0.7), points[max(rank - 3, 0) : rank + 4]), rank


def long_episode(
    weights: Weights,
    points: Floats,
    rounds: int,
    drops_a_route: bool,
    may_wander: bool,
    random: np.random.Generator,
) -> Records:
    """From the best plan for these weights."""
    episode, aim = np.zeros(1, EPISODE), np.array(weights, float)
    sizes = np.abs(points).max(axis=0, initial=1)
    episode["weights"] = aim = np.maximum(aim, _TIE_BREAK * (aim @ sizes) / sizes)
    episode["start"] = points[(points @ aim).argmin(), 0] if len(points) else 0
    episode["follows_the_front"] = may_wander and random.random() < _FOLLOWING
    episode["tilt"], episode["borrowing"] = 0.4, 0.03
    episode["rounds"], episode["drops_a_route"] = rounds, drops_a_route
    episode["heat"], episode["most_removed"] = np.exp(random.uniform(*np.log(_HEAT))), _REMOVED
    return episode


def short_episodes(
    points: Floats, rounds: int, random: np.random.Generator, around: int | None = None
) -> Records:
    """On plans all along the front, those beside a wide step more often; or around one rank."""
    count, last = int(_SHORT_SHARE * rounds / _SHORT_ROUNDS) * bool(len(points)), len(points) - 1
    episodes = np.zeros(count, EPISODE)
    if not count:
        return episodes
    relative = points / (np.abs(points).mean(axis=0) + 1)
    steps = np.abs(np.diff(relative, axis=0)).min(axis=1)
    steps = np.concatenate([[0], steps, [0]])
    steps[[0, -1]] = 2 * steps.max() + steps.sum() / 8 + 1e-9
    odds = steps[1:] + steps[:-1] + steps.mean()
    if around is not None:
        odds = 1 / (1 + np.abs(np.arange(len(points)) - around)) ** 2
    ranks = np.sort(random.choice(len(points), count, p=odds / odds.sum()))
    reach = np.ceil((1 + len(points) / 8) ** random.random(count)).astype(int)
    span = np.abs(points[np.minimum(ranks + reach, last)] - points[np.maximum(ranks - reach, 0)])
    span = np.where(span > 0, span, np.abs(points[ranks]) + 1)
    episodes["weights"] = np.exp(random.normal(0, 0.5, (count, 2))) / span
    episodes["follows_the_front"], episodes["tilt"], episodes["borrowing"] = True, 0.6, 0.2
    # Most are very short. A few are long and warm enough to reach another kind of plan.
    lengths = _SHORT_ROUNDS * (random.pareto(1.3, count).clip(0, 200) / 3 + 1 / 6)
    episodes["start"], episodes["rounds"] = points[ranks, 0], lengths
    episodes["heat"], episodes["most_removed"] = (
        _COLD * np.sqrt(lengths / _SHORT_ROUNDS),
        _FEW_REMOVED,
    )
    return episodes


def limit_radius(
    episodes: Records, points: Floats, radii: Point, turn: int, random: np.random.Generator
) -> None:
    """A radius cannot be weighted, so each episode gets a limit in this range, and a start in it.

    A short one keeps to its plan's own radius, or to just below.
    """
    (least, most), count = radii, len(episodes)
    limits = np.full(count, (least + 1) * ((most + 1) / (least + 1)) ** share_at(turn) - 0.5)
    if count > 1:
        own = points[np.searchsorted(points[:, 0], episodes["start"]), 1]
        limits = own - random.integers(0, 2, count)
    elif count and len(points):
        episodes["start"] = points[min((points[:, 1] > limits[0]).sum(), len(points) - 1), 0]
    episodes["radius"], episodes["weights"] = limits.clip(least, most), (1, 0)
    episodes["most_removed"], episodes["drops_a_route"] = _FEW_REMOVED // 2, False
    episodes["follows_the_front"] = False


def limit_longest(
    episodes: Records, points: Floats, cap: int | None, turn: int, random: np.random.Generator
) -> None:
    """The same for the longest route or shift, whose range only the plans so far can tell."""
    radii = (LARGEST_COST if cap is None else cap,) * 2
    if cap is None and len(points):
        radii = int(points[-1, 1] * random.uniform(0.7, 1)), int(1.2 * points[0, 1])
    most_removed = episodes["most_removed"].copy()
    limit_radius(episodes, points, radii, turn, random)
    episodes["most_removed"] = most_removed
