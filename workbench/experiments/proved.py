"""Tables of proved fronts: a row for each, with its values of each objective in one cell."""

from functools import cache
from os import PathLike

import numpy as np
import pandas as pd

import workbench as wb
from workbench.core.arrays import Floats
from workbench.core.files import shipped, write_atomically


def write_points(path: str | PathLike[str], runs: pd.DataFrame) -> None:
    fronts = {
        run.instance: run.result.points
        for run in runs.itertuples()
        if isinstance(run.result, wb.Front) and run.result.complete
    }
    rows = [
        (name, len(points), *(" ".join(map("{:.15g}".format, values)) for values in points.T))
        for name, points in fronts.items()
    ]
    table = pd.DataFrame(rows, columns=["instance", "points", "cost1", "cost2"])
    write_atomically(path, table.to_csv(index=False, lineterminator="\n"))


@cache
def recorded_fronts() -> dict[str, Floats]:
    """The fronts of instances/proved, which the workbench itself has proved."""
    return {
        row.instance: np.array([row.cost1.split(), row.cost2.split()], float).T
        for path in (shipped("instances") / "proved").glob("*.csv")
        for row in pd.read_csv(path, dtype=str).itertuples()
    }
