"""Figures to compare with: the thesis's tables, known optima and reference fronts."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.arrays import Floats
from workbench.core.files import shipped
from workbench.datasets import path_of


def figures(name: str, index_col: int | None = None) -> pd.DataFrame:
    """A table of instances/published."""
    return pd.read_csv(shipped("instances") / "published" / f"{name}.csv", index_col=index_col)


def published(name: str) -> pd.DataFrame:
    """The file of instances/published/glize whose name starts so, such as "table_3_2"."""
    (path,) = (shipped("instances") / "published" / "glize").glob(f"{name}*.csv")
    return pd.read_csv(path, dtype={"table": str})


def by_instance(name: str) -> pd.DataFrame:
    return published(name).drop_duplicates("instance").set_index("instance")


def closed_by_all(appendix: str, names: Sequence[str], *methods: str) -> list[str]:
    times = by_instance(appendix)[[f"{method}_time_s" for method in methods]]
    return [name for name in times.dropna().index if name in names]


def footer(table: str, group: str = "") -> dict[str, Any]:
    """The means and totals printed under a table, or under one of its blocks, by column."""
    rows = published("printed_summary_rows").fillna({"group": ""})
    rows = rows[(rows.table == table) & (rows.group == group)]
    return dict(zip(rows.column, rows.value, strict=True))


@cache
def solomon_optima() -> dict[str, float]:
    table = figures("solomon_optima")
    return {f"{row.instance}.{row.customers}": row.distance for row in table.itertuples()}


def cvrp_optima() -> dict[str, float]:
    return dict(figures("cvrp_optima", index_col=0).distance.astype(float))


@cache
def known_optima() -> dict[str, float]:
    return solomon_optima() | by_instance("optima_mctp").optimum.dropna().to_dict()


def reference_front(instance: str) -> Floats | None:
    """Every non-dominated point, where a separate program has computed them."""
    if instance.startswith("voptlib/"):
        path = path_of(f"voptlib/Y_N_{instance.removeprefix('voptlib/')}.txt")
        return np.loadtxt(path, skiprows=2, ndmin=2)  # after a run time and a count
    return _reference_fronts().get(instance)


@cache
def _reference_fronts() -> dict[str, Floats]:
    files = (shipped("instances") / "fronts").rglob("*.csv")
    return {path.stem: np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2) for path in files}
