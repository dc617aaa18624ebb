"""The multi-depot ring-star problem (Fouilhoux, Michel and Questel)."""
