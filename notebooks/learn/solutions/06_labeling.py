"""Model solutions to lesson 6."""


def dominates(first, second):
    return all(mine <= theirs for mine, theirs in zip(first, second, strict=True))


def is_ng_route(route, neighbours):
    memory = set()
    for customer in route:
        if customer in memory:
            return False
        memory = (memory & neighbours[customer]) | {customer}
    return True


letter = "b"
