"""The related problems, by folder. A folder is imported only when it is asked for."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from workbench.related.base import RelatedProblem

#: The class in each folder's problem.py.
CLASS_NAMES = {
    "depots": "DepotScheduling",
    "drivers": "DriverScheduling",
    "rings": "RingStar",
    "rides": "DialARide",
    "breaks": "TimeDependentRouting",
}


def class_of(kind: str) -> "type[RelatedProblem]":
    found: type[RelatedProblem] = getattr(part_of("related", f"{kind}.problem"), CLASS_NAMES[kind])
    return found


def part_of(package: str, kind: str) -> ModuleType:
    """A problem's file in "plots" or in "experiments.related"."""
    return import_module(f"workbench.{package}.{kind}")
