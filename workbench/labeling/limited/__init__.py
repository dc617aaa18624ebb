"""Labeling under more than a clock and one load. It compiles only for a problem that needs it.

limits.py       the resources, and how an arc changes them
pricing.py      ng-routes, forward
enumeration.py  elementary routes, backward, with the labels of pricing as their bounds
runner.py       owns the arrays of both

Lateness is known only going forward, which is why the directions are the reverse of the plain ones.
"""
