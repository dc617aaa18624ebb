"""What a run can compute, and how its result is written as JSON."""

import inspect
import json
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any

import workbench as wb
from workbench.api.solving import METHOD_NAMES
from workbench.api.storage import _finite, _infinite, front_from_json, front_to_json
from workbench.core.settings import Settings, require_choice

Result = wb.Front | wb.Solution

TASKS: dict[str, Callable[..., Result]] = {"solve": wb.solve, "optimize": wb.optimize}
_SOLUTION_FIELDS = [f.name for f in fields(wb.Solution) if f.name not in ("problem", "_trace")]


def plain_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """A setting, checked and reduced to JSON's types so that equal settings have equal keys."""
    if not isinstance(options, Mapping):
        raise wb.InputError(f"a setting is a dict such as {{'method': 'sem'}}, not {options!r}")
    plain = json.loads(json.dumps({"task": "solve", **options}, default=_plain))
    require_choice("task", plain["task"], tuple(TASKS))
    require_choice("method", plain.get("method", "auto"), METHOD_NAMES)
    named = {"task", *inspect.signature(TASKS[plain["task"]]).parameters}
    settings = Settings.of({name: plain[name] for name in plain.keys() - named})
    if "techniques" in plain:
        plain["techniques"] = sorted(settings.techniques)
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
    return TASKS[arguments.pop("task")](problem, **arguments)


def is_proved(result: Result) -> bool:
    if isinstance(result, wb.Front):
        return result.complete
    return result.optimal or result.reason.startswith("infeasible")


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
    trace = wb.Trace(map(_infinite, document["trace"]))
    return wb.Solution(**facts, problem=problem, _trace=trace)
