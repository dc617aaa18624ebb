"""The numbers that describe one run, from its result and its trace.

Every column of Tables 3.2 to 4.4 of Glize (2019) is one of these, or a mean of one.
"""

from typing import Any

import numpy as np
import pandas as pd

from workbench.results.front import Front
from workbench.results.solution import Solution
from workbench.results.steps import epsilon_steps

Measures = dict[str, Any]

QUARTERS = (1, 2, 3, 4)


def measure(result: Front | Solution) -> Measures:
    """The measures that do not apply to the run are left out."""
    trace = result.trace
    if isinstance(result, Solution):
        return (
            {"value": result.value, "bound": result.bound, "gap": result.gap}
            | _root(result, trace)
            | _work(trace)
        )
    found = {
        "points": len(result),
        "gap": result.gap,
        "supported": int(result.supported.sum()),
    } | _work(trace)
    if not result.complete or not len(result):
        return found
    method = result.settings.get("method")
    if method in ("m1", "sem", "m3", "m4"):
        found |= _phase(1, trace[trace.phase != "triangles"])
    if method in ("m3", "m4"):
        found |= _phase(2, trace[trace.phase == "triangles"])
    if method in ("sem", "isem"):
        steps = epsilon_steps(result)
        found |= {"mean_gap_pct": steps.gap_pct.mean()} | _shares(result, steps)
        if not result.settings.get("techniques"):
            found |= _quarters(result, steps)
    return found


def _counts(trace: pd.DataFrame) -> Measures:
    pools = trace.routes[trace.step == "enumeration"]
    return {
        "bounds": int((trace.step == "bound").sum()),
        "enumerations": len(pools),
        "integer_masters": int((trace.step == "integer_master").sum()),
        "routes": int(pools.sum()),
        "mean_pool": pools.mean(),
    }


def _phase(number: int, trace: pd.DataFrame) -> Measures:
    """Of the steps that find the two extremes, the thesis's tables count only the bounds."""
    counted = trace[(trace.phase != "extremes") | (trace.step == "bound")]
    found = _counts(counted) | {"seconds": trace.duration.sum()}
    return {f"phase{number}_{name}": value for name, value in found.items()}


def _work(trace: pd.DataFrame) -> Measures:
    bounds, pools = (trace[trace.step == step] for step in ("bound", "enumeration"))
    return _counts(trace) | {
        "largest_pool": pools.routes.max(),
        "pricing_labels": int(bounds.labels.sum()),
        "bound_seconds": bounds.duration.sum(),
        "enumeration_seconds": pools.duration.sum(),
    }


def _root(solution: Solution, trace: pd.DataFrame) -> Measures:
    """The first lower bound, if its units are surely the solution's: one objective, minimised."""
    bounds = trace[trace.step == "bound"]
    if bounds.empty or not solution.optimal or solution.costs is None or not solution.value:
        return {}
    root = bounds.iloc[0]
    if root.weight != 1 or solution.value != solution.costs[0] or root.lb * solution.value < 0:
        return {}
    return {"lp_bound": root.lb, "gap_pct": 100 * (solution.value - root.lb) / abs(solution.value)}


def _shares(front: Front, steps: pd.DataFrame) -> Measures:
    fired = steps.assign(technique=steps.technique.str.split("+")).explode("technique")
    points = fired.groupby("technique").point.nunique()
    return {
        f"{technique}_use_pct": 100 * points.get(technique, 0) / len(front)
        for technique in front.settings.get("techniques", ())
    }


def _quarters(front: Front, steps: pd.DataFrame) -> Measures:
    """Four equal ranges of the second objective, from the loosest ε to the tightest."""
    if steps.empty or len(front) < 2:
        return {}
    depth = np.abs(front.points[:, 1] - front.points[0, 1])
    quarter = np.minimum(4 * depth // depth[-1], 3) + 1
    found: Measures = {}
    for number in QUARTERS:
        inside = steps[quarter[steps.point] == number]
        found |= {
            f"q{number}_time_pct": 100 * inside.duration.sum() / steps.duration.sum(),
            f"q{number}_gap_pct": inside.gap_pct.mean(),
            f"q{number}_points": int((quarter == number).sum()),
            f"q{number}_supported": int(front.supported[quarter == number].sum()),
        }
    return found
