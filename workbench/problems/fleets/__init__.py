"""Customers that vehicles serve: all that routing and orienteering have in common.

vehicle.py        the public class for one kind of vehicle
data.py           the fleet and its loads, checked against the problem
scaled.py         each kind's numbers as integers
schedules.py      when a vehicle is where
checker.py        the costs and rules of a plan, with no solver code
infeasibility.py  why there is no plan
pricer.py         the problem as an `Oracle`, where one plain kind of vehicle will not do
model.py          its compact model then
problem.py        joins these
"""
