"""The ring-star benchmark: ten instances of our own, and what each family of cuts gives them."""

import pandas as pd

from workbench.experiments import targets as aim
from workbench.experiments.suites import Suite

_TIME_LIMIT = 120
_ROOTS = {
    "root-no-cuts": {"capacity_cuts": False, "clique_cuts": False},
    "root-capacity": {"clique_cuts": False},
    "root-clique": {"capacity_cuts": False},
    "root-both": {},
}


def suites() -> dict[str, Suite]:
    names = [f"rings/ours-20-{seed}" for seed in range(10)]
    roots = {label: {"task": "optimize", "root_only": True} | own for label, own in _ROOTS.items()}
    targets = [
        aim.proved(len(names), _TIME_LIMIT).of("optimum"),
        aim.Target("root bounds, rounded up", _root_bounds),
    ]
    about = "ten generated ring-star networks of 20 nodes, with root bounds by family of cuts"
    grids = [(names, ["optimum", *roots])]
    return {"rings": Suite(about, grids, _TIME_LIMIT, targets, settings=roots)}


def _root_bounds(runs: pd.DataFrame) -> aim.Reached:
    # A run that met its limit has the bound that it had reached, which is not the root's.
    ended = runs[(runs.status == "proved") | runs.reason.str.contains("after the root", na=False)]
    bounds = ended.pivot(index="instance", columns="setting", values="bound")
    bounds = bounds.reindex(columns=[*_ROOTS, "optimum"]).astype(float)
    gaps = 100 * (1 - bounds.div(bounds.optimum, axis=0))
    bounds.loc["mean gap, %"] = gaps.mean().round(2)
    return bounds.to_string(index_names=False, float_format="{:g}".format, na_rep="-"), None
