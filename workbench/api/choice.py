"""Which method runs for a problem, under which settings."""

from collections.abc import Callable

from workbench.core.settings import Settings
from workbench.methods import METHODS
from workbench.methods.radii import radii
from workbench.methods.run import Run
from workbench.problems.covering.data import Covering


def choose(
    problem: object, method: str, settings: Settings
) -> tuple[str, Callable[[Run], None], Settings]:
    if isinstance(problem, Covering):
        return "sem", radii, settings
    method = "zones" if method == "auto" else method
    return method, METHODS[method], settings
