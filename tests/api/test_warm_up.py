"""Compilation happens before any clock starts, and never again."""

import pytest
from numba.core import event

import workbench as wb
from workbench.methods.warm_up import warm_up


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("RC101_C2_25", {"cuts": "always"}),
        ("R105_C1_15", {"branching": "always", "labeling": "two-way"}),
        ("C101_C2_25", {"method": "isem", "max_col": 2000}),
        ("r101_2_20", {"method": "m4"}),
        ("C101.70", {}),
        ("R201_RC2_15", {"method": "branch-and-cut"}),
        ("none-30-25-risk-1", {}),
    ],
)
def test_no_kernel_is_compiled_or_loaded_in_a_solve(name, options):
    warm_up()
    with event.install_recorder("numba:compiler_lock") as recorder:
        assert wb.solve(wb.load(name), **options).complete
    assert not recorder.buffer
