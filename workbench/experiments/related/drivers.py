"""Bus and driver scheduling on our generated lines, which have the sizes of Bodart's real ones."""

import math

import pandas as pd

from workbench.experiments import targets as aim
from workbench.experiments.published import figures
from workbench.experiments.suites import Suite
from workbench.results.solution import Solution

_LIMIT = 600
_PLAIN = {"pricing": "base", "stabilisation": "none", "early_stop": False, "multipliers": False}
_ADDED: dict[str, dict[str, object]] = {
    "base": {},
    "+pieces": {"pricing": "pieces"},
    "+stabilised": {"stabilisation": "proximal"},
    "+early-stop": {"early_stop": True},
    "+multipliers": {"multipliers": True},
}


def published() -> pd.DataFrame:
    """Bodart's results on parts of a real line. Times are minutes."""
    return figures("bodart_line_68", index_col=0)


def accelerations() -> dict[str, dict[str, object]]:
    """Options of `optimize` that stop after the root. Each adds to the one before."""
    options, found = {**_PLAIN, "dives": 0, "branching": False}, {}
    for label, added in _ADDED.items():
        found[label] = options = options | added
    return found


def root_work(solution: Solution) -> dict[str, float]:
    """The root's bound, its passes of the pricer, and the seconds in them and in the master."""
    trace = solution.trace
    pricing, bounds = (trace[trace.step == step] for step in ("pricing", "bound"))
    root = bounds.head(1)
    return {
        "bound": pd.concat([pricing.lb, root.lb]).max(),
        "passes": len(pricing),
        "pricing": pricing.duration.sum(),
        "master": root.duration.sum() - pricing.duration.sum(),
    }


def suites() -> dict[str, Suite]:
    smaller = [f"drivers/ours-{duties}-1" for duties in (23, 24, 30, 33, 40)]
    whole = [f"drivers/ours-53-{seed}" for seed in (1, 2, 3)]
    strict = [f"drivers/ours-{duties}-1-strict" for duties in (23, 33, 53)]
    near = aim.Target(
        f"at most one driver above the rounded-up LP bound within {_LIMIT} s", _near_the_bound
    )
    roots = {label: {"task": "optimize", **each} for label, each in accelerations().items()}
    return {
        "drivers": Suite(
            "generated lines of 200 to 462 trips, under the relaxed rules of Bodart's runs",
            [(smaller + whole, ["optimum"])],
            _LIMIT,
            [near],
        ),
        "drivers-strict": Suite(
            "three of those lines under the operator's own rules",
            [(strict, ["optimum"])],
            _LIMIT,
            [near],
        ),
        "drivers-root": Suite(
            "the root's LP on small generated lines, with one acceleration after another",
            [([f"drivers/ours-{duties}-1" for duties in (6, 9, 12)], list(roots))],
            _LIMIT,
            [aim.Target("the work of the pricer", _root_figures)],
            settings=roots,
        ),
    }


def _near_the_bound(runs: pd.DataFrame) -> aim.Reached:
    """The root's bound is at most the LP's value, so this can only overstate the gap."""
    lines, is_met = [], True
    for run in runs.itertuples():
        if run.result is None or run.result.costs is None:
            lines.append(f"{run.instance}: no plan")
            is_met = False
            continue
        trace, bound = run.result.trace, root_work(run.result)["bound"]
        found_at = trace.start[trace.step == "point"].max()
        lines.append(
            f"{run.instance}: {run.value:g} drivers after {found_at:.0f} s; LP at least {bound:.3f}"
        )
        is_met &= bool(run.value <= math.ceil(bound) + 1 and found_at <= _LIMIT)
    return "\n".join(lines), is_met


def _root_figures(runs: pd.DataFrame) -> aim.Reached:
    lines = []
    for run in runs.itertuples():
        figures = run.status
        if run.status in ("proved", "ended"):
            work = root_work(run.result)
            share = work["pricing"] / (work["pricing"] + work["master"])
            figures = f"{work['passes']} passes, {share:.0%} of the time"
        lines.append(f"{run.instance} {run.setting}: {figures}")
    return "\n".join(lines), None
