"""A folder for each problem. `base.py` is the interface through which all are reached.

data.py       the validated numbers
checker.py    the costs and rules of a plan, with no solver code
pricer.py     the problem as an `Oracle`
model.py      its compact model in Pyomo
problem.py    the public class, which joins these
"""
