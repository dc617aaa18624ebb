"""Column generation and the integer problem that follows it. Knows no problem by name."""
