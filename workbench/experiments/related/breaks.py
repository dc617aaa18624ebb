"""Time-dependent routing: phase 1 on the static CMT instances, and fronts of our road networks."""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.arrays import Floats
from workbench.core.errors import InputError
from workbench.experiments import targets as aim
from workbench.experiments.published import figures
from workbench.experiments.suites import Suite
from workbench.related.breaks.problem import TimeDependentRouting
from workbench.results.solution import Solution

_PYVRP_STEPS = 10_000  # to a minute, and to a unit of load


def published() -> pd.DataFrame:
    """Chassaing's results, by our names of the instances."""
    table = figures("chassaing_cmt")
    return table.set_index("breaks/" + table.instance.str.lower())


def suites() -> dict[str, Suite]:
    best = published().best_known.to_dict()
    static: dict[str, dict[str, object]] = {
        "thesis-moves": {"task": "optimize", "segments": False},
        "default": {"task": "optimize"},
        "until-limit": {"task": "optimize", "starts": 10**6, "patience": 100},
        "pyvrp": {"task": "optimize", "rival": "pyvrp"},
    }
    aims = {"default": 2.3, "until-limit": 2.3}
    fronts: dict[str, dict[str, object]] = {"no-relinking": {"rounds": 0}, "front": {"rounds": 5}}
    return {
        "breaks-cmt": Suite(
            "phase 1 of time-dependent routing on CMT1 to CMT14, beside PyVRP",
            [(list(best), list(static))],
            120,
            [aim.mean_gap(aims.get(label), best).of(label) for label in static],
            settings=static,
        ),
        "breaks-fronts": Suite(
            "fronts of driving against working time on our three networks of 110 nodes",
            [([f"breaks/ours-110-{category}" for category in (1, 2, 3)], list(fronts))],
            120,
            [
                aim.Target("each search ends within 120 s", _ended).of("front"),
                aim.Target("what breaks save, and the area left undominated", _savings),
            ],
            settings=fronts,
        ),
    }


def undominated_areas(fronts: Sequence[Floats]) -> list[float]:
    """Chassaing's indicator, in millions of square minutes: lower is better.

    It is what a front leaves undominated of the box from 0 to the worst costs of all the fronts.
    """
    import moocore

    corner = np.concatenate(fronts).max(axis=0)
    return [(corner.prod() - moocore.hypervolume(each, ref=corner)) / 1e6 for each in fronts]


def _ended(runs: pd.DataFrame) -> aim.Reached:
    done = runs[(runs.status == "ended") & (runs.points > 0) & (runs.seconds <= 120)]
    return f"{len(done)} of {len(runs)}; slowest {runs.seconds.max():.1f} s", len(done) == len(runs)


def _savings(runs: pd.DataFrame) -> aim.Reached:
    lines = []
    for instance, group in runs[runs.points > 0].groupby("instance"):
        fronts = [front.points for front in group.result]
        areas = undominated_areas(fronts)
        for setting, points, area in zip(group.setting, fronts, areas, strict=True):
            (driving, working), (most, least) = points[0], points[-1]
            rest = (working - driving) - (least - most)
            lines.append(
                f"{instance} {setting}: {most - driving:g} of {most:g} min "
                f"({1 - driving / most:.1%}) for {rest:g} min of breaks; area {area:.4f}"
            )
    return "\n".join(lines), None


def pyvrp(problem: TimeDependentRouting, time_limit: float = 120, seed: int = 0) -> Solution:
    """PyVRP with its defaults, on the fastest paths. Building its data is not timed.

    Its times are ours rounded up, so its routes are feasible. They are then costed as ours are.
    """
    import pyvrp as vrp

    from workbench.related.breaks.roads import Roads
    from workbench.related.breaks.search import plan_of

    if not problem._is_steady:
        raise InputError("PyVRP does not model speeds that change")
    roads, sites = Roads(problem), len(problem.customers) + 1
    roads.clock.usual[:] = [roads.times_from(site, 0)[:sites] for site in range(sites)]
    times = -(-roads.clock.usual * _PYVRP_STEPS // 10**problem.decimals)
    clients = [
        vrp.Client(site, [_steps(each.demand)], service_duration=_steps(each.service))
        for site, each in enumerate(problem.customers, 1)
    ]
    capacity = problem.capacity or sum(each.demand for each in problem.customers)
    shift: Any = {"shift_duration": _steps(problem.max_duration)} if problem.max_duration else {}
    fleet = vrp.VehicleType(roads.fleet.vehicles, [_steps(capacity)], **shift)
    places = [vrp.Location(0, 0)] * sites  # the search reads only the matrices
    data = vrp.ProblemData(places, clients, [vrp.Depot(0)], [fleet], [times], [times])

    began = time.perf_counter()
    best = vrp.solve(data, vrp.stop.MaxRuntime(time_limit), seed, collect_stats=False).best
    facts: dict[str, Any] = {"seconds": time.perf_counter() - began, "problem": problem}
    facts["reason"] = f"the time limit of {time_limit:g} s was reached"
    if not best.is_feasible():
        return Solution(None, [], **facts)
    routes = [tuple(stop.idx + 1 for stop in route if stop.is_client()) for route in best.routes()]
    plan = plan_of(roads, routes)
    driving, working = map(problem.objectives[0].value, plan.costs)
    labels = [problem._label(route) for route in plan.routes]
    return Solution((driving, working), labels, value=driving, _coded=plan.routes, **facts)


def _steps(value: float) -> int:
    return round(value * _PYVRP_STEPS)


RIVALS = {"pyvrp": pyvrp}
