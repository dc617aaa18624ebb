"""Multi-depot vehicle scheduling, by branch-and-price (Marin 2005)."""
