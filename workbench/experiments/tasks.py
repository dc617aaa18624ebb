"""What a run can compute, and how its result is written as JSON."""

import inspect
import json
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any

import workbench as wb
from workbench.api.solving import METHOD_NAMES
from workbench.experiments.rivals import rivals_of
from workbench.inputs.settings import Settings, require_choice
from workbench.related.base import Relative
from workbench.results.storage import _finite, _infinite, front_from_json, front_to_json

Result = wb.Front | wb.Solution

TASKS: dict[str, Callable[..., Result]] = {"solve": wb.solve, "optimize": wb.optimize}
_SOLUTION_FIELDS = [f.name for f in fields(wb.Solution) if f.name not in ("problem", "_trace")]


def plain_options(options: Mapping[str, Any], problem: Any = None) -> dict[str, Any]:
    """A setting, checked and reduced to JSON's types so that equal settings have equal keys."""
    if not isinstance(options, Mapping):
        raise wb.InputError(f"a setting is a dict such as {{'method': 'sem'}}, not {options!r}")
    plain = json.loads(json.dumps({"task": "solve", **options}, default=_plain))
    require_choice("task", plain["task"], tuple(TASKS))
    named = {"task", *inspect.signature(TASKS[plain["task"]]).parameters}
    rest = {name: plain[name] for name in plain.keys() - named}
    if not isinstance(problem, Relative):
        require_choice("method", plain.get("method", "auto"), METHOD_NAMES)
        techniques = Settings.of(rest).techniques
        plain |= {"techniques": sorted(techniques)} if "techniques" in plain else {}
    elif "rival" in rest:
        require_choice("rival", rest["rival"], tuple(rivals_of(problem)))
    else:
        problem._options.of(rest)
    if isinstance(plain.get("time_limit"), int):
        plain["time_limit"] = float(plain["time_limit"])
    return plain


def _plain(value: Any) -> Any:
    if isinstance(value, set | frozenset):
        return sorted(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise wb.InputError(f"a setting holds numbers, text and lists, not a {type(value).__name__}")


def perform(problem: Any, options: Mapping[str, Any]) -> Result:
    arguments = dict(options)
    task = TASKS[arguments.pop("task")]
    if "rival" in arguments:
        task = rivals_of(problem)[arguments.pop("rival")]
        arguments.pop("memory_limit", None)
    return task(problem, **arguments)


def is_proved(result: Result) -> bool:
    if isinstance(result, wb.Front):
        return result.complete
    return result.optimal or result.reason.startswith("infeasible")


def status_of(result: Result) -> str:
    if is_proved(result):
        return "proved"
    if "limit" in result.reason:
        return "stopped"
    # A search or a dive ends without a proof, where a routing method that does so has failed.
    is_sound = not any(sign in result.reason for sign in ("solver failed", "out of memory"))
    return "ended" if isinstance(result.problem, Relative) and is_sound else "failed"


def result_to_json(result: Result) -> dict[str, Any]:
    if isinstance(result, wb.Front):
        return {"front": front_to_json(result)}
    facts = {name: _finite(getattr(result, name)) for name in _SOLUTION_FIELDS}
    return {"solution": facts, "trace": [_finite(step) for step in result._trace]}


def result_from_json(document: dict[str, Any], problem: Any) -> Result:
    if "front" in document:
        return front_from_json(document["front"])
    facts = _infinite(document["solution"])
    facts["costs"] = facts["costs"] and tuple(facts["costs"])
    facts["_coded"] = tuple(map(tuple, facts.get("_coded", ())))
    trace = wb.Trace(map(_infinite, document["trace"]))
    return wb.Solution(**facts, problem=problem, _trace=trace)
