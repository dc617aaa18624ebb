"""The `workbench` command. docs/command-line.md is its manual."""

import inspect
import json
import math
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, redirect_stdout
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

import workbench as wb
from workbench.api.launch import USUAL_WEIGHTS
from workbench.cli import report
from workbench.cli.arguments import as_flags, assigned, build_parser
from workbench.inputs.settings import Settings
from workbench.problems.base import Problem
from workbench.reading.sources import preview
from workbench.results.geojson import on_earth

_FAILED, _BAD_INPUT, _INTERRUPTED = 1, 2, 130
# These commands parse their own arguments.
_HANDED_ON = {"lab": "workbench.cli.lab", "bench": "workbench.experiments.bench"}
_LOAD_OPTIONS = (
    "capacity", "vehicles", "customers", "objectives", "speed", "radius", "max_stops",
    "max_length", "rounding", "decimals", "encoding", "decimal_mark", "sheet", "date", "depot",
    "second_depot", "fleet", "max_duration", "max_late",
)  # fmt: skip


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. No error leaves as a traceback."""
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        if words and words[0] in _HANDED_ON:
            return int(import_module(_HANDED_ON[words[0]]).main(words[1:]))
        arguments = build_parser().parse_args(words or ["--help"])
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say(f"note: {message}")
            commands = {"front": _front, "optimize": _optimize, "check": _check, "fetch": _fetch}
            commands[arguments.command](arguments)
        sys.stdout.flush()
    except SystemExit as leaving:
        if leaving.code is not None and not isinstance(leaving.code, int):
            raise
        return leaving.code or 0
    except wb.InputError as error:
        _say(f"error: {error}")
        return _BAD_INPUT
    except KeyboardInterrupt:
        _say("interrupted")
        return _INTERRUPTED
    except BrokenPipeError:  # as in `workbench front ... | head`; Python flushes again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        if os.environ.get("WORKBENCH_DEBUG"):
            raise
        _say(f"failed: {type(error).__name__}: {error} (WORKBENCH_DEBUG=1 shows where)")
        return _FAILED
    return 0


def _front(arguments: Namespace) -> None:
    # The last checkpoint is what --save writes, so the two may be one file.
    _require_outputs(arguments, *dict.fromkeys([arguments.save, arguments.checkpoint]))
    if arguments.sol:
        report.require_writable(Path(arguments.sol), is_folder=True)
    problem = _announced(arguments)
    resume = wb.load_front(arguments.resume) if arguments.resume else None
    options = _options(arguments, wb.solve, "techniques", "checkpoint")
    with (
        _cluster(arguments) as client,
        _progress(arguments.quiet) as progress,
        redirect_stdout(sys.stderr),
    ):
        options |= {"resume": resume, "progress": progress, "client": client}
        front = wb.solve(problem, arguments.method, **options)
    result = {
        "complete": front.complete,
        "gap": front.gap if front.gap < math.inf else None,
        "points": front.points.tolist(),
        "routes": [solution.routes for solution in front.solutions],
        "seconds": round(front.seconds, 3),
    } | ({"vehicles": [plan.vehicles for plan in front.solutions]} if front._has_fleet else {})
    if arguments.json and front.reason:
        _say(front.reason)
    report.deliver(
        json.dumps(result) if arguments.json else report.front_text(front),
        (arguments.save, front.save),
        (arguments.csv, front.to_csv),
        (arguments.excel, front.to_excel),
        (arguments.geojson, front.to_geojson),
        (arguments.sol, lambda folder: report.write_solutions(front, Path(folder))),
        (arguments.plot, lambda path: report.draw(front, path)),
    )


def _optimize(arguments: Namespace) -> None:
    _require_outputs(arguments, arguments.sol)
    problem = _announced(arguments)
    at_most, at_least = _limits(problem, arguments.at_most), _limits(problem, arguments.at_least)
    # The cheapest orienteering plan is to stay at home, so its profit is the natural goal.
    wants_profit = problem._has_optional_customers and at_least[1] is None
    weights = arguments.weights or ((0, 1) if wants_profit else USUAL_WEIGHTS)
    options = _options(arguments, wb.optimize, "method")
    if not arguments.quiet:
        _say(f"solving {problem!r}")
    with _cluster(arguments) as client, redirect_stdout(sys.stderr):
        best = wb.optimize(problem, weights, at_most, at_least=at_least, client=client, **options)
    result = {
        "optimal": best.optimal,
        "cost": best.value,
        "bound": best.bound,
        "gap": best.gap if best.gap < math.inf else None,
        "routes": best.routes,
        "seconds": round(best.seconds, 3),
    } | ({"vehicles": best.vehicles} if best.vehicles else {})
    if arguments.json and best.reason:
        _say(best.reason)
    files = [
        (arguments.csv, best.to_csv),
        (arguments.excel, best.to_excel),
        (arguments.geojson, best.to_geojson),
        (arguments.sol, best.to_sol),
        (arguments.plot, lambda path: report.draw(best, path)),
    ]
    if best.costs is None and any(path for path, _ in files):
        _say("there is no plan, so no file is written")
        files = []
    report.deliver(json.dumps(result) if arguments.json else report.solution_text(best), *files)


def _check(arguments: Namespace) -> None:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            problem = _load(arguments)
        except wb.InputError:
            table = preview(
                arguments.source, arguments.sheet, arguments.encoding, _columns(arguments)
            )
            if table:
                depot = "" if arguments.depot else table.depot
                report.deliver("\n".join(replace(table, depot=depot, notes=()).lines()))
            raise
    # A table's notes hold its warnings.
    notes = [] if problem._understood else [f"Note: {each.message}" for each in caught]
    reason = problem._infeasibility()
    verdict = f"Infeasible: {reason}" if reason else "Nothing in the data alone rules out a plan."
    report.deliver(as_flags("\n".join([report.problem_text(problem), *notes, verdict])))


def _fetch(arguments: Namespace) -> None:
    from workbench import datasets

    for name in arguments.sets:
        print(f"{name} is in {datasets.fetch(name, progress=True)}")
    if not arguments.sets:
        for name in datasets.sources():
            print(f"{name:8} {datasets.folder_of(name) or 'not fetched'}")


def _require_outputs(arguments: Namespace, *others: str | None) -> None:
    inputs = [arguments.source, *(given.split("=", 1)[-1] for given in arguments.matrix)]
    inputs += filter(None, [arguments.fleet])
    outputs = [arguments.plot, arguments.csv, arguments.excel, arguments.geojson, *others]
    report.require_files(outputs, inputs)
    if arguments.plot:
        report.require_picture_format(arguments.plot)


def _announced(arguments: Namespace) -> Problem:
    """The problem, after a few lines on how it was understood. Assumptions come as warnings."""
    problem = _load(arguments)
    if arguments.geojson:
        on_earth(problem)  # refused before the solve, not after it
    if problem._understood and not arguments.quiet:
        for line in replace(problem._understood, notes=()).lines():
            _say(line[0].lower() + line[1:])
    return problem


def _columns(arguments: Namespace) -> dict[str, str]:
    for given in arguments.column:
        if "=" not in given:
            raise wb.InputError(f"--column takes HEADER=ROLE, not {given!r}")
    return dict(given.rsplit("=", 1) for given in arguments.column)


def _load(arguments: Namespace) -> Problem:
    options = _given(arguments, *_LOAD_OPTIONS)
    if arguments.column:
        options["columns"] = _columns(arguments)
    if "objectives" in options:
        options["objectives"] = [name for names in options["objectives"] for name in names]
    for given in arguments.matrix:
        name, path = given.split("=", 1) if "=" in given else (Path(given).stem, given)
        if name in options.setdefault("matrices", {}):
            raise wb.InputError(f"--matrix names {name!r} twice")
        options["matrices"][name] = path
    return wb.load(arguments.source, **options | assigned("--with", arguments.reading, ["source"]))


def _options(arguments: Namespace, task: Callable[..., Any], *names: str) -> dict[str, Any]:
    shared = "time_limit", "tolerance", "memory_limit", "threads", "solver", "seed"
    given = _given(arguments, *shared, *names)
    reserved = inspect.signature(task).parameters.keys() - Settings.__dataclass_fields__.keys()
    return given | assigned(
        "--option", arguments.option, {"method", *reserved} if task is wb.solve else reserved
    )


def _given(arguments: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _limits(problem: Problem, given: list[str]) -> tuple[float | None, float | None]:
    names = [objective.name for objective in problem.objectives]
    limits: list[float | None] = [None, None]
    for each in given:
        name, _, value = each.rpartition("=")
        try:
            limits[names.index(name.strip())] = float(value)
        except ValueError:
            raise wb.InputError(
                f"a limit looks like {names[0]}=100 or {names[1]}=100, not {each!r}"
            ) from None
    return limits[0], limits[1]


def _cluster(arguments: Namespace) -> AbstractContextManager[Any]:
    """Gives the `client` of the run."""
    if len(given := _given(arguments, "threads", "workers", "scheduler")) > 1:
        raise wb.InputError(f"give only one of --{' and --'.join(given)}")
    if arguments.workers is None:
        return nullcontext(arguments.scheduler)
    from workbench.parallel.cluster import local_cluster

    return local_cluster(arguments.workers)


@contextmanager
def _progress(quiet: bool) -> Iterator[Callable[[wb.Front], None] | None]:
    """A live line on a terminal. Elsewhere it is written seldom, to keep logs short."""
    if quiet:
        yield None
        return
    from tqdm import tqdm

    bars: list[Any] = []  # opened at the first report, after any word about compiling
    pause = 0 if sys.stderr.isatty() else 10

    def show(front: wb.Front) -> None:
        if not bars:
            layout = "{elapsed} {desc}"
            bars.append(tqdm(bar_format=layout, leave=False, miniters=0, mininterval=pause))
        status = f"{len(front)} points"
        if not front._is_heuristic:
            status += f", {front._ledger.proven().sum()} proved; {front._gap_in_words}"
        bars[0].set_description_str(status, refresh=False)
        bars[0].update()

    try:
        yield show
    finally:
        for bar in bars:
            bar.close()


def _say(message: str) -> None:
    print(f"workbench: {as_flags(message)}", file=sys.stderr)
