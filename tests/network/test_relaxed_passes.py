"""Exact passes that leave the load out, give up memory, or serve only one gap lose no plan."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from tests import dynamic_program, strategies
from workbench.colgen import subset_rows
from workbench.network import memories, oracle


@settings(max_examples=settings().max_examples // 2)
@given(
    strategies.routings(st.sampled_from([8, 7, 9])),
    st.sampled_from(["auto", "always"]),
    st.sampled_from(["two-way", "auto"]),
)
def test_with_every_one_forced(problem, cuts, labeling):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(oracle, "_SLACK_BELOW", 50)
        patch.setattr(oracle, "_MARGINS", np.zeros(2))
        patch.setattr(oracle, "_WORK_WORTH_HALVING", 100)
        patch.setattr(memories, "_PATIENCE", 1e-5)
        patch.setattr(subset_rows, "_SHORT_ROUTE", 0)
        patch.setattr("workbench.labeling.labeler.SLICE", 200)
        options = {"cuts": cuts, "labeling": labeling, "ng_size": 2, "local_search": False}
        front = wb.solve(problem, method="branch-and-price", **options)
    assert front.complete
    assert front.points.tolist() == dynamic_program.front(problem)
    assert wb.check(problem, front)
