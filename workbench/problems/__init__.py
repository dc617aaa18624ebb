"""One folder for each problem, and what the routing problems share."""
