"""A feasible covering plan, at once and without proof."""

import numpy as np

from workbench.problems.covering.data import CoveringData


def greedy_tours(problem: CoveringData, radius: int) -> list[list[int]]:
    """Insert the mandatory facilities, then those that cover most for their extra length.

    Return no routes if that gets stuck.
    """
    length = np.where(np.isfinite(problem.distance), problem._lengths, np.inf)
    length[0, 0] = 0
    covers, uncovered = problem._reaches <= radius, np.ones(problem.customers, bool)
    longest = np.inf if problem.max_length is None else float(problem._longest)
    routes: list[list[int]] = [[]]
    waiting = list(problem.mandatory)
    while waiting or uncovered.any():
        gains = np.isin(np.arange(len(length)), waiting) if waiting else covers[:, uncovered].sum(1)
        nodes, best = np.flatnonzero(gains), None
        for route in routes:
            tails, heads = np.array([0, *route]), np.array([*route, 0])
            if len(route) < (problem.max_stops or np.inf) and len(nodes):
                arcs = length[tails, heads]
                extra = (
                    length[np.ix_(tails, nodes)] + length[np.ix_(nodes, heads)].T - arcs[:, None]
                )
                score = np.where(arcs.sum() + extra <= longest, extra / gains[nodes], np.inf)
                at, choice = np.unravel_index(score.argmin(), score.shape)
                if score[at, choice] < (best[0] if best else np.inf):
                    best = score[at, choice], route, int(at), int(nodes[choice])
        if best is None:
            return []
        _, route, position, node = best
        route.insert(position, node)
        routes += [[]] * bool(routes[-1])
        waiting, uncovered = (
            [other for other in waiting if other != node],
            uncovered & ~covers[node],
        )
    return routes[:-1]
