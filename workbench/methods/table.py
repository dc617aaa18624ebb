"""The methods by name. A new one needs a function of the `Run`, and a line here."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from workbench.colgen.bound import Goal
from workbench.core.errors import InputError
from workbench.core.tolerance import Tolerance
from workbench.inputs.options import require_choice
from workbench.inputs.settings import Settings
from workbench.methods.companion import Companion
from workbench.methods.direct import branch_and_cut
from workbench.methods.heuristic import heuristic, keep_in_reserve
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
    #: Whether it gets the plans of the local search unasked, and searches only to a tolerance.
    is_ours: bool = False
    #: For a single goal.
    for_a_goal: Callable[[Run, Goal], object] | None = None
    #: Whether branch-and-cut gets a share of its time.
    has_two_engines: bool = False


def _compact(run: Run) -> None:
    from workbench.methods.compact import compact  # Pyomo is slow to import

    compact(run)


def _sem(run: Run) -> None:
    (isem if run.settings.techniques else sem)(run)


METHODS = {
    "zones": Method(zones, radii, is_ours=True, for_a_goal=optimum, has_two_engines=True),
    "branch-and-price": Method(zones, radii, is_ours=True, for_a_goal=optimum),
    "branch-and-cut": Method(branch_and_cut, is_ours=True, for_a_goal=branch_and_cut),
    "heuristic": Method(heuristic, heuristic, for_a_goal=heuristic),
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
    if settings.iterations and name != "heuristic":
        raise InputError(f"iterations apply to the method 'heuristic', not to {name!r}")
    if is_bottleneck:
        if method.for_a_bottleneck is None:
            able = ", ".join(repr(key) for key, each in METHODS.items() if each.for_a_bottleneck)
            raise InputError(
                f"{name!r} needs a second objective that is a sum, and this one is a maximum: "
                f"use 'auto', {able}"
            )
        for other in sorted(settings.techniques - {"gap"}):
            raise InputError(f"only the technique 'gap' applies to a maximum, not {other!r}")
        implied &= {"gap"}
    return replace(settings, method=name, techniques=settings.techniques | implied)


def find_front(run: Run) -> None:
    settings, is_bottleneck = run.settings, run.oracle.is_bottleneck
    method = METHODS[_OTHER_NAMES.get(settings.method, settings.method)]
    if method.is_ours:
        heed_tolerance(run)
    bring_in_company(run, None, method)
    (method.for_a_bottleneck if is_bottleneck and method.for_a_bottleneck else method.for_sums)(run)


def heed_tolerance(run: Run) -> None:
    """From now on the ledger's corners leave out what its plans nearly match."""
    first, second = (objective.maximise for objective in run.objectives)
    run.ledger.tolerance = Tolerance(run.tolerance, (first, second))


def find_optimum(run: Run, goal: Goal) -> None:
    if (method := METHODS[run.settings.method]).for_a_goal is None:
        raise InputError(f"{run.settings.method!r} finds a whole front: use it with solve")
    bring_in_company(run, goal, method)
    method.for_a_goal(run, goal)


def bring_in_company(run: Run, goal: Goal | None, method: Method) -> None:
    if method.for_sums is heuristic:
        return
    if (wanted := run.settings.local_search) is None and not method.is_ours:
        keep_in_reserve(run)
    elif wanted or method.is_ours:
        search = None if wanted is False else run.oracle.heuristic(run.settings.seed)
        run.deadline.companion = Companion(run, search, goal, method.has_two_engines)
