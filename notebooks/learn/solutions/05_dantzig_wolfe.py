"""Model solutions to lesson 5."""

from itertools import pairwise


def arc_flows(mix):
    flows = {}
    for route, amount in mix.items():
        for arc in pairwise([0, *route, 0]):
            flows[arc] = flows.get(arc, 0) + amount
    return flows


value = -1  # X is (0, 0), (1, 0) and (0, 1); take half of each of the last two
letter = "a"
