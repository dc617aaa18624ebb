"""Multi-depot scheduling: the public instances, Cairns, and the accelerations of Marin (2005)."""

from collections.abc import Iterable
from functools import partial

import pandas as pd

from workbench.experiments import targets as aim
from workbench.experiments.published import figures
from workbench.experiments.suites import Suite
from workbench.results.solution import Solution

#: The options that give the thesis's baseline.
BASELINE: dict[str, object] = {
    "stabilisation": "none",
    "branching": "thesis",
    "columns": "blocks",
    "repeat_dives": False,
}
_ROOT_ONLY: dict[str, object] = {"method": "dive", "dive": "none"}
_SEEDS = range(5)


def published(table: str) -> pd.DataFrame:
    """The "optima" of the public instances, or Marin's means for "dives" or "aggregation"."""
    return figures(f"depots_{table}")


def suites() -> dict[str, Suite]:
    optima = {f"mdvsp/{row.instance}": row.optimum for row in published("optima").itertuples()}
    large = ["mdvsp/m4n500s0"]
    small = [name for name in optima if name not in large]
    rivals = _optimizing({"default": {}, "compact-mip": {"rival": "compact"}})
    trees = {"baseline": BASELINE, "depot-dive": BASELINE | {"dive": "depots"}, "default": {}}
    plain, aggregated = BASELINE | _ROOT_ONLY, BASELINE | _ROOT_ONLY | {"aggregation": True}
    roots = {"baseline-root": plain, "aggregated-root": aggregated, "root": _ROOT_ONLY}
    return {
        "depots-small": Suite(
            "the 18 small public multi-depot instances, beside the compact MIP",
            [(small, list(rivals))],
            30,
            [aim.proved(18, 30).of("default")],
            settings=rivals,
            optima=optima,
        ),
        "depots-500": Suite(
            "the public multi-depot instance of 500 trips, beside the compact MIP",
            [(large, list(rivals))],
            600,
            [aim.proved(1, 600, "m4n500s0").of("default")],
            settings=rivals,
            optima=optima,
        ),
        "depots-cairns": Suite(
            "a weekday of the Cairns buses from three depots: the optimum and the front",
            [(["depots/cairns-m3"], ["optimum", "auto"])],
            300,
        ),
        "depots-dives": Suite(
            "Marin's two dives and our defaults, on ten instances of ours with 300 trips",
            [(_generated([(300, 4), (300, 6)]), list(trees))],
            120,
            [aim.Target("means", partial(_means, ["dive_s", "dive_lps", "removed_pct", "nodes"]))],
            settings=_optimizing(trees),
        ),
        "depots-roots": Suite(
            "the root LP with and without aggregation, on instances of ours with 300 and 500 trips",
            [(_generated([(300, 4), (300, 6), (500, 4)]), list(roots))],
            120,
            [aim.Target("means", partial(_means, ["root_s"]))],
            settings=_optimizing(roots),
        ),
    }


def effort(solution: Solution) -> dict[str, float]:
    """What the thesis reports of a run. `removed_pct` is missing if the root needed no tree."""
    trace = solution.trace
    bounds = trace[trace.step == "bound"].fillna({"technique": ""})
    dives = bounds[bounds.technique == "dive"]
    left = trace.routes[trace.step == "elimination"].astype(float).mean()
    return {
        "root_s": bounds[bounds.technique.isin(["", "aggregation"])].duration.sum(),
        "dive_s": dives.duration.sum(),
        "dive_lps": len(dives),
        "removed_pct": 100 * (1 - left / len(solution.problem._network())),
        "nodes": len(bounds[bounds.technique == "branching"]),
        "total_s": solution.seconds,
    }


def _optimizing(settings: dict[str, dict[str, object]]) -> dict[str, dict[str, object]]:
    return {label: {"task": "optimize"} | options for label, options in settings.items()}


def _generated(sizes: Iterable[tuple[int, int]]) -> list[str]:
    return [f"depots/ours-n{n}m{m}s{seed}" for n, m in sizes for seed in _SEEDS]


def _means(columns: list[str], runs: pd.DataFrame) -> aim.Reached:
    runs = runs[runs.result.notna()]
    table = pd.DataFrame([effort(result) for result in runs.result], runs.index)
    table = table[columns].assign(cpu_s=runs.cpu_seconds.astype(float))
    sizes = runs.instance.str.extract(r"(n\d+m\d+)", expand=False).rename("size")
    means = table.groupby([sizes, runs.setting], sort=False).mean().reset_index()
    return means.to_string(index=False, float_format="{:.2f}".format), None
