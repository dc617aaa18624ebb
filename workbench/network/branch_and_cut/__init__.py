"""Branch-and-cut on arcs: the engine for long routes, which pricing is slow to find.

It shares no pricer with column generation. `tree` is the search, `arcs` its variables and rows,
`separation` finds those rows, `lp` is the LP of a node, and `simplex` solves it.
"""
