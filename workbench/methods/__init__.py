"""One way to explore a front in each file. None knows a problem by name."""
