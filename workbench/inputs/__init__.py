"""Checks users' numbers and options, and scales decimals to integers."""
