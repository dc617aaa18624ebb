"""The numbers that describe one run, from its result and its trace."""

from typing import Any

from workbench.core.front import Front
from workbench.experiments.tasks import Result


def measure(result: Result) -> dict[str, Any]:
    if isinstance(result, Front):
        return {"points": len(result), "supported": int(result.supported.sum())}
    return {"value": result.value, "bound": result.bound}
