"""The runs behind the tables: those made now, and those that come with the package."""

import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
from distributed import Client
from tqdm.auto import tqdm

import workbench as wb
from workbench.analysis import lower_bound_set, subset_row_bound
from workbench.core.errors import InputError
from workbench.core.files import shipped
from workbench.experiments.grid import frame_of, run_jobs
from workbench.experiments.jobs import jobs_of
from workbench.experiments.provenance import origin
from workbench.experiments.published import published
from workbench.experiments.suites import SETTINGS, Suite
from workbench.experiments.summary import read_summary
from workbench.experiments.thesis.routing import subset_row_cases
from workbench.experiments.verification import WRONG, verify
from workbench.inputs.options import require_choice


def run(
    grids: Iterable[tuple[Sequence[str], Sequence[str]]],
    time_limit: float,
    *,
    results: str | PathLike[str] | None = None,
    client: Client | str | None = None,
    workers: int = 1,
) -> pd.DataFrame:
    """Run pairs of (catalogue names, labels of settings), and print how they ended.

    Results are checked as in `workbench bench`, and a wrong one counts as failed. The other
    arguments are those of `run_grid`.
    """
    grids = list(grids)
    for _, labels in grids:
        for label in labels:
            require_choice("setting", label, tuple(SETTINGS))
    cells = {cell[:2]: cell for cell in Suite("", grids, time_limit).cells()}
    with tqdm(total=len(cells), unit="run", leave=False) as bar:
        runs = run_jobs(jobs_of(cells.values()), results, client, workers, lambda _: bar.update())
    checks = verify(runs)
    is_wrong = checks.str.startswith(WRONG)
    runs = runs.assign(
        status=runs.status.mask(is_wrong, "failed"), reason=runs.reason.mask(is_wrong, checks)
    )
    print(f"Runs: {_tally(runs.status)}.")
    if len(passed := checks[~is_wrong & (checks != "")]):
        print(f"Checks: {_tally(passed)}.")
    _explain_failures(runs)
    return runs


def stored(folder: str | PathLike[str] | None = None) -> pd.DataFrame:
    """The rows of every summary in the folder: by default, those that come with the package."""
    folder = shipped("instances") / "results" if folder is None else Path(folder)
    summaries = [read_summary(path) for path in sorted(folder.glob("*.json"))]
    return frame_of(row for summary in summaries for row in summary.to_dict("records"))


def subset_row_runs(names: Iterable[str], time_limit: float) -> pd.DataFrame:
    """The rows that Table 4.3 needs for these of its instances, at each printed ε."""

    def analyse(name: str, epsilon: int) -> dict[str, Any] | None:
        problem, limits = wb.load(name), (None, epsilon)
        best = wb.optimize(problem, at_most=limits, time_limit=time_limit)
        if best.reason.startswith("infeasible"):
            return {"reason": best.reason}
        bound = subset_row_bound(problem, limits, time_limit)
        if not best.optimal or best.value is None or pd.isna(bound.with_cuts):
            return None
        with_cuts = bound.with_cuts if math.isfinite(bound.with_cuts) else math.nan
        return {
            "value": best.value,
            "lp_bound": bound.lp,
            "with_cuts": with_cuts,
            "gap_pct": 100 * (1 - bound.lp / best.value),
            "gap_with_cuts_pct": 100 * (1 - with_cuts / best.value),
        }

    printed = subset_row_cases(published("table_4_3"))
    cases = printed[printed.name.isin(list(names))].set_index("instance")[["name", "epsilon"]]
    return _analysed("subset rows", {row[0]: row[1:] for row in cases.itertuples()}, analyse)


def relaxation_runs(runs: pd.DataFrame, time_limit: float) -> pd.DataFrame:
    """The LP and its gap for each optimum of these runs, whose own bounds may stop short of it."""

    def analyse(name: str, optimum: float) -> dict[str, float] | None:
        lp = wb.relax(wb.load(name), time_limit=time_limit)
        found = {"lp_bound": lp.value, "gap_pct": 100 * (1 - lp.value / optimum)}
        return found if lp.optimal else None

    proved = runs[(runs.setting == "optimum") & (runs.status == "proved")].itertuples()
    return _analysed(
        "relaxation", {run.instance: (run.instance, run.value) for run in proved}, analyse
    )


def lower_bound_set_runs(names: Iterable[str], time_limit: float) -> pd.DataFrame:
    """The rows that Table 6.5 needs. The box of each hypervolume is that of the exact front."""

    def analyse(name: str) -> dict[str, float] | None:
        problem = wb.load(name)
        bound = lower_bound_set(problem, time_limit)
        if not bound.complete:
            return None
        found = {"points": len(bound.points), "seconds": bound.seconds}
        front = wb.solve(problem, time_limit=time_limit)
        if front.complete:
            box = front.points.min(axis=0), front.points.max(axis=0)
            found["hypervolume_pct"] = 100 * bound.hypervolume(*box)
        return found

    return _analysed("lower bound set", {name: (name,) for name in names}, analyse)


def _analysed(
    setting: str,
    cases: Mapping[str, tuple[Any, ...]],
    analyse: Callable[..., dict[str, Any] | None],
) -> pd.DataFrame:
    """Rows like a grid's, for an analysis made in this process. None stands for a stopped one."""
    rows = []
    for label, arguments in tqdm(cases.items(), unit="run", leave=False):
        row: dict[str, Any] = {"instance": label, "setting": setting, "stored": False}
        start = time.perf_counter()
        try:
            found = analyse(*arguments)
        except InputError as error:
            rows.append(row | {"status": "failed", "reason": str(error)})
        else:
            row |= {"status": "stopped" if found is None else "proved", **origin()}
            rows.append(row | {"seconds": time.perf_counter() - start} | (found or {}))
    runs = frame_of(rows)
    _explain_failures(runs)
    return runs


def _tally(words: pd.Series) -> str:
    return ", ".join(f"{count} {word}" for word, count in words.value_counts().items())


def _explain_failures(runs: pd.DataFrame) -> None:
    failed = runs[runs.status == "failed"]
    # The files of one missing data set share their last sentence, which says how to fetch it.
    endings = failed.reason.map(lambda text: text.rpartition(". ")[2])
    for _, group in failed.groupby(endings, sort=False):
        names = group.instance.unique()
        others = f" and {len(names) - 1} more" * (len(names) > 1)
        print(f"No result for {names[0]}{others}: {group.reason.iloc[0]}")
