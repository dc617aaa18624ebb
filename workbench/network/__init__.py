"""What the routing problems share: their oracle, cuts, branching and local search."""
