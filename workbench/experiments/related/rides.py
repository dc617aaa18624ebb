"""Dial-a-ride on the public files: the least distance, the most robust plan, and the front."""

from collections.abc import Sized
from statistics import fmean
from typing import Any

import pandas as pd

from workbench.core.arrays import Floats
from workbench.experiments import targets as aim
from workbench.experiments.published import figures
from workbench.experiments.suites import Suite

# From the exact solver's logs in the repository Thibaud-Ardoin/Dial-a-Ride. The thesis lacks the
# first four, and has 1229.70 for the last.
_OTHER_OPTIMA = {
    "a3-18": 300.48, "a4-16": 282.68, "a4-24": 375.02, "b3-18": 301.64, "a8-96": 1229.66,
}  # fmt: skip
_BOX_COST = 2000
_DAYS = 10_000


def published(method: str) -> pd.DataFrame:
    """Chassaing's distances by one method, under our names of the instances."""
    table = figures("chassaing_darp")
    table = table[table.method == method]
    return table.set_index("darp/" + table.alias.fillna(table.instance))


def published_robust() -> pd.DataFrame:
    """The results with uncertain times, under names such as "rides/pr01-h2"."""
    table = figures("chassaing_darp_stochastic")
    return table.set_index("rides/" + table.instance + "-" + table.policy.str.lower())


def optima() -> dict[str, float]:
    others = {f"darp/{name}": distance for name, distance in _OTHER_OPTIMA.items()}
    return dict(sorted((published("els").best_known.to_dict() | others).items()))


def suites() -> dict[str, Suite]:
    proved, best = optima(), published("els_2min").best_known.to_dict()
    uncertain = published_robust()
    # H3 has the levels of H2, and so its plans.
    by_policy = {name: list(uncertain.index[uncertain.policy == name]) for name in ("H1", "H2")}
    both = [*by_policy["H1"], *by_policy["H2"]]
    settings: dict[str, dict[str, object]] = {
        "annealing": {"task": "optimize"},
        "els": {"task": "optimize", "method": "els"},
        "els-no-learning": {"task": "optimize", "method": "els", "learning": False},
        "most-robust": {"task": "optimize", "weights": [0, 1]},
        "ride-front": {},
    }
    searches = ["els", "els-no-learning"]
    return {
        "rides-ab": Suite(
            "dial-a-ride on the 46 a and b instances with known optima",
            [(list(proved), ["annealing"])],
            60,
            [aim.mean_gap(0.1, proved, "the optimum")],
            settings=settings,
            optima=proved,
            tolerance=0.05,
        ),
        "rides-pr": Suite(
            "dial-a-ride on pr01 to pr20",
            [(list(best), ["annealing"])],
            120,
            [aim.mean_gap(1.2, best)],
            settings=settings,
        ),
        "rides-els": Suite(
            "the thesis's search on pr01 to pr20, with and without learning",
            [(list(best), searches)],
            120,
            [aim.mean_gap(None, best).of(label) for label in searches],
            settings=settings,
        ),
        "rides-robust": Suite(
            "the most robust dial-a-ride plans of pr01 to pr20",
            [(both, ["most-robust"])],
            120,
            [aim.Target(f"{p}: means", _robust_plans, names) for p, names in by_policy.items()],
            settings=settings,
        ),
        "rides-fronts": Suite(
            "fronts of distance against robustness on pr01 to pr20",
            [(both, ["ride-front"])],
            120,
            [aim.Target(f"{p}: means", _fronts, names) for p, names in by_policy.items()],
            settings=settings,
        ),
    }


def undominated_area(points: Floats) -> float:
    """Chassaing's indicator: what a front leaves of [0, 2000] x [0, 1]. Lower is better."""
    import moocore

    covered = moocore.hypervolume(points, ref=[_BOX_COST, 0], maximise=[False, True])
    return float(_BOX_COST - covered)


def _robust_plans(runs: pd.DataFrame) -> aim.Reached:
    found = runs[runs.value.notna()]
    plans = dict(zip(found.instance, found.result, strict=True))
    return _means(plans) + _missing(runs, plans), None


def _fronts(runs: pd.DataFrame) -> aim.Reached:
    found = runs[runs.points > 0]
    fronts = dict(zip(found.instance, found.result, strict=True))
    thresholds = published_robust()[["hv_b1", "hv_b2", "hv_b3"]]
    grades = [(undominated_area(f.points) < thresholds.loc[k]).sum() for k, f in fronts.items()]
    lines = [
        f"{end} end: {_means({name: front.solutions[at] for name, front in fronts.items()})}"
        for end, at in (("cheapest", 0), ("robust", -1))
    ]
    counts = ", ".join(str(grades.count(grade)) for grade in range(4))
    lines.append(f"fronts of grade 0 to 3: {counts}{_missing(runs, fronts)}")
    return "\n".join(lines), None


def _means(plans: dict[str, Any]) -> str:
    """The gap to the best known distance, the robustness, and the simulated success."""
    if not plans:
        return "no plan"
    best = published_robust().best_known
    gap = fmean(plan.costs[0] / best[name] - 1 for name, plan in plans.items())
    text = f"gap {gap:.2%}, robustness {fmean(plan.costs[1] for plan in plans.values()):.1%}"
    for policy in ["H1"] if next(iter(plans.values())).problem.policy == "H1" else ["H2", "H3"]:
        seen = (p.problem.replace(policy=policy).simulate(p, _DAYS) for p in plans.values())
        text += f", success under {policy} {fmean(each.success for each in seen):.1%}"
    return text


def _missing(runs: pd.DataFrame, found: Sized) -> str:
    return f"; no plan for {len(runs) - len(found)}" * (len(runs) > len(found))
