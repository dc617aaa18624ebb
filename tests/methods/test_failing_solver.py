"""Whichever call of the solver fails, the result says so and claims nothing false."""

import highspy
import pytest

import workbench as wb
from tests.stopping import assert_honest
from workbench.colgen.backends.highs import HighsProgram

Status = highspy.HighsModelStatus


@pytest.mark.parametrize(
    "choice",
    [{"method": method} for method in ("zones", "m1", "sem", "m3", "m4", "isem")]
    + [{"method": "isem", "integer_master": "mip", "max_col": 5}, {"branching": "always"}],
    ids=str,
)
def test_a_failure_at_any_call_gives_an_incomplete_front(monkeypatch, choice):
    problem, run = wb.load("R105_C1_8"), HighsProgram._run
    calls, failing_from = 0, float("inf")

    def unreliable(program):
        nonlocal calls
        calls += 1
        if calls >= failing_from:
            return [Status.kTimeLimit, Status.kSolveError, Status.kUnknown][failing_from % 3]
        return run(program)

    monkeypatch.setattr(HighsProgram, "_run", unreliable)
    whole = wb.solve(problem, **choice)
    assert whole.complete and len(whole) > 3
    for failing_from in range(1, calls + 1):  # noqa: B007
        calls = 0
        front = wb.solve(problem, **choice)
        assert not front.complete
        assert "the solver failed" in front.reason
        assert_honest(front, whole.points.tolist())
