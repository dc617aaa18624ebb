"""The steps of an ε-constraint run, read from its trace."""

import numpy as np
import pandas as pd

from workbench.results.front import Front


def epsilon_steps(front: Front) -> pd.DataFrame:
    """The trace's rows that work on one ε, each with the `point` that is optimal for it.

    `point` is a position in the front. Rows that bound the first objective have a `gap_pct`.
    """
    trace = front.trace
    steps = trace[(trace.phase != "extremes") & trace[["epsilon1", "epsilon2"]].notna().any(axis=1)]
    signs = np.array([-1 if objective.maximise else 1 for objective in front.objectives])
    first, second = (front.points * signs).T
    point = np.where(
        steps.epsilon2.notna(),
        np.searchsorted(-second, -signs[1] * steps.epsilon2),
        np.searchsorted(first, signs[0] * steps.epsilon1, side="right") - 1,
    )
    steps = steps.assign(point=point)[(point >= 0) & (point < len(front))]
    optimum = pd.Series(first[steps.point], steps.index, dtype=float)
    is_bound = (steps.step == "bound") & (steps.weight == 1) & steps.epsilon1.isna()
    gap = 100 * (optimum - steps.lb) / optimum.abs()
    return steps.assign(gap_pct=gap.where(is_bound & np.isfinite(gap)))
