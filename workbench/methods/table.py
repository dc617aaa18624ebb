"""The methods by name. A new one needs a function of the `Run`, and a line here."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from workbench.colgen.bound import Goal
from workbench.core.errors import InputError
from workbench.inputs.options import require_choice
from workbench.inputs.settings import Settings
from workbench.methods.guessing import guess_along_front
from workbench.methods.optimum import optimum
from workbench.methods.radii import radii
from workbench.methods.run import Run
from workbench.methods.thesis.covering import thesis_radii
from workbench.methods.thesis.isem import isem, isem_techniques
from workbench.methods.thesis.m1 import m1
from workbench.methods.thesis.m3 import m3
from workbench.methods.thesis.m4 import m4
from workbench.methods.thesis.sem import sem
from workbench.methods.zones.planner import zones


class Method(NamedTuple):
    for_sums: Callable[[Run], None]
    #: For a second objective that is a maximum, such as a covering radius.
    for_a_bottleneck: Callable[[Run], None] | None = None
    takes_techniques: bool = False
    #: Those that it always uses, given whether customers are optional.
    implies: Callable[[bool], frozenset[str]] = lambda _: frozenset()
    #: The thesis has no heuristic, so there ours only gives a stopped run something to show.
    is_unaided: bool = True


def _compact(run: Run) -> None:
    from workbench.methods.compact import compact  # Pyomo is slow to import

    compact(run)


def _sem(run: Run) -> None:
    (isem if run.settings.techniques else sem)(run)


METHODS = {
    "zones": Method(zones, radii, is_unaided=False),
    "m1": Method(m1),
    "sem": Method(_sem, thesis_radii, takes_techniques=True),
    "m3": Method(m3),
    "m4": Method(m4),
    "isem": Method(isem, thesis_radii, takes_techniques=True, implies=isem_techniques),
    "compact": Method(_compact, _compact),
}
_OTHER_NAMES = {"auto": "zones", "m2": "sem"}
METHOD_NAMES = ("auto", *METHODS, "m2")


def resolved(settings: Settings, is_bottleneck: bool, has_optional_customers: bool) -> Settings:
    """With the method's usual name and the techniques that it implies, if it suits the problem."""
    require_choice("method", settings.method, METHOD_NAMES)
    name = _OTHER_NAMES.get(settings.method, settings.method)
    method, implied = METHODS[name], METHODS[name].implies(has_optional_customers)
    if settings.techniques and not method.takes_techniques:
        raise InputError(f"techniques apply to the methods 'sem' and 'isem', not to {name!r}")
    if is_bottleneck:
        if method.for_a_bottleneck is None:
            able = ", ".join(repr(key) for key, each in METHODS.items() if each.for_a_bottleneck)
            raise InputError(
                f"{name!r} needs a second objective that is a sum, and a radius is a maximum: "
                f"use 'auto', {able}"
            )
        for other in sorted(settings.techniques - {"gap"}):
            raise InputError(f"only the technique 'gap' applies to covering tours, not {other!r}")
        implied &= {"gap"}
    return replace(settings, method=name, techniques=settings.techniques | implied)


def find_front(run: Run) -> None:
    method = METHODS[_OTHER_NAMES.get(run.settings.method, run.settings.method)]
    if method.is_unaided:
        guess_along_front(run.keep_in_reserve)
    is_bottleneck = run.oracle.is_bottleneck
    (method.for_a_bottleneck if is_bottleneck and method.for_a_bottleneck else method.for_sums)(run)


def find_optimum(run: Run, goal: Goal) -> None:
    if METHODS[run.settings.method].is_unaided:
        raise InputError(f"{run.settings.method!r} finds a whole front: use it with solve")
    optimum(run, goal)
