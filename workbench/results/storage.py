"""Saved fronts: versioned JSON, described in docs/results.md."""

import json
import math
from dataclasses import replace
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any

from workbench.api.checking import check
from workbench.core.errors import InputError
from workbench.core.files import write_atomically
from workbench.core.ledger import Ledger, Plan, Region
from workbench.core.objective import Objective
from workbench.core.trace import Trace
from workbench.problems.base import Problem
from workbench.problems.covering.data import Covering
from workbench.problems.orienteering.data import Orienteering
from workbench.problems.partitioning.data import Partitioning
from workbench.problems.routing.data import Routing
from workbench.related.table import CLASS_NAMES, class_of
from workbench.results.front import Front

_FORMAT, _VERSION = "routing-workbench front", 1
_KINDS = (Routing, Orienteering, Covering, Partitioning)
_PLAIN_FIELDS: dict[str, Any] = {
    "reason": str,
    "rounding": str,
    "seconds": int | float,
    "settings": dict,  # kept as written, so that no release needs to know another's options
    "versions": dict,
}


def save_front(front: Front, path: str | PathLike[str]) -> None:
    write_atomically(path, json.dumps(front_to_json(front), allow_nan=False) + "\n")


def load_front(path: str | PathLike[str]) -> Front:
    """Read what `Front.save` wrote. The file is plain data: nothing in it is ever executed."""
    try:
        document = json.loads(Path(path).expanduser().read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a saved front, or is cut short: {error}") from None
    try:
        return front_from_json(document)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def front_to_json(front: Front) -> dict[str, Any]:
    front = replace(front)  # forgets the cached solutions, whose lists a user may have edited
    problem, ledger = front.problem, front._ledger
    return {
        "format": _FORMAT,
        "version": _VERSION,
        "complete": front.complete,
        "points": front.points.tolist(),
        "routes": [solution.routes for solution in front.solutions],
        **{name: _finite(getattr(front, name)) for name in _PLAIN_FIELDS},
        "objectives": [
            {"name": each.name, "unit": str(each.unit), "maximise": each.maximise}
            for each in front.objectives
        ],
        "problem": {"kind": problem._kind, "arguments": problem._arguments()}
        if isinstance(problem, Problem)
        else None,
        "ledger": _finite(
            {
                "floors": ledger.floors,
                "ceilings": ledger.ceilings,
                "plans": [plan._asdict() for plan in ledger.plans],
                "explored": [region._asdict() for region in ledger.explored],
                "bounds": [
                    {"weights": weights, "value": value} for weights, value in ledger.bounds
                ],
            }
        ),
        "trace": [_finite(step) for step in front._trace],
    }


def front_from_json(document: Any) -> Front:
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise InputError("this is not a saved front")
    version = document.get("version")
    if isinstance(version, int) and version > _VERSION:
        raise InputError(
            f"its format version is {version}, and this release reads up to {_VERSION}; "
            "upgrade routing-workbench"
        )
    try:
        if version != _VERSION:
            raise ValueError(f"{version!r} is not a format version")
        for name, kind in _PLAIN_FIELDS.items():
            if not isinstance(document[name], kind):
                raise ValueError(f"its {name} cannot be {document[name]!r}")
        first, second = (
            Objective(o["name"], Fraction(o["unit"]), o["maximise"]) for o in document["objectives"]
        )
        front = Front(
            _problem(document["problem"]),
            (first, second),
            _ledger(_infinite(document["ledger"])),
            Trace(_infinite(dict(step)) for step in document["trace"]),
            **{name: _infinite(document[name]) for name in _PLAIN_FIELDS},
        )
        routes = [solution.routes for solution in front.solutions]
        stated = document["complete"], document["points"], document["routes"]
        if stated != (front.complete, front.points.tolist(), routes):
            raise ValueError("its points, routes or status disagree with its ledger")
        if front.problem is not None:
            front.problem.rounding = front.rounding  # a reader may have rounded before we saw it
            check(front.problem, front)
    except (LookupError, TypeError, ValueError, ArithmeticError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"the saved front is damaged: {cause}") from None
    return front


def _problem(saved: dict[str, Any] | None) -> Problem | None:
    if saved is None:
        return None
    if saved["kind"] in CLASS_NAMES:
        return class_of(saved["kind"])._rebuilt(saved["arguments"])
    kinds: dict[str, Any] = {kind._kind: kind for kind in _KINDS}
    problem: Problem = kinds[saved["kind"]](**saved["arguments"])
    return problem


def _ledger(saved: dict[str, Any]) -> Ledger:
    return Ledger(
        _pair(saved["floors"]),
        _pair(saved["ceilings"]),
        tuple(
            Plan(_pair(plan["costs"]), tuple(map(tuple, plan["routes"]))) for plan in saved["plans"]
        ),
        tuple(
            Region(_pair(each["caps"]), _pair(each["weights"]), each["level"] + 0)
            for each in saved["explored"]
        ),
        tuple((_pair(each["weights"]), each["value"] + 0) for each in saved["bounds"]),
    )


def _pair(numbers: Any) -> tuple[Any, Any]:
    first, second = numbers
    return first + 0, second + 0  # adding fails on anything but numbers


def _finite(value: Any) -> Any:
    """JSON has neither infinity nor NaN, so they are written as text."""
    if isinstance(value, list | tuple):
        return [_finite(each) for each in value]
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    value = value.item() if hasattr(value, "item") else value
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _infinite(value: Any) -> Any:
    if isinstance(value, list):
        return [_infinite(each) for each in value]
    if isinstance(value, dict):
        return {key: _infinite(each) for key, each in value.items()}
    return float(value) if value in ("inf", "-inf", "nan") else value
