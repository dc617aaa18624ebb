"""A record of what a run did, step by step."""

from collections.abc import Iterable, Iterator
from heapq import merge
from typing import TYPE_CHECKING, Any

from workbench.core.arrays import Point

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = {
    "step": "string",
    "phase": "string",
    "start": "float64",
    "duration": "float64",
    "weight": "float64",
    "epsilon1": "float64",
    "epsilon2": "float64",
    "lb": "float64",
    "ub": "float64",
    "labels": "int64",
    "routes": "int64",
    "technique": "string",
    "cost1": "float64",
    "cost2": "float64",
}
_DEFAULTS = {"phase": "", "duration": 0.0, "labels": 0, "routes": 0, "technique": ""}


def _end(step: dict[str, Any]) -> float:
    return float(step.get("start", 0) + step.get("duration", 0))


class Trace:
    """The steps of a run in the order they ended. `Front.trace` is its `to_frame()`.

    Parameters
    ----------
    steps
        Those known already, each a dict of some columns of `to_frame`.
    """

    def __init__(self, steps: Iterable[dict[str, Any]] = ()) -> None:
        self._steps = list(steps)
        # Rows for points, by their costs, that leave the trace once they are beaten.
        self._fleeting: dict[Point, dict[str, Any]] = {}

    def add(self, **step: Any) -> None:
        """Enter a step that has ended.

        Parameters
        ----------
        **step
            Its values, by the columns of `to_frame`.
        """
        self._steps.append(step)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return merge(self._steps[:], [*self._fleeting.values()], key=_end)

    def __len__(self) -> int:
        return len(self._steps) + len(self._fleeting)

    def to_frame(self) -> "pd.DataFrame":
        """The steps as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each: the kind of `step`, its `phase` and `technique`; its `start` and
            `duration` in seconds; its goal, as the first objective's `weight` and the limits
            `epsilon1` and `epsilon2`; the bounds `lb` and `ub`; how many `labels` and `routes` it
            handled; and `cost1` and `cost2` of a point found.
        """
        import pandas as pd

        steps = [_DEFAULTS | step for step in self]
        return pd.DataFrame(steps, columns=list(_COLUMNS)).astype(_COLUMNS)
