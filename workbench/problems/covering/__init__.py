"""Covering tours: length against the distance from customers to a visited facility."""
