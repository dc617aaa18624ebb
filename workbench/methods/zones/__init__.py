"""The default method: a few weighted bounds for the whole front."""
