"""Model solutions to lesson 10."""


def pool_of(reduced_costs, lower, upper):
    return [route for route, cost in reduced_costs.items() if lower + cost <= upper - 1 + 1e-6]


lower = 389  # every plan of 388.3 or less would be in the pool
letter = "b"
