"""The LPs at the two ends of a front. Where workers share it, each is solved by one of them."""

from workbench.colgen.bound import Goal
from workbench.colgen.generation import LinearOptimum
from workbench.methods.run import Run
from workbench.methods.zones.flat_costs import end_weights
from workbench.methods.zones.zone import strong_lp


def end_lps(run: Run) -> list[LinearOptimum]:
    """None if the problem is infeasible."""
    board, weights = run.board, (end_weights(run, 0), end_weights(run, 1))
    ends: dict[int, LinearOptimum] = {}
    while missing := [("end", axis) for axis in (0, 1) if axis not in ends]:
        if (key := board.claim(missing)) is None:
            board.wait()
        for axis, lp, memory in board.take("end"):
            ends[axis] = lp
            run.oracle.recall(Goal(lp.bound.weights), memory, [lp.bound.prices])
            run.generator.known.append(lp.bound.prices)
        if key and (axis := int(key[1])) not in ends:
            lp = ends[axis] = strong_lp(run, weights[axis])
            if not lp.feasible:
                return []
            board.release(key, (axis, lp, run.oracle.memory(Goal(weights[axis]))), is_news=True)
    board.release()
    return [ends[0], ends[1]]
