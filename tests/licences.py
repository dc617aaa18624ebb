"""Tests that need Gurobi skip without it, and also once the licence from pip has expired."""

from functools import cache

import pytest


@cache
def has_gurobi():
    try:
        import gurobipy
    except ImportError:
        return False
    try:
        gurobipy.Env(params={"OutputFlag": 0}).dispose()
    except gurobipy.GurobiError:
        return False
    return True


def skip_if_unlicensed(solver):
    if solver == "gurobi" and not has_gurobi():
        pytest.skip("needs Gurobi and its licence")
