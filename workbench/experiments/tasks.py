"""What a run can compute, and how its result is written as JSON."""

import inspect
import json
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any

import workbench as wb
from workbench.api.launch import options_of
from workbench.api.opening import front_from_json
from workbench.experiments.rivals import rivals_of
from workbench.inputs.options import require_choice
from workbench.inputs.settings import Settings
from workbench.parallel.cluster import local_cluster
from workbench.problems.base import Problem
from workbench.problems.decomposed import Decomposed, interface_of
from workbench.results.storage import finite, infinite

Solvable = Problem | wb.Decomposition
#: The keyword arguments of one run, its `task`, and any `workers` to start for it.
Setting = Mapping[str, Any]
Result = wb.Front | wb.Solution

TASKS: dict[str, Callable[..., Result]] = {"solve": wb.solve, "optimize": wb.optimize}
_OWN = "task", "workers"
_SOLUTION_FIELDS = [f.name for f in fields(wb.Solution) if f.name not in ("problem", "_trace")]


def plain_options(options: Setting, problem: Solvable | None = None) -> Setting:
    """A setting, checked and reduced to JSON's types so that equal settings have equal keys."""
    if not isinstance(options, Mapping):
        raise wb.InputError(f"a setting is a dict such as {{'method': 'sem'}}, not {options!r}")
    plain = json.loads(json.dumps({"task": "solve", **options}, default=_plain))
    require_choice("task", plain["task"], tuple(TASKS))
    own, named = interface_of(problem), inspect.signature(TASKS[plain["task"]]).parameters
    if "rival" in plain:
        require_choice("rival", plain["rival"], tuple(rivals_of(own)))
    else:
        options_of(own, plain | {"options": {k: plain[k] for k in plain.keys() - {*_OWN, *named}}})
    if "techniques" in plain:
        plain["techniques"] = sorted(Settings(techniques=plain["techniques"]).techniques)
    if isinstance(plain.get("time_limit"), int):
        plain["time_limit"] = float(plain["time_limit"])
    return plain


def _plain(value: object) -> object:
    if isinstance(value, set | frozenset):
        return sorted(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise wb.InputError(f"a setting holds numbers, text and lists, not a {type(value).__name__}")


def perform(problem: Solvable, options: Setting) -> Result:
    arguments = dict(options)
    task = TASKS[arguments.pop("task")]
    if "rival" in arguments:
        task = rivals_of(interface_of(problem))[arguments.pop("rival")]
        arguments.pop("memory_limit", None)
    if "workers" not in arguments:
        return task(problem, **arguments)
    with local_cluster(arguments.pop("workers")) as client:
        client.run(_warm_up, problem)
        return task(problem, client=client, **arguments)


def _warm_up(problem: Solvable) -> None:
    from workbench.core.compiling import once

    once(interface_of(problem)._warm_up)


def is_proved(result: Result) -> bool:
    if isinstance(result, wb.Front):
        return result.complete
    return result.optimal or result.reason.startswith("infeasible")


def status_of(result: Result) -> str:
    if is_proved(result):
        return "proved"
    if "limit" in result.reason:
        return "stopped"
    if "tolerance" in result.reason or "heuristic search" in result.reason:
        return "ended"
    # A search or a dive ends without a proof, where a routing method that does so has failed.
    is_sound = not any(sign in result.reason for sign in ("solver failed", "out of memory"))
    return "ended" if is_sound and not isinstance(result._interface, Decomposed) else "failed"


def result_to_json(result: Result) -> dict[str, Any]:
    if isinstance(result, wb.Front):
        return {"front": result._document()}
    facts = {name: finite(getattr(result, name)) for name in _SOLUTION_FIELDS}
    return {"solution": facts, "trace": [finite(step) for step in result._trace]}


def result_from_json(document: dict[str, Any], problem: Solvable | None) -> Result:
    if "front" in document:
        return front_from_json(document["front"])
    facts = infinite(document["solution"])
    facts["costs"] = facts["costs"] and tuple(facts["costs"])
    facts["_coded"] = tuple(map(tuple, facts.get("_coded", ())))
    trace = wb.Trace(map(infinite, document["trace"]))
    return wb.Solution(**facts, problem=problem, _trace=trace)
