"""`workbench bench`: run a named suite, check its results, and set them beside its targets."""

import argparse
import itertools
import sys
from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import Path
from statistics import geometric_mean

import pandas as pd

from workbench.core.errors import InputError
from workbench.experiments.grid import Row, run_jobs
from workbench.experiments.jobs import Cell, jobs_of
from workbench.experiments.proved import write_points
from workbench.experiments.provenance import libraries, machine
from workbench.experiments.startup import startup_figures
from workbench.experiments.suites import suites
from workbench.experiments.summary import write_summary
from workbench.experiments.verification import WRONG, distances, verify
from workbench.inputs.options import require_choice
from workbench.parallel.version import code_version

_STARTUP = "the time to import the package, and to compile its kernels the first time"
_VERDICTS = {True: "met", False: "MISSED", None: "reported"}


def main(argv: list[str]) -> int:
    """The exit status is 1 if a run failed or a result is wrong, and 2 for bad input."""
    arguments = _parser().parse_args(argv)
    try:
        if arguments.list:
            _list_suites()
            return 0
        require_choice("suite", arguments.suite, (*suites(), "startup"))
        return _startup(arguments) if arguments.suite == "startup" else _bench(arguments)
    except InputError as error:
        print(f"workbench bench: {error}", file=sys.stderr)
        return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="workbench bench",
        description="Run a suite, check its results, and set them beside its targets.",
    )
    add = parser.add_argument
    add("suite", nargs="?", default="quick", help="see --list (default: quick)")
    add("--list", action="store_true", help="name the suites")
    add("--results", metavar="DIR", help="keep each run here, and reuse those of the same code")
    add("--summary", metavar="FILE", help="write the rows as one small JSON file")
    add("--points", metavar="FILE", help="write the points of the proved fronts as one CSV file")
    add("--only", metavar="PATTERN", action="append",
        help="instances or settings to run, such as 'RC1*'; may be repeated")  # fmt: skip
    add("--time-limit", metavar="S", type=float, help="for each run, in place of the suite's")
    add("--workers", metavar="N", type=int, default=1, help="runs at a time (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="use this Dask scheduler, not a local cluster")
    return parser


def _list_suites() -> None:
    for name, suite in suites().items():
        print(f"{name:18}{suite.about} ({len(suite.cells())} runs, {suite.time_limit:g} s limit)")
    print(f"{'startup':18}{_STARTUP}")


def _startup(arguments: argparse.Namespace) -> int:
    if arguments != _parser().parse_args(["startup"]):
        raise InputError("the startup suite takes no options")
    print(f"Suite startup: {_STARTUP}")
    _print_origin([machine()], [libraries()])
    _print_targets((text, figure, _VERDICTS[met]) for text, figure, met in startup_figures())
    return 0


def _bench(arguments: argparse.Namespace) -> int:
    suite = suites()[arguments.suite]
    if arguments.time_limit is not None and not 0 < arguments.time_limit < float("inf"):
        raise InputError(f"--time-limit must be a positive number, not {arguments.time_limit:g}")
    for path in (arguments.summary, arguments.points):
        if path and not Path(path).resolve().parent.is_dir():
            raise InputError(f"cannot write {path}: its folder does not exist")
    time_limit = arguments.time_limit or suite.time_limit
    whole = suite.cells(time_limit)
    cells, count = _matching(whole, arguments.only), itertools.count(1)

    def progress(row: Row) -> None:
        took = row["reason"] if row["status"] == "failed" else f"{row['seconds']:.2f} s"
        line = f"{row['instance']} {row['setting']}: {row['status']}, {took}"
        print(f"[{next(count)}/{len(cells)}] {line}{' (stored)' * row['stored']}", file=sys.stderr)

    def run(chosen: list[Cell]) -> pd.DataFrame:
        where = arguments.results, arguments.scheduler, arguments.workers
        rows = run_jobs(jobs_of(chosen), *where, progress)
        return rows[rows.status != "not run"]

    runs = own = run(cells)
    is_partial = len(own) < len(whole)
    if len(own) == len(cells) and (again := suite.second_opinions(own, time_limit)):
        print("Solving again, by a second method, the fronts unlike the printed", file=sys.stderr)
        cells = cells + again
        runs = pd.concat([own, run(again)], ignore_index=True)
    own, runs = own.assign(distance=distances(own)), runs.assign(distance=distances(runs))
    runs = runs.assign(check=verify(runs, suite.optima, suite.tolerance))

    print(f"Suite {arguments.suite}: {suite.about}")
    _print_origin(runs.machine.dropna().unique(), runs.libraries.dropna().unique())
    where = (
        arguments.scheduler or f"{arguments.workers} local worker{'s' * (arguments.workers > 1)}"
    )
    changed = f" (the suite's own is {suite.time_limit:g} s)" * (time_limit != suite.time_limit)
    print(f"Runs:     {len(runs)} on {where}; time limit {time_limit:g} s{changed}")
    if runs.stored.any():
        print(f"STORED:   {runs.stored.sum()} runs of the same code, from {arguments.results}")
    if is_partial:
        print(f"PARTIAL:  {len(own)} of the suite's {len(whole)} runs, so no target is judged")
    if runs.empty:
        return 1
    _print_runs(runs)
    figures = [(target.text, *target.judge(own)) for target in suite.targets]
    judged = [
        (text, figure, "partial" if is_partial else _VERDICTS[met]) for text, figure, met in figures
    ]
    _print_targets(judged)
    if arguments.summary:
        about = {"suite": arguments.suite, "partial": is_partial, "time_limit": time_limit}
        write_summary(arguments.summary, runs, about | {"targets": judged})
    if arguments.points:
        write_points(arguments.points, runs[~runs.check.str.startswith(WRONG)])
    return _print_checks(runs)


def _matching(cells: list[Cell], patterns: list[str] | None) -> list[Cell]:
    if not patterns:
        return cells
    chosen = [c for c in cells if any(fnmatchcase(n, p) for n in c[:2] for p in patterns)]
    if not chosen:
        raise InputError(
            f"nothing in the suite matches {' or '.join(patterns)}; "
            f"its first instance is {cells[0][0]}, and * stands for any text"
        )
    return chosen


def _print_origin(machines: Iterable[str], software: Iterable[str]) -> None:
    print(f"Machine:  {'; '.join(machines) or machine()}")
    print(f"Versions: workbench {code_version()}, {'; '.join(software) or libraries()}")


def _print_runs(runs: pd.DataFrame) -> None:
    shown = ["instance", "setting", "status", "points", "value", "bound", "gap", "distance"]
    table = runs[[*shown, "seconds", "cpu_seconds", "peak_gb", "check"]].dropna(axis=1, how="all")
    for name in table.columns.intersection(["gap", "distance"]):
        table[name] = table[name].map("{:.2%}".format, na_action="ignore")
    for name in table.columns.intersection(["points", "value", "bound"]):
        table[name] = table[name].map("{:.10g}".format, na_action="ignore")
    if runs.stored.any():
        table["made"] = ("stored " + runs.date.astype(str)).where(runs.stored, "now")
    print(f"\n{table.fillna('').to_string(index=False, float_format='{:.2f}'.format)}\n")
    if runs.instance.duplicated().any() and (runs.status == "proved").any():
        times = runs.seconds.map("{:.2f}".format).where(runs.status == "proved", runs.status)
        side_by_side = runs.assign(time=times).pivot(
            index="instance", columns="setting", values="time"
        )
        side_by_side = side_by_side.loc[runs.instance.unique(), runs.setting.unique()]
        print(f"Seconds to a proof\n{side_by_side.fillna('').to_string(index_names=False)}\n")
    for setting, group in runs.groupby("setting", sort=False):
        if any(
            result._interface._is_heuristic
            or "heuristic" in getattr(result, "settings", {}).values()
            for result in group.result.dropna()
        ):
            continue
        done = group.seconds[group.status == "proved"]
        line = f"{setting}: {len(done)} of {len(group)} proved"
        if len(done):
            line += f", in {done.sum():.1f} s; median {done.median():.2f} s"
            line += f", geometric mean {geometric_mean(done):.2f} s"
        print(line)


def _print_targets(judged: Iterable[tuple[str, str, str]]) -> None:
    lines = list(judged)
    if not lines:
        return
    width = max(len(text) for text, _, _ in lines)
    print()
    for text, figure, verdict in [("target", "measured", "verdict"), *lines]:
        print(f"{verdict:10}{text:{width}}  " + figure.replace("\n", "\n" + " " * (width + 12)))


def _print_checks(runs: pd.DataFrame) -> int:
    wrong, failed = runs[runs.check.str.startswith(WRONG)], runs[runs.status == "failed"]
    passed = runs.check.drop(wrong.index).loc[lambda checks: checks != ""].value_counts()
    counts = [f"{count} {check}" for check, count in passed.items()]
    print(f"\nChecks: {', '.join([*counts, f'{len(wrong)} wrong'])}")
    for run in wrong.itertuples():
        print(f"{run.instance} {run.setting}: {run.check}")
    for reason, group in failed.groupby("reason", sort=False):
        others = f" and {len(group) - 1} more" * (len(group) > 1)
        print(f"FAILED: {group.instance.iloc[0]} {group.setting.iloc[0]}{others}: {reason}")
    return int(bool(len(wrong) or len(failed)))
