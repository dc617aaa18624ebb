"""Which method runs for a problem, under which settings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from workbench.core.errors import InputError
from workbench.inputs.settings import Settings
from workbench.methods.guessing import guess_along_front
from workbench.methods.run import Run
from workbench.methods.thesis.isem import isem_techniques
from workbench.methods.thesis.m1 import m1
from workbench.methods.thesis.m3 import m3
from workbench.methods.thesis.m4 import m4
from workbench.methods.thesis.radii import radii, thesis_radii
from workbench.methods.thesis.sem import sem
from workbench.methods.zones.planner import zones
from workbench.problems.covering.data import Covering
from workbench.problems.orienteering.data import Orienteering

Method = Callable[[Run], None]

_OF_THE_THESIS: dict[str, Method] = {"m1": m1, "sem": sem, "m3": m3, "m4": m4, "isem": sem}


def choose(problem: object, method: str, settings: Settings) -> tuple[str, Method, Settings]:
    """The method's usual name, its function, and the settings with the techniques it implies."""
    method = {"auto": "zones", "m2": "sem"}.get(method, method)
    if settings.techniques and method not in ("sem", "isem"):
        raise InputError(f"techniques apply to the methods 'sem' and 'isem', not to {method!r}")
    if method == "compact":
        from workbench.api.modelling import solve_compact  # Pyomo is slow to import

        return method, partial(_unaided, partial(solve_compact, problem)), settings
    if isinstance(problem, Covering):
        return _for_a_radius(method, settings)
    if method == "zones":
        return method, zones, settings
    if method == "isem":
        implied = isem_techniques(isinstance(problem, Orienteering))
        settings = replace(settings, techniques=settings.techniques | implied)
    return method, partial(_unaided, _OF_THE_THESIS[method]), settings


def _for_a_radius(method: str, settings: Settings) -> tuple[str, Method, Settings]:
    if method == "zones":
        return method, radii, settings
    if method not in ("sem", "isem"):
        raise InputError(
            f"{method!r} needs a second objective that is a sum, and a radius is a maximum: "
            "use 'auto', 'sem', 'isem' or 'compact'"
        )
    if others := sorted(settings.techniques - {"gap"}):
        raise InputError(f"only the technique 'gap' applies to covering tours, not {others[0]!r}")
    if method == "isem":
        settings = replace(settings, techniques=frozenset({"gap"}))
    return method, thesis_radii, settings


def _unaided(method: Method, run: Run) -> None:
    """The thesis has no heuristic, so ours only gives a stopped run something to show."""
    guess_along_front(run.keep_in_reserve)
    method(run)
