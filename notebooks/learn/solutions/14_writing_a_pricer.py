"""Model solutions to lesson 14."""


def cheapest_walk(arc, stops):
    reach = arc[0, 1:]  # the cheapest way to be at each customer after so many stops
    best = (reach + arc[1:, 0]).min()
    for _ in range(stops - 1):
        reach = (reach[:, None] + arc[1:, 1:]).min(axis=0)
        best = min(best, (reach + arc[1:, 0]).min())
    return best


speed_up = 100 / (10 + 90 / 100)


def completion_bound(arc, unvisited):
    return sum(min(arc[:, j].min(), 0) for j in unvisited) + arc[1:, 0].min()
