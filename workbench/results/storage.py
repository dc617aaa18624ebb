"""Saved fronts: versioned JSON, described in docs/results.md."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from workbench.core.errors import InputError
from workbench.core.ledger import Ledger, Plan, Region
from workbench.core.objective import Objective
from workbench.core.trace import Trace
from workbench.problems.base import Problem

_FORMAT, _VERSION = "routing-workbench front", 2
_PLAIN_FIELDS: dict[str, Any] = {
    "reason": str,
    "rounding": str,
    "seconds": int | float,
    "settings": dict,  # kept as written, so that no release needs to know another's options
    "versions": dict,
}


def to_document(
    stated: Mapping[str, object], problem: Problem, fields: Mapping[str, Any]
) -> dict[str, Any]:
    """`fields` are those of a `Front`."""
    ledger, arguments = fields["_ledger"], problem._arguments()
    display = {name[1:]: value for name in problem._shown_by if (value := getattr(problem, name))}
    return {
        "format": _FORMAT,
        "version": _VERSION,
        **finite(dict(stated)),
        **{name: finite(fields[name]) for name in _PLAIN_FIELDS},
        "objectives": [
            {"name": each.name, "unit": str(each.unit), "maximise": each.maximise}
            for each in fields["objectives"]
        ],
        "problem": {"kind": problem._kind, "arguments": arguments} if arguments else None,
        **({"display": display} if display else {}),
        "ledger": finite(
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
        "trace": [finite(step) for step in fields["_trace"]],
    }


def require_format(document: Any) -> None:
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise InputError("this is not a saved front")
    version = document.get("version")
    if isinstance(version, int) and version > _VERSION:
        raise InputError(
            f"its format version is {version}, and this release reads up to {_VERSION}; "
            "upgrade routing-workbench"
        )


def fields_of(document: dict[str, Any]) -> dict[str, Any]:
    """The fields of a `Front` but its problem. Damage raises whatever error it causes."""
    if document.get("version") not in (1, _VERSION):
        raise ValueError(f"{document.get('version')!r} is not a format version")
    for name, kind in _PLAIN_FIELDS.items():
        if not isinstance(document[name], kind):
            raise ValueError(f"its {name} cannot be {document[name]!r}")
    first, second = (
        Objective(o["name"], Fraction(o["unit"]), o["maximise"]) for o in document["objectives"]
    )
    return {
        "objectives": (first, second),
        "_ledger": _ledger(infinite(document["ledger"])),
        "_trace": Trace(infinite(dict(step)) for step in document["trace"]),
        **{name: infinite(document[name]) for name in _PLAIN_FIELDS},
    }


def restore_display(problem: Problem, document: dict[str, Any]) -> None:
    saved = dict(document.get("display", {}))
    for name, kind in problem._shown_by.items():
        if (value := saved.get(name[1:])) is None:
            continue
        if type(value) is not kind or saved[name[1:]] < 0:
            raise ValueError(f"its {name[1:]} cannot be {value!r}")
        setattr(problem, name, value)


def _ledger(saved: dict[str, Any]) -> Ledger:
    """Version 1 differs only in that its regions have no tolerance: all were searched in full."""
    return Ledger(
        _pair(saved["floors"]),
        _pair(saved["ceilings"]),
        tuple(
            Plan(_pair(plan["costs"]), tuple(map(tuple, plan["routes"]))) for plan in saved["plans"]
        ),
        tuple(
            Region(
                _pair(each["caps"]),
                _pair(each["weights"]),
                each["level"] + 0,
                each.get("tolerance", 0) + 0,
            )
            for each in saved["explored"]
        ),
        tuple((_pair(each["weights"]), each["value"] + 0) for each in saved["bounds"]),
    )


def _pair(numbers: Any) -> tuple[Any, Any]:
    first, second = numbers
    return first + 0, second + 0  # adding fails on anything but numbers


def finite(value: Any) -> Any:
    """JSON has neither infinity nor NaN, so they are written as text."""
    if isinstance(value, list | tuple):
        return [finite(each) for each in value]
    if isinstance(value, dict):
        return {key: finite(each) for key, each in value.items()}
    value = value.item() if hasattr(value, "item") else value
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def infinite(value: Any) -> Any:
    if isinstance(value, list):
        return [infinite(each) for each in value]
    if isinstance(value, dict):
        return {key: infinite(each) for key, each in value.items()}
    return float(value) if value in ("inf", "-inf", "nan") else value
